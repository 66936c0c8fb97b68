/** Tags and fragments. */
import assert from 'node:assert/strict';
import { it } from 'node:test';
import { EtherType, Frame, readWord, typeOf } from '../../sim/wire/frames.ts';
import { oidOf } from '../../tools/catalogue/index.ts';
import { requestPdu, v2cMessage } from '../../tools/codec/index.ts';
import { INFORMS, scene, settled, TRAPS } from './scene.ts';

const get = (oids: string[]) => v2cMessage('public', requestPdu('get', oids));

/** Its reply is as long. */
function longRequest(bytes: number): Buffer {
  const oids = Array(90).fill(oidOf('sysContact.0'));
  oids[0] += '.0'.repeat(bytes - get(oids).length > 100 ? 100 : 0);
  oids[1] += '.0'.repeat(bytes - get(oids).length);
  assert.equal(get(oids).length, bytes);
  return get(oids);
}

it('frames with a priority tag count as untagged', async (test) => {
  const board = await settled(test, { targets: [TRAPS] }, 'vlan priority');
  assert.ok(board.answers());
  assert.deepEqual(board.names('traps'), ['coldStart', 'linkUp']);
});

it('network.vlan tags all but LLDP, and keeps other frames out', async (test) => {
  const settings = { network: { vlan: 4094, ipv6: true }, lldp: true, mdns: true };
  const board = await scene(test, { ...settings, targets: [INFORMS] }, 'prefix 2001:db8::/64');
  const kinds = new Set<string>();
  board.cable.onFrame((frame) => {
    const tag = typeOf(frame) === EtherType.vlan ? readWord(frame, Frame.headerBytes) : 'none';
    kinds.add(`${typeOf(frame).toString(16)} ${tag}`);
    assert.ok(frame.length <= Frame.maxBytes, 'this port takes no longer frame');
  });
  board.run(10);
  assert.deepEqual(board.names('informs'), ['coldStart', 'linkUp']);
  const bulk = v2cMessage('public', requestPdu('getBulk', ['1.3'], { repetitions: 200 }));
  assert.ok(board.ask([bulk])[0].length > 1440);
  assert.equal(board.ask([longRequest(1472)])[0].length, 1472);
  assert.deepEqual([...kinds].sort(), ['8100 4094', '88cc none']);

  for (const other of ['off', 'priority', '20']) {
    const before = board.get('ifInUnknownProtos.1') as number;
    board.habits(`vlan ${other}`);
    assert.ok(!board.answers());
    board.run(0.2);
    assert.equal(board.get('ifInUnknownProtos.1'), before + 1);
  }
});

it('a board without network.vlan takes no tagged frame', async (test) => {
  const board = await settled(test, {});
  const before = board.number('snmpInPkts');
  board.habits('vlan 1');
  board.ask();
  assert.equal(board.number('snmpInPkts'), before + 1);
});

it('a long request is answered in however many fragments a real path makes', async (test) => {
  const board = await settled(test, {});
  for (const mtu of [1400, 1280, 576, 500, 296, 256]) {
    board.habits(`mtu ${mtu}`);
    for (const bytes of [1349, 1472])
      assert.equal(board.ask([longRequest(bytes)]).length, 1, `${mtu}`);
  }
});

it('large pings over both versions leave the board listening', async (test) => {
  const board = await settled(test, { network: { ipv6: true } });
  for (const bytes of [3000, 4000, 4400, 8000, 2000]) {
    board.habits('mtu 1500', `ping ${bytes}`, `ping ${bytes}`, 'mtu 576');
    assert.ok(board.answers(), `${bytes}`);
    assert.equal(board.ask([longRequest(1472)]).length, 1, `${bytes}`);
  }
  board.run(0.2);
  assert.equal(board.get('ifInDiscards.1'), 0);
});
