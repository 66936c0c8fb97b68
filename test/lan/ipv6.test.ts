/** A board and a router of IPv6. */
import assert from 'node:assert/strict';
import { it } from 'node:test';
import { addressBytes6, addressText } from '../../lib/addresses.ts';
import { EtherType, MacAddress } from '../../sim/wire/frames.ts';
import { automaticAddress, Protocol6 } from '../../tools/emulator/lan/packets6.ts';
import { buildIpv6 } from '../../tools/emulator/lan/packets6.ts';
import { send, sent } from './frames.ts';
import { notificationIn, REQUEST, scene, type Scene, settled } from './scene.ts';

const network = { ipv6: true };
const ULA = 'fd00::';
const UDP_HEADER_BYTES = 8;

const addressIn = (prefix: string, mac: Uint8Array) => automaticAddress(addressBytes6(prefix), mac);

/** How many of these requests, sent at once, are answered at the board's address in the prefix. */
function answered({ lan, run }: Scene, prefix: string, requests = 1): number {
  let replies = 0;
  const count = () => replies++;
  const header = Buffer.alloc(UDP_HEADER_BYTES);
  [50_000, 161, header.length + REQUEST.length].forEach((word, at) =>
    header.writeUInt16BE(word, 2 * at),
  );
  lan.router6.on('packet', count);
  for (let left = requests; left > 0; left--) {
    lan.router6.send(
      addressIn(prefix, lan.boardMac),
      Protocol6.udp,
      Buffer.concat([header, REQUEST]),
    );
  }
  run(0);
  lan.router6.off('packet', count);
  return replies;
}

for (const blocked of [30, 31, 32]) {
  it(`a port that blocks for ${blocked} s delays the address by no more than 5 s`, async (test) => {
    const board = await scene(test, { network }, `stp ${blocked}`, 'dhcp silent');
    board.habits('prefix 2001:db8::/64');
    // Its own advertisement is lost, and the next comes minutes later.
    board.lan.router6.update();
    board.runUntil(() => board.lan.port.forwards, Infinity);
    assert.ok(board.runUntil(() => answered(board, '2001:db8::') > 0, 5) <= 5);
  });
}

it('with no router, it asks less and less', async (test) => {
  const board = await settled(test, { network });
  board.run(120);
  const packets = sent(board, EtherType.ipv6);
  board.run(600);
  assert.equal(packets.length, 10);
});

it('a deprecated address gives way to a new prefix, however often, and the ULA stays', async (test) => {
  // With a tag, whatever the board sent meanwhile would overwrite the advertisement that it reads.
  const board = await settled(test, { network: { ...network, vlan: 20 }, mdns: true });
  for (let turn = 1; turn <= 8; turn++) {
    board.habits(`prefix ${ULA} 2001:db8:${turn}::`);
    board.run(3);
    assert.deepEqual(
      [answered(board, `2001:db8:${turn}::`), answered(board, ULA)],
      [1, 1],
      `${turn}`,
    );
  }
});

it('so does one that a restarted router has forgotten', async (test) => {
  const board = await settled(test, { network });
  for (let turn = 1; turn <= 5; turn++) {
    board.habits(...Array.from({ length: 5 }, (_, at) => `prefix fd0${at + 1}::`));
    board.habits(`prefix ${ULA} 2001:db8:${turn}::`);
    board.run(3);
    assert.equal(answered(board, `2001:db8:${turn}::`), 1, `${turn}`);
  }
});

it('more prefixes than it has room for do not push one another out', async (test) => {
  const prefixes = [1, 2, 3, 4].map((number) => `2001:db8:${number}::`);
  const board = await settled(test, { network }, `prefix ${prefixes.join(' ')}`);
  for (let advertisement = 0; advertisement < 3; advertisement++) {
    board.habits(`prefix ${prefixes.join(' ')}`);
    board.run(0.2);
    assert.deepEqual(
      prefixes.map((prefix) => answered(board, prefix)),
      [1, 1, 1, 0],
    );
  }
});

it('every request of a burst from a new manager is answered', async (test) => {
  const board = await settled(test, { network }, 'prefix 2001:db8::');
  assert.equal(answered(board, '2001:db8::', 20), 20);
});

it('notifications outlast spanning tree and a move, and come from the new prefix', async (test) => {
  const targets = [{ address: '2001:db8:ffff::9', community: 'traps' }];
  const board = await scene(test, { network, targets }, 'stp 30', 'prefix 2001:db8:1::');
  const received: string[] = [];
  board.lan.router6.on('packet', ({ from, payload }) => {
    const { name } = notificationIn(payload.subarray(UDP_HEADER_BYTES));
    received.push(`${name} ${addressText(from).replace(/::.*/, '')}`);
  });
  board.run(40);
  board.replug(3, () => board.habits('prefix 2001:db8:2::'));
  board.run(40);
  assert.deepEqual(received, [
    'coldStart 2001:db8:1',
    'linkUp 2001:db8:1',
    'linkDown 2001:db8:2',
    'linkUp 2001:db8:2',
  ]);
});

it("an address that is another host's is counted, and taken once that host has gone", async (test) => {
  const board = await settled(test, { network }, 'prefix 2001:db8:1::');
  board.habits('prefix 2001:db8:2::');
  board.run(0.1);
  const target = addressIn('2001:db8:2::', board.lan.boardMac);
  const [advertisement, override] = [136, 0x20];
  const payload = Buffer.from([
    advertisement,
    0,
    0,
    0,
    override,
    0,
    0,
    0,
    ...target,
    2,
    1,
    ...MacAddress.stranger,
  ]);
  const to = Buffer.from(addressBytes6('ff02::1'));
  send(
    board,
    EtherType.ipv6,
    buildIpv6({ from: target, to, protocol: Protocol6.icmp, payload }, 0)[0],
  );
  board.run(5);
  assert.equal(answered(board, '2001:db8:2::'), 0);
  assert.equal(board.number('dot3NetworkAddressConflicts'), 1);
  board.run(60);
  assert.equal(answered(board, '2001:db8:2::'), 1);
});
