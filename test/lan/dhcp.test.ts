/** A board and DHCP servers of every habit. */
import assert from 'node:assert/strict';
import { it } from 'node:test';
import { IpOrigin } from '../../host/abi/ip.ts';
import { addressNumber, addressText, isLinkLocal } from '../../lib/addresses.ts';
import { EtherType } from '../../sim/wire/frames.ts';
import { DhcpPort } from '../../tools/emulator/lan/dhcp.ts';
import { addressBytes, parseArp } from '../../tools/emulator/lan/packets.ts';
import { datagramsIn, sendArp, sent } from './frames.ts';
import { scene, type Scene, settled, STATIC } from './scene.ts';

const STATE = 'dot3NetworkDhcpState';

/** Grows with the time of each lease that is granted. */
function grants(board: Scene): number[] {
  const times: number[] = [];
  board.lan.on('lease', () => times.push(board.seconds()));
  return times;
}

for (const seconds of [20, 60, 100, 3600, 86_400]) {
  it(`a lease of ${seconds} s is renewed at half time, and never lost`, async (test) => {
    const board = await scene(test, {}, `lease ${seconds}`);
    const times = grants(board);
    board.run(Math.min(10 * seconds, 50_000));
    const gaps = times.slice(1).map((time, at) => time - times[at]);
    assert.ok(gaps.length > 0);
    for (const gap of gaps) assert.ok(Math.abs(gap - seconds / 2) <= 2, `${gaps}`);
    assert.deepEqual(board.log, []);
    assert.equal(board.number('dot3NetworkLeaseTime'), seconds);
  });
}

it('a lease without end is not renewed, and takes the place of a short one', async (test) => {
  const board = await settled(test, {}, 'lease 60');
  board.habits(`lease ${2 ** 32 - 1}`);
  const times = grants(board);
  board.run(1000);
  assert.equal(times.length, 1);
  assert.ok(board.answers() && board.is(STATE, 'leased'));
});

it('a lease that nobody renews is overdue, runs out, and comes back with the server', async (test) => {
  const board = await settled(test, {}, 'lease 100');
  assert.deepEqual(board.get('dot3NetworkDhcpServer.0'), addressBytes(board.lan.subnet.gateway));
  const left = board.number('dot3NetworkLeaseLeft');
  assert.ok(left > 80 && left < 90, `${left}`);
  board.habits('dhcp silent');
  board.run(left - 2);
  assert.ok(board.answers() && board.is(STATE, 'overdue'));
  board.run(4);
  assert.ok(!board.answers() && board.is(STATE, 'noLease'));
  assert.equal(board.get('dot3NetworkLeaseLeft.0'), 'noSuchInstance');
  board.run(3600);
  board.habits('dhcp on');
  assert.ok(board.runUntil(board.answers, 6) <= 6);
  board.run(1);
  assert.deepEqual(board.log, [
    'no DHCP answer; the board keeps asking',
    'the lease of 192.0.2.10 has run out',
    'a lease from the DHCP server 192.0.2.1',
  ]);
});

it('a lease runs out even if the link has bounced meanwhile', async (test) => {
  const board = await settled(test, {}, 'lease 100');
  board.habits('dhcp silent');
  board.replug();
  board.run(30);
  assert.ok(board.answers());
  board.run(60);
  assert.ok(!board.answers());
});

it('another server can take the lease over, and is asked from then on', async (test) => {
  const board = await settled(test, {}, 'lease 400');
  const successor = addressNumber('192.0.2.2');
  board.lan.subnet = { ...board.lan.subnet, gateway: successor };
  board.lan.hosts.add(addressNumber('192.0.2.1'));
  const packets = sent(board, EtherType.ipv4);
  board.run(600);
  const asked = datagramsIn(packets, DhcpPort.server).map(({ to }) => addressText(to));
  assert.deepEqual([...new Set(asked)], ['192.0.2.1', '255.255.255.255', '192.0.2.2']);
  assert.deepEqual(board.get('dot3NetworkDhcpServer.0'), addressBytes(successor));
});

for (const habit of ['on', 'no-nak']) {
  it(`a port that is put into another subnet with its link up gets a new lease from a server that is "${habit}"`, async (test) => {
    const board = await settled(test, {}, `dhcp ${habit}`);
    board.habits('subnet 198.51.100.0/24');
    assert.ok(board.runUntil(board.answers, 40) <= 40);
  });
}

const NAMES = [
  [{}, 'dot3-000000'],
  [{ system: { name: 'rack-2' } }, 'rack-2'],
  [{ system: { name: ' Rack 2 / top!.example.org' } }, 'Rack-2-top'],
  [{ system: { name: '東京' } }, 'dot3-000000'],
  [{ system: { name: `${'a'.repeat(31)} ${'b'.repeat(200)}` } }, 'a'.repeat(31)],
  [{ system: { name: 'c'.repeat(255) } }, 'c'.repeat(32)],
  [{ system: { name: 'rack-2' }, mdns: { name: 'closet' } }, 'closet'],
] as const;

it('a strict server gets a client identifier, and the name in DISCOVER', async (test) => {
  for (const [settings, expected] of NAMES) {
    const board = await scene(test, settings, 'dhcp strict', 'lease 20');
    const names = new Set<string>();
    board.lan.on('lease', (name) => names.add(name));
    board.run(30);
    assert.deepEqual([...names], [expected]);
    assert.ok(board.answers());
  }
});

it('a static address asks no server', async (test) => {
  const board = await scene(test, { network: STATIC, mdns: true });
  const packets = sent(board, EtherType.ipv4);
  board.run(60);
  assert.deepEqual(datagramsIn(packets, DhcpPort.server), []);
  assert.ok(board.is(STATE, 'off'));
});

it('with no server and no mdns, the board says so and takes no address', async (test) => {
  const board = await scene(test, {}, 'dhcp silent');
  const arp = sent(board, EtherType.arp);
  board.run(5);
  assert.ok(board.is(STATE, 'asking'));
  board.run(60);
  assert.ok(board.is(STATE, 'noLease'));
  assert.deepEqual([board.log, arp], [['no DHCP answer; the board keeps asking'], []]);
});

it('with mdns it takes a link-local address, answers anyone there, and gives it up for a lease', async (test) => {
  const board = await settled(test, { mdns: true }, 'dhcp silent');
  const address = board.lan.boardAddress;
  assert.ok(isLinkLocal(address));
  assert.equal(board.get(`ipAddressOrigin.1.4.${addressText(address)}`), IpOrigin.random);
  assert.ok(board.answers() && board.is(STATE, 'noLease'));
  assert.equal(board.ask(undefined, addressNumber('169.254.7.7')).length, 1);
  board.habits('dhcp on');
  board.run(4);
  assert.equal(board.lan.boardAddress, board.lan.subnet.board);
  assert.ok(board.answers() && board.is(STATE, 'leased'));
});

it('it leaves a link-local address to a host that has it', async (test) => {
  const board = await settled(test, { mdns: true }, 'dhcp silent');
  const first = board.lan.boardAddress;
  board.habits('claim on');
  board.run(6);
  const second = board.lan.boardAddress;
  assert.ok(second !== first && isLinkLocal(second) && board.answers());

  const later = await scene(test, { mdns: true }, 'dhcp silent');
  later.lan.hosts.add(first);
  later.run(20);
  assert.equal(later.lan.boardAddress, second);
});

it('a host that claims every link-local address is not answered with a storm', async (test) => {
  const board = await scene(test, { mdns: true }, 'dhcp silent');
  const arp = sent(board, EtherType.arp);
  board.cable.onFrame(() => arp.forEach((one) => board.lan.hosts.add(parseArp(one)!.target)));
  board.run(600);
  assert.ok(arp.length > 10 && arp.length < 25, `${arp.length} probes`);
});

it('moved to a socket with no DHCP, it sets its lease aside, and takes it up again at home', async (test) => {
  const board = await settled(test, { mdns: true });
  board.replug(3, () => board.habits('subnet 198.51.100.0/24', 'dhcp silent'));
  board.run(20);
  assert.ok(isLinkLocal(board.lan.boardAddress));
  assert.ok(board.answers() && board.is(STATE, 'noLease'));
  assert.ok(board.is('dot3NetworkGatewayState', 'none'));
  board.replug(3, () => board.habits('subnet 192.0.2.0/24'));
  board.run(15);
  assert.equal(addressText(board.lan.boardAddress), '192.0.2.10');
  assert.ok(board.answers() && board.is(STATE, 'overdue'));
});

it('with the router gone too, a manager who asks for the old address gets it', async (test) => {
  const board = await settled(test, { mdns: true });
  board.replug(3, () => board.habits('dhcp silent', 'gateway silent'));
  board.run(60);
  assert.ok(isLinkLocal(board.lan.boardAddress));
  const arp = sent(board, EtherType.arp);
  for (let tries = 0; tries < 2; tries++) {
    sendArp(board, addressNumber('192.0.2.77'), board.lan.subnet.board);
    board.run(0);
  }
  assert.ok(arp.some((one) => parseArp(one)!.target === addressNumber('192.0.2.77')));
});
