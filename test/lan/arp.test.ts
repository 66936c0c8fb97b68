/** The gateway, hosts that claim the board's address, and replies to hosts that it does not know. */
import assert from 'node:assert/strict';
import { it } from 'node:test';
import { addressNumber } from '../../lib/addresses.ts';
import { EtherType, MacAddress } from '../../sim/wire/frames.ts';
import { addressBytes, parseArp } from '../../tools/emulator/lan/packets.ts';
import { sendArp, sent } from './frames.ts';
import { REQUEST, scene, settled, STATIC } from './scene.ts';

const GATEWAY = 'dot3NetworkGatewayState';
const ADDRESS = 'dot3NetworkAddressState';
const CONFLICTS = 'dot3NetworkAddressConflicts';
const RIVAL_LINE = 'another host, 02:d0:73:ff:ff:02, claims the address 192.0.2.10';

it('every request of a burst is answered, though the manager has been quiet for long', async (test) => {
  const board = await settled(test, {});
  const managers = ['192.0.2.7', '192.0.2.8'].map(addressNumber);
  board.lan.hosts.add(managers[0]);
  for (const manager of [...managers, addressNumber('203.0.113.1')]) {
    board.run(400);
    assert.equal(board.ask(Array(40).fill(REQUEST), manager).length, 40);
  }
  assert.deepEqual(
    board.get('ipNetToMediaPhysAddress.1.192.0.2.1'),
    Buffer.from(MacAddress.partner),
  );
});

it('a board with no gateway answers no other network', async (test) => {
  const board = await settled(test, { network: { address: STATIC.address } });
  assert.equal(board.ask(undefined, addressNumber('203.0.113.1')).length, 0);
  assert.ok(board.answers() && board.is(GATEWAY, 'none'));
});

for (const [kind, network] of Object.entries({ leased: {}, static: STATIC })) {
  it(`the gateway of a ${kind} address is watched`, async (test) => {
    const board = await scene(test, { network }, 'gateway silent');
    assert.ok(board.runUntil(() => board.is(GATEWAY, 'silent'), 10) <= 10);
    assert.deepEqual(board.get('dot3NetworkGateway.0'), addressBytes(board.lan.subnet.gateway));
    // Whoever can reach the board can learn why it is not heard of.
    assert.equal(board.ask(undefined, addressNumber('203.0.113.1')).length, 1);
    board.habits('gateway on');
    assert.ok(board.runUntil(() => board.is(GATEWAY, 'answering'), 3) <= 3);
    board.habits('gateway silent');
    assert.ok(board.runUntil(() => board.is(GATEWAY, 'silent'), 35) <= 35);
    const [silent, back] = ['does not answer', 'answers again'].map(
      (how) => `the gateway 192.0.2.1 ${how}`,
    );
    assert.deepEqual(board.log, [silent, back, silent]);
  });

  it(`a router that echoes probes, and a loop, are no rivals for a ${kind} address`, async (test) => {
    const board = await scene(test, { network: { ...network, ipv6: true } }, 'echo-probes on');
    const looped: Uint8Array[] = [];
    board.cable.onFrame((frame) => looped.push(frame));
    for (let step = 0; step < 100; step++) {
      board.run(0.1);
      for (const bytes of looped.splice(0)) board.cable.send({ bytes });
    }
    assert.ok(board.answers() && board.is(ADDRESS, 'unclaimed'));
    assert.equal(board.number(CONFLICTS), 0);
  });

  it(`a host that takes a ${kind} address is counted, named and logged`, async (test) => {
    const board = await settled(test, { network });
    assert.equal(board.get('dot3NetworkAddressRival.0'), 'noSuchInstance');
    const arp = sent(board, EtherType.arp);
    board.habits('claim on');
    board.run(2);
    assert.equal(board.number(CONFLICTS), 1);
    assert.deepEqual(board.get('dot3NetworkAddressRival.0'), Buffer.from(MacAddress.stranger));
    assert.deepEqual(board.log, [RIVAL_LINE]);
    const defences = arp.map((one) => parseArp(one)!).filter((one) => one.sender === one.target);
    assert.equal(defences.length, 1);

    board.run(1000);
    assert.ok(board.is(ADDRESS, 'claimed'));
    board.habits('claim off');
    board.run(301);
    assert.ok(board.is(ADDRESS, 'unclaimed') && board.answers());
  });
}

it('a silent host that had the static address first is found when the port opens', async (test) => {
  const board = await scene(test, { network: STATIC }, 'stp 30', 'claim on');
  board.run(40);
  assert.ok(board.is(ADDRESS, 'claimed'));
});

it('a storm of claims is counted, and gets one defence and one line in ten seconds', async (test) => {
  const board = await settled(test, { network: STATIC });
  const arp = sent(board, EtherType.arp);
  for (let claim = 0; claim < 200; claim++) {
    board.habits('claim on');
    board.run(0.1);
  }
  assert.equal(board.number(CONFLICTS), 200);
  assert.equal(board.log.length, 2);
  assert.ok(arp.length <= 3, `${arp.length} messages`);
});

it('an offered address that another host has is declined, and the log tells why', async (test) => {
  const board = await settled(test, {}, 'claim on');
  assert.ok(!board.answers() && board.is(ADDRESS, 'claimed'));
  assert.deepEqual([...new Set(board.log)], [RIVAL_LINE]);
  board.habits('claim off');
  assert.ok(board.runUntil(board.answers, 12) <= 12);
});

it("a switch's own probe for the offered address is no conflict", async (test) => {
  const board = await scene(test, {});
  const probe = () => sendArp(board, 0, board.lan.subnet.board, board.lan.boardMac);
  board.lan.on('lease', probe);
  board.run(5);
  assert.ok(board.answers());
});
