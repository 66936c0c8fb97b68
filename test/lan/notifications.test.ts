/** Notifications wait until the network carries them. */
import assert from 'node:assert/strict';
import { it } from 'node:test';
import { ArpOperation, parseArp } from '../../tools/emulator/lan/packets.ts';
import { EtherType } from '../../sim/wire/frames.ts';
import { sent } from './frames.ts';
import { INFORMS, scene, settled, STATIC, TRAPS } from './scene.ts';

const targets = [TRAPS, INFORMS];
const ALL = ['coldStart', 'linkUp', 'linkDown', 'linkUp'];
const AT_START = 2;

function assertAllArrived(board) {
  assert.deepEqual([board.names('traps'), board.names('informs')], [ALL, ALL]);
  assert.equal(board.number('dot3AgentNotificationsDropped'), 0);
}

for (const [kind, network] of Object.entries({ leased: {}, static: STATIC })) {
  for (const blocked of [3, 30, 50]) {
    it(`behind a port that blocks for ${blocked} s, a board with a ${kind} address is up within 5 s, and loses none`, async (test) => {
      const board = await scene(test, { network, targets }, `stp ${blocked}`);
      for (const disturb of [() => {}, () => board.replug()]) {
        disturb();
        board.runUntil(() => board.lan.port.forwards, Infinity);
        assert.ok(board.runUntil(board.answers, 5) <= 5);
        board.run(5);
      }
      assertAllArrived(board);
    });
  }

  it(`a flap within one tick starts spanning tree too, and a board with a ${kind} address loses none`, async (test) => {
    const board = await settled(test, { network, targets }, 'stp 10');
    // Just after a notification, when the next hop is known to answer.
    board.replug();
    board.runUntil(() => board.received.length === 2 * ALL.length, 30);
    board.received.splice(2 * AT_START);
    board.cable.flap();
    board.run(20);
    assertAllArrived(board);
  });
}

for (const habit of ['on', 'no-nak']) {
  it(`in another subnet, whose DHCP server is "${habit}", they come from the new address`, async (test) => {
    const board = await settled(test, { targets }, `dhcp ${habit}`);
    // Its router answers for the old one too, as proxy ARP does.
    board.lan.hosts.add(board.lan.subnet.gateway);
    board.replug(3, () => board.habits('subnet 198.51.100.0/24'));
    board.run(8);
    assertAllArrived(board);
  });
}

it('with the DHCP server gone, they come from the lease that still runs', async (test) => {
  const board = await settled(test, { targets, mdns: true });
  board.habits('dhcp silent', 'stp 30');
  board.replug();
  board.run(45);
  assertAllArrived(board);
});

it('they wait for a router that is down while the link is up', async (test) => {
  const board = await settled(test, { network: STATIC, targets });
  board.habits('gateway silent');
  board.replug();
  board.run(600);
  assert.equal(board.received.length, 2 * AT_START);
  board.habits('gateway on');
  board.run(3);
  assertAllArrived(board);
});

it('a receiver that is not there costs the others nothing, and the network little', async (test) => {
  const absent = { address: '192.0.2.99', community: 'absent' };
  const board = await settled(test, { network: STATIC, targets: [absent, ...targets] });
  const arp = sent(board, EtherType.arp);
  board.replug();
  board.run(100);
  assertAllArrived(board);
  const requests = arp.filter((one) => parseArp(one)!.operation === ArpOperation.request);
  assert.ok(requests.length < 70, `${requests.length} requests`);
});

it('with no gateway, those for another network are counted once the queue is full', async (test) => {
  const board = await settled(test, { network: { address: STATIC.address }, targets: [TRAPS] });
  for (let times = 0; times < 10; times++) {
    board.replug();
    board.run(1);
  }
  assert.equal(board.number('dot3AgentNotificationsDropped'), AT_START + 2 * 10 - 16);
});
