/** Users' own objects with `"stored": true`. */
import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { ImageHeader, StateRecord } from '../../host/abi/config-image.ts';
import { type Rig, type RigOptions, startRig } from './support/rig.ts';
import { sealed } from './support/sealed.ts';

const OWN = '1.3.6.1.4.1.32473.3';
const [LIMIT, TITLE, LOOSE] = [1, 2, 3].map((arc) => `${OWN}.1.${arc}.0`);
const note = (row: number | string) => `${OWN}.2.1.2.${row}`;
const VERSION_AT = 4;

const stored = { access: 'write', stored: true };
function declared(limit: object = {}): RigOptions {
  const scalars = [
    { name: 'limit', oid: `${OWN}.1.1`, type: 'integer', ...stored, ...limit },
    { name: 'title', oid: `${OWN}.1.2`, type: 'string', ...stored },
    { name: 'loose', oid: `${OWN}.1.3`, type: 'integer', access: 'write' },
  ];
  const table = {
    name: 'noteTable',
    oid: `${OWN}.2`,
    index: [{ name: 'noteNumber', type: 'integer', range: [1, 99] }],
    columns: [{ name: 'noteText', type: 'string', ...stored }],
  };
  return { config: { objects: { scalars, tables: [table] } } };
}

describe('a stored value', () => {
  test('outlives restarts beside the built-in ones, and others do not', async () => {
    const rig = await startRig(declared());
    rig.set({ [LIMIT]: 1, [LOOSE]: 2, 'ifAlias.1': 'uplink', [TITLE]: '' });
    rig.set([
      [LIMIT, 4],
      [TITLE, 'shed'],
      [LIMIT, -5],
    ]);
    const second = await rig.reboot();
    second.set({ 'sysName.0': 'pump' });
    const expected = { [LIMIT]: -5, [TITLE]: 'shed', [LOOSE]: 0, 'ifAlias.1': 'uplink' };
    (await second.reboot()).shows({ ...expected, 'sysName.0': 'pump' });
  });

  test('is not lost to another whose name starts with its own', async () => {
    const table = {
      name: 'tagTable',
      oid: `${OWN}.2`,
      index: [{ name: 'tagName', type: 'string', maxLength: 8 }],
      implied: true,
      columns: [{ name: 'tagValue', type: 'integer', ...stored }],
    };
    const [short, long] = ['97', '97.98'];
    const addRows = (rig: Rig) => rig.command(`set tagValue.${short} 0`, `set tagValue.${long} 0`);
    const values = { [note(short)]: 1, [note(long)]: 2 };
    const rig = await startRig({ config: { objects: { tables: [table] } } });
    await addRows(rig);
    rig.set(values);
    const second = await rig.reboot();
    await addRows(second);
    second.run(100);
    second.shows(values);
  });

  test('is written once for a Set, and not at all if it is the same', async () => {
    const rig = await startRig(declared());
    const before = rig.writes;
    rig.set({ [LIMIT]: 7, [TITLE]: 'a', 'sysName.0': 'b' });
    rig.set({ [LIMIT]: 7, [LOOSE]: 1 });
    assert.equal(rig.writes, before + 1);
    rig.set({ [LIMIT]: 8 });
    assert.equal(rig.writes, before + 2);
  });

  test('takes the record to version 2, which nothing else does', async () => {
    const rig = await startRig(declared());
    rig.set({ 'sysName.0': 'pump', [LOOSE]: 1 });
    assert.equal(rig.record![VERSION_AT], 1);
    rig.set({ [LIMIT]: 1 });
    assert.equal(rig.record![VERSION_AT], 2);
  });

  test('that is malformed makes the record a damaged one, though its checksum is right', async () => {
    const rig = await startRig(declared());
    rig.set({ [LIMIT]: 5 });
    const head = [2, 255];
    const name = [0x2b, 6, 1, 4, 1, 0x81, 0xfd, 0x59, 3, 1, 1, 0];
    const sound = [...head, name.length, ...name, 1, 5];
    const statusWith = async (entries: number[]) => {
      const body = Buffer.of(...rig.record!.subarray(ImageHeader.size, -sound.length), ...entries);
      const record = sealed(StateRecord, body, { version: StateRecord.versionWithOwn });
      return (await rig.reboot({ record })).boards[0].status;
    };
    assert.equal(await statusWith([...sound, ...sound]), 'ok');
    const malformed = {
      'an empty OID': [...head, 0, 1, 5],
      'an OID that ends inside a number': [...head, 2, 0x2b, 0x81, 1, 5],
      'an OID that starts with padding': [...head, 2, 0x80, 1, 1, 5],
      'a setting after it': [...sound, ...sound.with(1, 252)],
      'no name': [...sound, ...head],
      'no value': sound.slice(0, -2),
      'half a value': sound.slice(0, -1),
    };
    for (const [title, entries] of Object.entries(malformed)) {
      assert.equal(await statusWith(entries), 'stateDamaged', title);
    }
  });

  test('stays as it was if the store or another varbind fails', async () => {
    const rig = await startRig(declared());
    rig.set({ [LIMIT]: 1 });
    rig.failStore(true);
    assert.match(rig.trySet({ [LIMIT]: 2 }), /^commitFailed/);
    rig.failStore(false);
    for (const { objects } of rig.boards) objects.handle('loose', { commit: () => 'commitFailed' });
    assert.equal(rig.trySet({ [LIMIT]: 3, [LOOSE]: 1 }), 'commitFailed 2');
    rig.set({ 'sysName.0': 'written again' });
    rig.shows({ [LIMIT]: 1 });
    (await rig.reboot()).shows({ [LIMIT]: 1 });
  });

  test('waits for its row', async () => {
    const rig = await startRig(declared());
    await rig.command('set noteText.9 made');
    rig.set({ [note(9)]: 'kept' });
    const second = await rig.reboot();
    second.set({ [LIMIT]: 1 });
    const third = await second.reboot();
    await third.command('set noteText.9 made');
    third.run(100);
    third.shows({ [note(9)]: 'kept' });
    await third.command('set noteText.9 later');
    third.run(1000);
    third.shows({ [note(9)]: 'later' });
  });

  test('is refused when there is no room, until rows that are gone make some', async () => {
    const long = 'x'.repeat(255);
    const rig = await startRig(declared());
    await rig.command(...[1, 2, 3, 4].map((row) => `set noteText.${row} made`));
    rig.set({ [note(1)]: long, [note(2)]: long, [note(3)]: long });
    assert.equal(rig.trySet({ [LOOSE]: 1, [note(4)]: long }), 'resourceUnavailable 2');
    rig.shows({ [LOOSE]: 0, [note(4)]: 'made' });
    const second = await rig.reboot();
    await second.command('set noteText.1 made', 'set noteText.4 made');
    second.run(100);
    second.set({ [note(4)]: long });
    const third = await second.reboot();
    await third.command(...[1, 2, 4].map((row) => `set noteText.${row} made`));
    third.run(100);
    third.shows({ [note(1)]: long, [note(2)]: 'made', [note(4)]: long });
  });

  test('is stored anew when the same bytes are set as another type', async () => {
    const rig = await startRig(declared());
    rig.set({ [LIMIT]: 5 });
    const asGauge = await rig.reboot(declared({ type: 'gauge32' }));
    asGauge.set({ [LIMIT]: { type: 'Gauge32', value: 5 } });
    (await asGauge.reboot(declared({ type: 'gauge32' }))).shows({ [LIMIT]: 5 });
  });

  test('is not given to an object whose declaration no longer takes it', async () => {
    const rig = await startRig(declared());
    rig.set({ [LIMIT]: 500, [TITLE]: 'shed' });
    for (const change of [{ range: [0, 9] }, { type: 'gauge32' }, { stored: false }]) {
      const changed = await rig.reboot(declared(change));
      changed.shows({ [LIMIT]: 0, [TITLE]: 'shed' });
      (await changed.reboot(declared())).shows({ [LIMIT]: 500 });
    }
    const bare = await rig.reboot({ config: {} });
    bare.set({ 'sysName.0': 'no objects' });
    (await bare.reboot(declared())).shows({ [LIMIT]: 500 });
  });
});
