/** The types that only users' objects have, and what their notifications carry. */
import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { Limit } from '../../host/abi/core.ts';
import { arcBytes } from '../../sim/agent/rows.ts';
import { objectId, raw } from '../../tools/codec/index.ts';
import { TARGET, takePdus } from './support/notifications.ts';
import { outcomeOf, type Rig, startRig } from './support/rig.ts';

const OWN = '1.3.6.1.4.1.32473.3';
const [KIND, PEER, RATIO, TURN] = [1, 2, 3, 4].map((arc) => `${OWN}.1.${arc}.0`);
const scalars = [
  ['kind', 'oid'],
  ['peer', 'ipaddress'],
  ['ratio', 'float'],
  ['turn', 'lock'],
].map(([name, type], at) => ({ name, type, oid: `${OWN}.1.${at + 1}`, access: 'write' }));
const config = { objects: { scalars } };
const held = (rig: Rig, name: string) => rig.each(({ objects }) => objects.get(name));
const oidOfLength = (arcs: number) => `1.3${'.4294967295'.repeat(arcs - 2)}`;

describe('an OID', () => {
  test('reaches its setter as arcs, and is read back', async () => {
    const rig = await startRig({ config });
    for (const oid of [
      '0.0',
      '0.39',
      '1.0.5',
      '1.39',
      '2.0',
      '2.40.1',
      '2.999',
      oidOfLength(Limit.arcs),
    ]) {
      rig.set({ [KIND]: objectId(oid) });
      assert.deepEqual([held(rig, 'kind'), rig.get(KIND)], [oid, oid]);
    }
    for (const arcs of [Limit.arcs + 1, 128]) {
      assert.equal(rig.trySet({ [KIND]: objectId(oidOfLength(arcs)) }), 'wrongValue 1');
    }
  });

  test('is genErr if its getter gives arcs that BER cannot carry', async () => {
    let arcs: number[] = [];
    const rig = await startRig({
      config,
      host: (_, memory) => ({
        objectRead: (_object, _row, address) => arcBytes(arcs).copy(memory(), address),
      }),
    });
    const outcomeWith = (given: number[]) => {
      arcs = given;
      return outcomeOf(rig.ask('get', [KIND]));
    };
    const mostSecond = 2 ** 32 - 1 - 2 * 40;
    assert.equal(outcomeWith([2, mostSecond]), 'noError');
    for (const given of [
      [],
      [1],
      [1, 40],
      [3, 0],
      [2, mostSecond + 1],
      Array(Limit.arcs + 1).fill(1),
    ]) {
      assert.equal(outcomeWith(given), 'genErr 1', given.join('.'));
    }
  });
});

test('an address and a float keep their bytes in order', async () => {
  const rig = await startRig({ config });
  const [address, float] = [raw('IpAddress', 'c8010203'), raw('Opaque', '9f7804c0200000')];
  rig.set({ [PEER]: address, [RATIO]: float });
  assert.deepEqual([held(rig, 'peer'), held(rig, 'ratio')], ['200.1.2.3', -2.5]);
  assert.deepEqual(
    rig.ask('get', [PEER, RATIO]).varbinds.map(({ type }) => type),
    ['IpAddress', 'Opaque'],
  );
  rig.set({
    [PEER]: rig.ask('get', [PEER]).varbinds[0],
    [RATIO]: rig.ask('get', [RATIO]).varbinds[0],
  });
  assert.deepEqual([held(rig, 'peer'), held(rig, 'ratio')], ['200.1.2.3', -2.5]);
  assert.equal(rig.trySet({ [PEER]: raw('IpAddress', 'c80102') }), 'wrongLength 1');
  for (const digits of ['9f7904c0200000', '9f7804c02000']) {
    assert.match(rig.trySet({ [RATIO]: raw('Opaque', digits) }), /^wrong(Value|Length) 1/);
  }
});

test('a lock takes only its own value, counts on, and wraps', async () => {
  const rig = await startRig({ config });
  assert.equal(rig.trySet({ [TURN]: 1 }), 'inconsistentValue 1');
  rig.set({ [TURN]: 0 });
  rig.shows({ [TURN]: 1 });
  rig.each(({ objects }) => objects.set('turn', 2 ** 31 - 1));
  rig.set({ [TURN]: 2 ** 31 - 1 });
  rig.shows({ [TURN]: 0 });
});

describe('a notification carries', () => {
  const table = (name: string, arc: number, index: unknown[], type = 'integer') => ({
    name: `${name}Table`,
    oid: `${OWN}.${arc}`,
    index,
    columns: [{ name: `${name}Level`, column: 5, type }],
  });
  const tables = [
    table('disk', 2, [{ name: 'diskKey', type: 'bytes' }]),
    table('tape', 3, ['diskKey'], 'counter64'),
    table('port', 4, ['ifIndex']),
  ];

  /** The objects of each notification that is sent. */
  async function carried(objects: string[], ...commands: string[]) {
    const notifications = [{ name: 'news', oid: `${OWN}.0.1`, objects }];
    const declared = { objects: { scalars, tables, notifications }, targets: [TARGET] };
    const rig = await startRig({ config: declared, ports: ['reference', 'reference'] });
    takePdus(rig);
    await rig.command(...commands);
    rig.run(200);
    return takePdus(rig).map(({ varbinds }) =>
      varbinds.slice(2).map(({ oid, value }) => `${oid.replace(OWN, 'own')} ${value}`),
    );
  }
  const OPER_STATUS = '1.3.6.1.2.1.2.2.1.8';

  test('the same row of another table', async () => {
    const rows = ['set tapeLevel.1.8 1', 'set tapeLevel.1.9 2', 'set diskLevel.1.9 3'];
    assert.deepEqual(
      await carried(['turn', 'diskLevel', 'tapeLevel'], ...rows, 'notify news.1.9'),
      [['own.1.4.0 0', 'own.2.1.5.1.9 3', 'own.3.1.5.1.9 2']],
    );
  });

  test("a built-in column, for a table's row or for a port", async () => {
    assert.deepEqual(
      await carried(['ifOperStatus', 'portLevel'], 'set portLevel.2 7', 'notify news.2'),
      [[`${OPER_STATUS}.2 1`, 'own.4.1.5.2 7']],
    );
    assert.deepEqual(await carried(['ifOperStatus', 'ifMtu.1'], 'notify news.2'), [
      [`${OPER_STATUS}.2 1`, '1.3.6.1.2.1.2.2.1.4.1 1500'],
    ]);
  });

  test('all of its objects, or is not sent', async () => {
    for (const missing of ['tapeLevel', 'ifMtu.3']) {
      const objects = ['diskLevel', missing];
      assert.deepEqual(await carried(objects, 'set diskLevel.1.9 3', 'notify news.1.9'), []);
    }
  });
});
