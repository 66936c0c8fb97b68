/** Tables with indexes of their own, and the arcs that users choose. */
import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import fc from 'fast-check';
import { Version } from '../../tools/codec/index.ts';
import { arcsOf, compareArcs } from './support/model.ts';
import { TARGET, takePdus } from './support/notifications.ts';
import { outcomeOf, type Rig, startRig } from './support/rig.ts';

const OWN = '1.3.6.1.4.1.32473.3';
const ENTRY = `${OWN}.2.1`;
const AFTER = `${OWN}.3.0`;
const COLUMNS = [7, 9];

function startWithTable(index: unknown[], more: object = {}, options: object = {}) {
  const columns = [
    { name: 'cellLevel', column: 7, type: 'integer', access: 'write' },
    { name: 'cellHidden', type: 'integer', access: 'notify' },
    { name: 'cellCount', type: 'counter32' },
  ];
  const objects = {
    tables: [{ name: 'cellTable', oid: `${OWN}.2`, index, columns, ...more }],
    scalars: [{ name: 'after', oid: `${OWN}.3`, type: 'integer' }],
    notifications: [{ name: 'cellNews', oid: `${OWN}.0.1`, objects: ['cellHidden', 'sysName'] }],
  };
  return startRig({ config: { objects, targets: [TARGET] }, ...options });
}

const add = (rig: Rig, index: string, level = 0) =>
  rig.each(({ objects }) => objects.set('cellLevel', level, index));
const remove = (rig: Rig, index: string) =>
  rig.each(({ objects }) => objects.remove('cellTable', index));

const EDGES = [0, 1, 2, 127, 128, 255, 256, 16_383, 16_384, 65_535, 65_536, 2 ** 31 - 1];
const anyArc = fc.constantFrom(...EDGES, 2 ** 31, 2 ** 32 - 1);
const octet = fc.constantFrom(0, 1, 127, 128, 255);
const octetsOf = (minLength: number, maxLength: number) =>
  fc.array(octet, { minLength, maxLength });
const counted = octetsOf(0, 3).map((octets) => [octets.length, ...octets]);
const joined = (...parts: fc.Arbitrary<number[] | number>[]) =>
  fc.tuple(...parts).map((each) => each.flat().join('.'));

const number = { name: 'cellNumber', type: 'integer', range: [0, 2 ** 31 - 1] };
const key = { name: 'cellKey', type: 'bytes', maxLength: 3 };
const SHAPES = {
  'a sparse number': [[number], {}, joined(fc.constantFrom(...EDGES))],
  'an unsigned number and an address': [
    [
      { name: 'cellSerial', type: 'gauge32' },
      { name: 'cellPeer', type: 'ipaddress' },
    ],
    {},
    joined(anyArc, octetsOf(4, 4)),
  ],
  'a string and a number': [[key, number], {}, joined(counted, fc.constantFrom(...EDGES))],
  'an implied string': [[{ ...key, minLength: 1 }], { implied: true }, joined(octetsOf(1, 3))],
  'a string of one length': [[{ ...key, minLength: 3 }], {}, joined(octetsOf(3, 3))],
} as const;

describe('Get, GetNext and a walk agree with a sorted list, as rows come and go, with an index of', () => {
  for (const [shape, [parts, more, anyIndex]] of Object.entries(SHAPES)) {
    test(shape, async () => {
      const rig = await startWithTable([...parts], more);
      const rows = new Set<string>();
      const anyTail = fc.oneof(
        joined(anyIndex),
        joined(anyIndex, anyArc),
        anyIndex.map((index) => index.replace(/\.?\d+$/, '')),
        joined(fc.array(anyArc, { maxLength: 60 })),
      );
      const step = fc.tuple(anyIndex, fc.integer({ min: 6, max: 10 }), anyTail);
      for (const [index, column, tail] of fc.sample(step, { seed: 1, numRuns: 120 })) {
        if (rows.delete(index)) remove(rig, index);
        else if (rows.add(index)) add(rig, index);
        const cells = COLUMNS.flatMap((each) => [...rows].map((row) => `${ENTRY}.${each}.${row}`));
        cells.sort((one, other) => compareArcs(arcsOf(one), arcsOf(other)));
        const name = [ENTRY, column, tail].filter((part) => part !== '').join('.');
        const next = cells.find((cell) => compareArcs(arcsOf(cell), arcsOf(name)) > 0) ?? AFTER;
        assert.equal(rig.ask('getNext', [name]).varbinds[0].oid, next, name);
        const missing = COLUMNS.includes(column) ? 'noSuchInstance' : 'noSuchObject';
        assert.equal(rig.get(name), cells.includes(name) ? 0 : missing, name);
        if (rows.size % 10 > 0) continue;
        assert.deepEqual(
          rig.walk(ENTRY).map(({ oid }) => oid),
          cells,
        );
      }
    });
  }
});

describe('a table with an index', () => {
  test('is walked with one read for each cell, however many rows it has', async () => {
    for (const count of [20, 2000]) {
      const rig = await startWithTable([number], {}, { onlyV8: true });
      let reads = 0;
      rig.boards[0].objects.handle('cellLevel', { read: () => ++reads });
      for (let row = count; row > 0; row--) add(rig, `${row * 1_000_000}`);
      assert.deepEqual([rig.walk(`${ENTRY}.7`).length, reads], [count, count]);
    }
  });

  test('passes over a cell that its getter does not have', async () => {
    const rig = await startWithTable([number]);
    for (const index of ['5', '6', '7']) add(rig, index);
    for (const { objects } of rig.boards) {
      objects.handle('cellLevel', { read: (row) => (row === 6 ? undefined : row) });
    }
    assert.deepEqual(
      rig.walk(`${ENTRY}.7`).map(({ value }) => value),
      [5, 7],
    );
  });

  test('sets cells of several rows as one, and makes no row', async () => {
    const rig = await startWithTable([key]);
    add(rig, '1.1', 10);
    add(rig, '2.1.1', 20);
    const [first, second] = [`${ENTRY}.7.1.1`, `${ENTRY}.7.2.1.1`];
    assert.equal(rig.trySet({ [first]: 11, [`${ENTRY}.7.1.2`]: 1 }), 'noCreation 2');
    assert.equal(rig.trySet({ [`${ENTRY}.8.1.1`]: 1 }), 'notWritable 1');
    for (const { objects } of rig.boards) {
      objects.handle('cellLevel', { commit: (value) => (value === 13 ? 'commitFailed' : 'ok') });
    }
    assert.equal(rig.trySet({ [first]: 11, [second]: 13 }), 'commitFailed 2');
    rig.shows({ [first]: 10, [second]: 20 });
    rig.set({ [second]: 21, [first]: 11 });
    rig.shows({ [first]: 11, [second]: 21 });
    const gone = rig.ask('get', [`${ENTRY}.7.1.2`], { version: Version.v1 });
    assert.equal(outcomeOf(gone), 'noSuchName 1');
  });

  test('sends a column that cannot be read, of a row that has just gone', async () => {
    const rig = await startWithTable([key]);
    takePdus(rig);
    await rig.command('set cellHidden.2.200.1 42', 'notify cellNews.2.200.1');
    remove(rig, '2.200.1');
    rig.run(200);
    const [{ varbinds }] = takePdus(rig);
    assert.deepEqual(
      varbinds.slice(2).map(({ oid, value }) => `${oid} ${value}`),
      [`${ENTRY}.8.2.200.1 42`, `${rig.oid('sysName.0')} ${rig.get('sysName.0')}`],
    );
  });
});

describe('a vendor', () => {
  test('chooses sysObjectID', async () => {
    const objectId = '1.3.6.1.4.1.99999.1.4294967295.0';
    (await startRig({ config: { system: { objectId } } })).shows({ 'sysObjectID.0': objectId });
  });

  test("has its own .1 and .2, once dot3's objects have moved", async () => {
    const VENDOR = '1.3.6.1.4.1.99999';
    const scalars = [1, 2].map((arc) => ({
      name: `own${arc}`,
      oid: `enterprise.${arc}.1`,
      type: 'integer',
    }));
    const tailsUnder = (rig: Rig, root: string) =>
      rig.walk(root).map(({ oid }) => oid.slice(root.length));
    const usual = await startRig({ config: { enterprise: 99999 } });
    const moved = await startRig({
      config: { enterprise: 99999, builtInArc: 'enterprise.77', objects: { scalars } },
    });
    assert.deepEqual(tailsUnder(moved, VENDOR), [
      '.1.1.0',
      '.2.1.0',
      ...tailsUnder(usual, VENDOR).map((tail) => `.77${tail}`),
    ]);
    moved.shows({ 'sysObjectID.0': `${VENDOR}.77.1.4` });
  });
});
