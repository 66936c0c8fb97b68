/** What is kept of a neighbour that says more than there is room for. */
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { Limit } from '../../host/abi/core.ts';
import { identity, macPhy, managedAt, medPower, policy, portVlan } from '../support/lldp.ts';
import { powerViaMdi, short, Tlv, tlv, vlanName } from '../support/lldp.ts';
import { column, hear, known, start } from './support/lldp.ts';
import type { Rig } from './support/rig.ts';

const UNDERSTOOD = [
  managedAt(192, 0, 2, 1),
  portVlan(42),
  macPhy(3, 0, 16),
  tlv(Tlv.organization, 0x00, 0x12, 0x0f, 4, short(9216)),
  policy(1, 70),
  powerViaMdi(7),
  medPower(0, 154),
  tlv(Tlv.name, 'core-1'),
];
const times = (count: number, make: (at: number) => Buffer) =>
  Array.from({ length: count }, (_, at) => make(at));
const LARGE = [tlv(9, 'x'.repeat(500)), tlv(10, 'x'.repeat(400))];

function showsAllUnderstood(rig: Rig, index: number): void {
  const row = `0.1.${index}`;
  rig.shows({
    [`lldpRemSysName.${row}`]: 'core-1',
    [`lldpRemManAddrIfId.${row}.1.4.192.0.2.1`]: 9,
    [`lldpXdot3RemPortOperMauType.${row}`]: 16,
    [`lldpXdot3RemMaxFrameSize.${row}`]: 9216,
  });
  const kept = rig.walk(`lldpRemOrgDefInfo.${row}`).map(({ value }) => value as Buffer);
  for (const wanted of [portVlan(42), policy(1, 70), powerViaMdi(7), medPower(0, 154)]) {
    assert.ok(
      kept.some((value) => value.equals(wanted.subarray(6))),
      wanted.toString('hex'),
    );
  }
}

const CROWDS = {
  'VLAN names': times(20, (at) => vlanName(at + 1, 'a name of thirty-two characters.')),
  'reserved TLVs': times(100, (at) => tlv(9 + at, 'reserved')),
  'other policies': times(40, (at) => policy(2 + (at % 7), at)),
  'one address again and again': times(40, () => managedAt(192, 0, 2, 9)),
  'long texts': [Tlv.portDescription, Tlv.description].map((type) => tlv(type, 'x'.repeat(255))),
};

for (const ports of [1, Limit.ports]) {
  test(`what is understood outlasts any other TLVs, on a board of ${ports} ports`, async () => {
    const rig = await start(true, { ports: Array(ports).fill('reference'), onlyV8: ports > 1 });
    for (const crowd of Object.values(CROWDS)) {
      for (const tlvs of [
        [...crowd, ...UNDERSTOOD],
        [...UNDERSTOOD, ...crowd],
      ]) {
        hear(rig, ...identity(), ...tlvs);
        showsAllUnderstood(rig, 2);
        const changed = rig.number('lldpStatsRemTablesLastChangeTime.0');
        rig.run(100);
        hear(rig, ...identity(), ...tlvs);
        rig.shows({ 'lldpStatsRemTablesLastChangeTime.0': changed });
      }
    }
    hear(rig, ...identity(), ...times(30, (at) => managedAt(192, 0, 2, at)), ...UNDERSTOOD);
    showsAllUnderstood(rig, 2);
  });
}

test("what is understood of one neighbour takes the room of another's unknown TLVs, until it goes", async () => {
  const rig = await start();
  const unknown = [...LARGE, tlv(11, 'x'.repeat(30))];
  for (const name of 'ab') hear(rig, ...identity(name), ...unknown);
  hear(rig, ...identity('c'), ...LARGE, ...UNDERSTOOD);
  assert.deepEqual(known(rig), ['a', 'b', 'c']);
  showsAllUnderstood(rig, 4);
  assert.ok(rig.walk('lldpRemUnknownTLVInfo').length < 6);

  hear(rig, ...identity('c', 0));
  for (const name of 'ab') hear(rig, ...identity(name), ...unknown);
  assert.equal(Object.keys(column(rig, 'lldpRemUnknownTLVInfo')).length, 6);
});
