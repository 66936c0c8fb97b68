import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import type { ObjectHandlers } from '../../tools/api.ts';
import { objectOf } from './support/catalogue.ts';
import { gauge, integer, NULL, objectId, raw, Version } from '../../tools/codec/index.ts';
import {
  BOTH_WAYS,
  defaultType,
  DISABLED,
  If,
  linkOf,
  Mau,
  passesFrames,
} from './support/ports.ts';
import { type Rig, type Settable, startRig } from './support/rig.ts';
import { Own, startWithOwnObjects } from './support/samples.ts';

const V1 = { version: Version.v1 };

/** RFC 3584, section 4.4. */
const IN_V1 = {
  notWritable: 'noSuchName',
  noCreation: 'noSuchName',
  wrongType: 'badValue',
  wrongLength: 'badValue',
  wrongEncoding: 'badValue',
  wrongValue: 'badValue',
  inconsistentValue: 'badValue',
};

/** In the order of RFC 3416, section 4.2.5: a varbind with several faults gets the first. */
const REFUSALS: [keyof typeof IN_V1, string, Settable][] = [
  ['notWritable', 'sysDescr.0', 'text'],
  ['notWritable', 'sysDescr.7', 5],
  ['notWritable', 'ifHCInOctets.1', 0],
  ['notWritable', '1.3.6.1.2.1.99.0', 5],
  ['notWritable', 'system', 5],
  ['notWritable', '1.3.6.1.6.3.1.1.6', 5],
  ['notWritable', 'ifRcvAddressStatus.1.6.1.0.94.0.0.1', 4],
  ['wrongType', 'sysName.0', 5],
  ['wrongType', 'sysName.0', NULL],
  ['wrongType', 'sysName.1', 5],
  ['wrongType', 'ifAdminStatus.1', gauge(1)],
  ['wrongType', 'ifMauDefaultType.1.1', 'text'],
  ['wrongLength', 'sysName.0', 'n'.repeat(256)],
  ['wrongLength', 'ifAlias.1', 'a'.repeat(65)],
  ['wrongLength', 'ifAlias.2', 'a'.repeat(65)],
  ['wrongEncoding', 'ifAdminStatus.1', raw('INTEGER', '')],
  ['wrongEncoding', 'ifTestType.1', raw('OID', '2b8001')],
  ['wrongValue', 'ifAdminStatus.1', 0],
  ['wrongValue', 'ifAdminStatus.1', 4],
  ['wrongValue', 'ifAdminStatus.1', -1],
  ['wrongValue', 'ifAdminStatus.1', integer(2n ** 32n + 1n)],
  ['wrongValue', 'ifAdminStatus.1', integer(2n ** 64n + 1n)],
  ['wrongValue', 'ifAdminStatus.1', integer(1n - 2n ** 64n)],
  ['wrongValue', 'ifAdminStatus.2', 4],
  ['wrongValue', 'snmpSetSerialNo.0', -1],
  ['wrongValue', 'dot3SlowProtocolFrameLimit.0', -1],
  ['wrongValue', 'ifMauStatus.1.1', Mau.unknown],
  ['wrongValue', 'ifMauDefaultType.1.1', objectId('0.0')],
  ['wrongValue', 'ifMauDefaultType.1.1', objectId('1.3.6.1.2.1.26.4.18')],
  ['wrongValue', 'ifMauDefaultType.1.1', objectId('1.3.6.1.2.1.26.4.48')],
  ['wrongValue', 'ifMauDefaultType.1.1', objectId('1.3.6.1.2.1.26.4.144')],
  ['wrongValue', 'ifMauDefaultType.1.1', objectId('1.3.6.1.2.1.26.4.1.16')],
  ['wrongValue', 'ifMauDefaultType.1.1', objectId('1.3.6.1.2.1.26.5.16')],
  ['noCreation', 'sysName.1', 'text'],
  ['noCreation', 'sysName', 'text'],
  ['noCreation', 'sysName.0.0', 'text'],
  ['noCreation', 'ifAdminStatus.2', If.up],
  ['noCreation', 'ifMauStatus.1.2', Mau.operational],
  ['inconsistentValue', 'ifTestType.1', objectId('1.3.6.1.2.1.10.7.6.1')],
];

/** Everything but the agent's own statistics. */
const settingsOf = (rig: Rig) =>
  rig.walk().filter(({ oid }) => !/^1\.3\.6\.1\.(2\.1\.11\.(?!30)|4\.1\.32473\.1\.1\.)/.test(oid));

describe('Set', () => {
  test("refuses with the RFC's error and index, and then changes nothing", async () => {
    const rig = await startRig();
    const before = [settingsOf(rig), rig.writes];
    for (const [error, name, value] of REFUSALS) {
      const changes: [string, Settable][] = [
        ['sysContact.0', 'changed'],
        ['ifMauStatus.1.1', Mau.shutdown],
        [name, value],
        ['dot3InitializeMac.1', 1],
      ];
      assert.equal(rig.trySet(changes), `${error} 3`, name);
      assert.equal(rig.trySet(changes, V1), `${IN_V1[error]} 3`, name);
    }
    assert.deepEqual([settingsOf(rig), rig.writes], before);
    rig.set({ 'ifAlias.1': 'a later Set carries out nothing that was refused' });
    assert.deepEqual([linkOf(rig), passesFrames(rig)], ['full100', BOTH_WAYS]);
    rig.shows({ 'ifCounterDiscontinuityTime.1': 0 });
  });

  test('takes the present value of every writable object, and of no other', async () => {
    const rig = await startRig();
    for (const varbind of rig.walk()) {
      const object = objectOf(varbind.oid);
      // Only its change to inUse is allowed.
      const expected = object.name === 'ifTestStatus' ? 'wrongValue 1' : 'noError';
      const outcome = rig.trySet([[varbind.oid, varbind]]);
      assert.equal(outcome, object.write ? expected : 'notWritable 1', object.name);
    }
  });

  test('keeps texts of every length and any bytes', async () => {
    const rig = await startRig();
    for (const value of ['', 'Zürich', '\0\r\n\x1b', 'x'.repeat(127), 'y'.repeat(128)]) {
      rig.set({ 'sysName.0': value, 'sysContact.0': 'c'.repeat(255), 'ifAlias.1': 'a'.repeat(64) });
      rig.shows({ 'sysName.0': value, 'sysContact.0': 'c'.repeat(255), 'sysLocation.0': '' });
    }
  });

  test("of the agent's own objects does not depend on what they hold", async () => {
    const rig = await startRig();
    for (const byte of [0xff, 0]) {
      const text = Buffer.alloc(255, byte);
      rig.set({ 'sysName.0': text, 'sysContact.0': text, 'sysLocation.0': text });
    }
  });

  test('blames the first of several bad varbinds', async () => {
    const rig = await startRig();
    assert.equal(rig.trySet({ 'sysName.0': 1, 'sysDescr.0': '' }), 'wrongType 1');
    const good = Array<[string, Settable]>(90).fill(['sysName.0', '']);
    assert.equal(rig.trySet([...good, ['1.3', NULL], ['sysName.0', 1]]), 'notWritable 91');
  });

  test('that cannot be stored blames the first varbind that had to be', async () => {
    const rig = await startRig();
    rig.failStore(true);
    const changes = {
      'snmpSetSerialNo.0': rig.number('snmpSetSerialNo.0'),
      'ifTestStatus.1': 2,
      'ifTestType.1': objectId('0.0'),
      'ifMauAutoNegRestart.1.1': 1,
      'sysName.0': 'first',
      'dot3InitializeMac.1': 1,
      'sysContact.0': 'last',
    };
    assert.equal(rig.trySet(changes), 'commitFailed 5');
  });

  test('acts as if all at once, whatever the order of the varbinds', async () => {
    const changes: [string, Settable][] = [
      ['ifMauAutoNegAdminStatus.1.1', DISABLED],
      ['dot3MulticastReceiveStatus.1', 1],
      ['ifMauDefaultType.1.1', defaultType('half10')],
      ['dot3InitializeMac.1', 1],
    ];
    for (const ordered of [changes, changes.toReversed()]) {
      const rig = await startRig();
      rig.apply(ordered);
      assert.equal(linkOf(rig), 'half10');
      rig.shows({ 'dot3MulticastReceiveStatus.1': 1, 'ifMauMediaAvailableStateExits.1.1': 1 });
    }
  });

  test('snmpSetSerialNo lets one of two managers through, and only if the rest succeeds', async () => {
    const rig = await startRig();
    const serial = rig.number('snmpSetSerialNo.0');
    const attempt = (name: Settable) =>
      rig.trySet({ 'sysName.0': name, 'snmpSetSerialNo.0': serial });
    assert.equal(attempt(7), 'wrongType 1');
    assert.equal(attempt('first'), 'noError');
    assert.equal(attempt('second'), 'inconsistentValue 2');
    rig.shows({ 'sysName.0': 'first', 'snmpSetSerialNo.0': serial + 1 });
    const other = await startRig({ seed: 1 });
    assert.notEqual(other.number('snmpSetSerialNo.0'), serial);
  });
});

describe("a Set of the user's own objects", () => {
  const CHANGES = { [Own.signed]: 1, 'sysName.0': 'new', [`${Own.cell}.200`]: 2, [Own.level]: 3 };
  const UNCHANGED = { [Own.signed]: -9, 'sysName.0': '', [`${Own.cell}.200`]: 0, [Own.level]: 0 };

  async function startWith(name: string, handlers: () => ObjectHandlers) {
    const rig = await startWithOwnObjects();
    rig.each(({ objects }) => {
      objects.set('ownSigned', -9);
      objects.set('ownLevel', 0);
      objects.handle(name, handlers());
    });
    return rig;
  }

  test('checks range, type and row before any callback', async () => {
    const rig = await startWith('ownLevel', () => ({ test: () => assert.fail() }));
    assert.equal(rig.trySet({ [Own.level]: 6 }), 'wrongValue 1');
    assert.equal(rig.trySet({ [Own.level]: -6 }), 'wrongValue 1');
    assert.equal(rig.trySet({ [Own.unsigned]: gauge(-1) }), 'wrongValue 1');
    assert.equal(rig.trySet({ [Own.unsigned]: gauge(2 ** 32) }), 'wrongValue 1');
    assert.equal(rig.trySet({ [Own.signed]: 2 ** 31 }), 'wrongValue 1');
    assert.equal(rig.trySet({ [Own.unsigned]: 1 }), 'wrongType 1');
    assert.equal(rig.trySet({ [`${Own.cell}.301`]: 1 }), 'noCreation 1');
    assert.equal(rig.trySet({ [Own.level]: 5 }), 'genErr 1');
  });

  test('takes exactly the numbers of its range, or of its choices', async () => {
    const scalars = [
      { type: 'gauge32', range: [2 ** 31 + 1, 2 ** 31 + 2] },
      { type: 'enum', values: { one: 1, nine: 9 } },
      { type: 'enum', values: { five: 5, seven: 7 } },
    ].map((syntax, at) => ({
      name: `own${at}`,
      oid: `enterprise.3.1.${at + 1}`,
      access: 'write',
      ...syntax,
    }));
    const rig = await startWithOwnObjects({ config: { objects: { scalars } } });
    const takes = (oid: string, value: Settable) => rig.trySet([[oid, value]]) === 'noError';
    const high = [0, 1, 2, 3].filter((over) => takes(Own.signed, gauge(2 ** 31 + over)));
    const chosen = [0, 1, 2, 5, 7, 9, 10].filter((value) => takes(Own.unsigned, value));
    assert.deepEqual([high, chosen].flat(), [1, 2, 1, 9]);
  });

  test('passes on the refusal of a check', async () => {
    for (const [error, inV1] of [
      ['wrongValue', 'badValue'],
      ['inconsistentValue', 'badValue'],
      ['resourceUnavailable', 'genErr'],
    ] as const) {
      const rig = await startWith('ownLevel', () => ({ test: () => error }));
      assert.deepEqual([rig.trySet(CHANGES), rig.trySet(CHANGES, V1)], [`${error} 4`, `${inV1} 4`]);
      rig.shows(UNCHANGED);
    }
  });

  test('undoes the rest when a setter fails', async () => {
    const rig = await startWith('ownLevel', () => ({ commit: () => 'commitFailed' }));
    const { writes } = rig;
    assert.deepEqual(
      [rig.trySet(CHANGES), rig.trySet(CHANGES, V1)],
      ['commitFailed 4', 'genErr 4'],
    );
    rig.shows(UNCHANGED);
    assert.equal(rig.writes, writes);
  });

  test('is undone when the built-in part cannot be stored', async () => {
    const rig = await startWith('ownLevel', () => ({}));
    rig.failStore(true);
    assert.equal(rig.trySet(CHANGES), 'commitFailed 2');
    rig.shows(UNCHANGED);
    rig.failStore(false);
    rig.set(CHANGES);
    rig.shows(CHANGES);
  });

  test('is undoFailed, with index 0, when an old value cannot be put back', async () => {
    const commit = (value: unknown) => (Number(value) === -9 ? 'commitFailed' : undefined);
    const rig = await startWith('ownSigned', () => ({ commit }));
    rig.failStore(true);
    assert.equal(rig.trySet(CHANGES), 'undoFailed 0');
    rig.shows({ ...UNCHANGED, [Own.signed]: 1 });
  });

  test('is resourceUnavailable when the old values would not fit', async () => {
    const rig = await startWithOwnObjects();
    rig.set({ [Own.blob]: 'b'.repeat(255) });
    assert.equal(rig.trySet(Array(8).fill([Own.blob, ''])), 'resourceUnavailable 6');
    rig.shows({ [Own.blob]: 'b'.repeat(255) });

    // Each takes a byte more than its length, out of 1472.
    const withNumber = (blobBytes: number) => {
      rig.set({ [Own.blob]: 'b'.repeat(blobBytes) });
      return rig.trySet([[Own.signed, 0], ...Array(7).fill([Own.blob, ''])]);
    };
    assert.deepEqual([208, 209].map(withNumber), ['noError', 'resourceUnavailable 8']);
    rig.set({ [Own.blob]: 'b'.repeat(182) });
    const oneOver = [[Own.signed, 0], ...Array(8).fill([Own.blob, ''])];
    assert.equal(rig.trySet(oneOver), 'resourceUnavailable 9');
  });
});
