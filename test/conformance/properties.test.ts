import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { fromBER } from 'asn1js';
import fc from 'fast-check';
import { DATAGRAM_BYTES, decodeMessage, encodeMessage, gauge } from '../../tools/codec/index.ts';
import { objectId, type Pdu, Version } from '../../tools/codec/index.ts';
import { answerOf, catalogueInstances, instance, type Instance, Model } from './support/model.ts';
import { COMMUNITIES, isUnder, outcomeOf, type Rig, startRig } from './support/rig.ts';
import { DROP_COUNTERS, Own, OWN_OBJECTS, startWithOwnObjects } from './support/samples.ts';

const SEED = 8023;
const check = <Values>(numRuns: number, values: fc.Arbitrary<Values>, holds: (_: Values) => void) =>
  fc.assert(fc.property(values, holds), { seed: SEED, numRuns });

/** Numbers on either side of each power of two below 2^bits, and some between. */
function numbersBelow(bits: number): fc.Arbitrary<bigint> {
  const nearPower = fc
    .tuple(fc.integer({ min: 0, max: bits }), fc.integer({ min: -1, max: 1 }))
    .map(([power, offset]) => BigInt.asUintN(bits, 2n ** BigInt(power) + BigInt(offset)));
  return fc.oneof(nearPower, fc.bigInt(0n, 2n ** BigInt(bits) - 1n));
}
const unsigned = numbersBelow(32).map(Number);
const signed = fc.tuple(unsigned, fc.boolean()).map(([bits, flip]) => (flip ? ~bits : bits | 0));
const arc = fc.oneof(
  { weight: 4, arbitrary: fc.nat(20) },
  { weight: 1, arbitrary: fc.constantFrom(127, 128, 255, 256, 16383, 16384, 2 ** 32 - 1) },
  { weight: 1, arbitrary: unsigned },
);
const anyOid = fc
  .tuple(fc.nat(2), fc.nat(39), fc.array(arc, { maxLength: 126, size: 'medium' }))
  .map((parts) => parts.flat().join('.'));

describe('BER agrees with asn1js', () => {
  test('on request-ids, numbers and strings, in both directions', async () => {
    const rig = await startWithOwnObjects();
    const bytes = fc.uint8Array({ maxLength: 255, size: 'max' }).map((array) => Buffer.from(array));
    const values = fc.tuple(signed, signed, unsigned, numbersBelow(64), bytes);
    check(250, values, ([id, number, level, wide, blob]) => {
      rig.set({ [Own.signed]: number, [Own.unsigned]: gauge(level), [Own.blob]: blob });
      const seen = rig.each(({ objects }) => {
        objects.set('ownWide', wide);
        return [objects.get('ownSigned'), objects.get('ownUnsigned')].map(Number);
      });
      assert.deepEqual(seen, [number, level]);
      const get = rig.pdu('get', [Own.signed, Own.unsigned, Own.wide, Own.blob]);
      const { varbinds } = rig.offer({ ...get, id })!;
      assert.deepEqual(
        varbinds.map(({ value }) => value),
        [number, level, wide, blob],
      );
    });
  });

  test('on any OID', async () => {
    const rig = await startRig();
    check(150, anyOid, (oid) => assert.equal(rig.ask('get', [oid]).varbinds[0].oid, oid));
  });
});

/** OIDs at, around, above and below those of the list. */
function oidsNear(instances: Instance[]): fc.Arbitrary<string> {
  const byObject = Object.values(Object.fromEntries(instances.map((one) => [one.object, one])));
  const pick = (list: Instance[]) => fc.noBias(fc.nat(list.length - 1)).map((at) => list[at]);
  const near = fc
    .record({
      base: fc.oneof(pick(instances), pick(byObject), pick(instances.slice(-5))),
      cut: fc.oneof(fc.nat(1), fc.nat(4), fc.nat(12)),
      nudge: fc.constantFrom(0, 0, 0, 1, -1),
      tail: fc.oneof(fc.constant([]), fc.array(arc, { maxLength: 3 })),
    })
    .map(({ base, cut, nudge, tail }) => {
      const arcs = base.arcs.slice(0, Math.max(2, base.arcs.length - cut));
      arcs.push(Math.min(Math.max(arcs.pop()! + nudge, 0), 2 ** 32 - 1));
      return [...arcs, ...tail].join('.');
    });
  const short = anyOid.map((oid) => oid.split('.', 6).join('.'));
  return fc.oneof({ weight: 15, arbitrary: near }, { weight: 1, arbitrary: short });
}

/** The most that one varbind of these boards takes: a cut reply is within this of the limit. */
const LONGEST_VARBIND = 120;

function checkAgainstModel(rig: Rig, all: Instance[], visible = all, community = 'public'): void {
  const model = new Model(visible);
  const narrow = new Model(visible.filter(({ type }) => type !== 'Counter64'));
  const via = { community };
  const answers = (pdu: Pdu) => pdu.varbinds.map(answerOf);
  assert.deepEqual(rig.walk('1', via).map(answerOf), model.instances.map(answerOf));

  const near = fc.oneof(oidsNear(new Model(all).instances), oidsNear(model.instances));
  const oids = fc.array(near, { minLength: 1, maxLength: 6 });
  const repetitions = fc.oneof(fc.nat(3), fc.nat(3), fc.nat(40));
  check(110, fc.tuple(oids, fc.nat(2), repetitions), ([names, nonRepeaters, rounds]) => {
    const successors = names.map((oid) => answerOf(model.next(oid)));
    assert.deepEqual(answers(rig.ask('getNext', names, via)), successors);

    const inV1 = names.map((oid) => narrow.next(oid));
    const failing = inV1.findIndex(({ type }) => type === 'endOfMibView');
    const v1Reply = rig.ask('getNext', names, { ...via, version: Version.v1 });
    if (failing >= 0) assert.equal(outcomeOf(v1Reply), `noSuchName ${failing + 1}`);
    else assert.deepEqual(answers(v1Reply), inV1.map(answerOf));

    for (const { oid, type } of rig.ask('get', names, via).varbinds) {
      const exact = visible.find((one) => one.oid === oid);
      if (exact) assert.equal(type, exact.type, oid);
      else if (all.some(({ object }) => isUnder(oid, object))) assert.match(type, /^noSuch/, oid);
      else assert.equal(type, 'noSuchObject', oid);
      if (!exact && visible === all && all.some(({ object }) => isUnder(oid, object))) {
        assert.equal(type, 'noSuchInstance', oid);
      }
    }

    const reply = rig.bulk(names, nonRepeaters, rounds, via);
    const expected = model.bulk(names, nonRepeaters, rounds);
    const count = reply.varbinds.length;
    assert.deepEqual(answers(reply), expected.slice(0, count).map(answerOf));
    if (count === expected.length) return;
    const repeaters = names.length - nonRepeaters;
    const lastRound = reply.varbinds.slice(nonRepeaters).slice(-repeaters);
    const ended = lastRound.filter(({ type }) => type === 'endOfMibView').length === repeaters;
    const size = () => encodeMessage({ version: Version.v2c, community, pdu: reply }).length;
    assert.ok(ended || size() > DATAGRAM_BYTES - LONGEST_VARBIND, 'the reply was cut too soon');
  });
}

describe('Get, GetNext and GetBulk agree with a sorted list', () => {
  test('on three ports', async () => {
    const rig = await startRig({ ports: ['reference', 'reference', 'reference'] });
    checkAgainstModel(rig, catalogueInstances(rig));
  });

  test('with every optional module off', async () => {
    const modules = { rfc1284: false, ieee8023: false, mauDraft: false };
    const rig = await startRig({ ports: ['reference', 'reference'], config: { modules } });
    const off = ['RFC1284-MIB', 'IEEE8023-EtherLike-MIB', 'IEEE8023-MAU-MIB', 'MAU-DRAFT-MIB'];
    checkAgainstModel(rig, catalogueInstances(rig, off));
  });

  test("under another enterprise arc, with a user's objects and absent rows", async () => {
    const enterprise = '1.3.6.1.4.1.2147483647.16384.0.127';
    const rig = await startWithOwnObjects({ config: { enterprise } });
    const rows = [2, 127, 128, 129, 256, 300];
    const read = (row: number) => (rows.includes(row) ? row : undefined);
    rig.each(({ objects }) => objects.handle('ownCell', { read }));
    const types = { integer: 'INTEGER', gauge32: 'Gauge32', counter64: 'Counter64' };
    const own = OWN_OBJECTS.scalars.map(({ oid, type }) =>
      instance(oid.replace('enterprise', enterprise), 0, types[type] ?? 'OCTET STRING'),
    );
    const cells = rows.map((row) => instance(`${enterprise}.3.2.1.2`, row, 'INTEGER'));
    checkAgainstModel(rig, [...catalogueInstances(rig), ...own, ...cells]);
  });

  test('in a view of subtrees', async () => {
    const subtrees = [
      '1.3.6.1.2.1.1.5.0',
      '1.3.6.1.2.1.2.2.1.8.2',
      '1.3.6.1.2.1.2.2.1.10',
      '1.3.6.1.2.1.9',
      '1.3.6.1.2.1.10.7.5.1.3.2',
      '1.3.6.1.2.1.26.2',
      '1.3.6.1.2.1.31.1.1.1.6',
      '1.3.111.2.802.3.1.10.1.11',
    ];
    const communities = [...COMMUNITIES, { name: 'narrow', subtrees }];
    const rig = await startRig({ ports: Array(3).fill('reference'), config: { communities } });
    const all = catalogueInstances(rig);
    const visible = all.filter(({ oid }) => subtrees.some((root) => isUnder(oid, root)));
    checkAgainstModel(rig, all, visible, 'narrow');
  });

  test('on the real chips, whose tables have gaps', async () => {
    const rig = await startRig({ board: 'lab', config: { omitUnmeasured: true } });
    const candidates = catalogueInstances(rig);
    // Get, which needs no cursor, says which of them exist.
    const present = [];
    for (let at = 0; at < candidates.length; at += 25) {
      const batch = candidates.slice(at, at + 25);
      const values = rig.getAll(batch.map(({ oid }) => oid));
      present.push(...batch.filter((_, position) => values[position] !== 'noSuchInstance'));
    }
    assert.ok(present.length < candidates.length - 100);
    checkAgainstModel(rig, present);
  });
});

test('a mutated datagram is answered or counted, and never restarts the core', async () => {
  const rig = await startRig({ config: { users: [{ name: 'guest', auth: 'none' }] } });
  const changes = { 'ifAlias.1': 'x', 'ifTestType.1': objectId('0.0'), 'ifMauStatus.1.1': 3 };
  const names = ['sysName.0', 'ifMauType.1.1', '1.3.111.2.802.3.1.10.1.5.1.3.1.16'];
  const originals = [Version.v1, Version.v2c].flatMap((version) =>
    [
      rig.pdu('get', names),
      rig.pdu('getNext', names),
      rig.pdu('getBulk', names, 1, 2),
      rig.pdu('set', changes),
    ].map((pdu) => encodeMessage({ version, community: 'private', pdu })),
  );
  const byte = fc.oneof(fc.nat(255), fc.constantFrom(0, 1, 3, 5, 6, 0x30, 0x7f, 0x80, 0x81, 0xff));
  const edit = fc.record({
    at: fc.noBias(fc.nat(1000)),
    kind: fc.constantFrom('replace', 'replace', 'replace', 'replace', 'insert', 'remove'),
    byte,
  });
  const mutant = fc.tuple(
    fc.constantFrom(...originals),
    fc.array(edit, { minLength: 1, maxLength: 3 }),
  );
  const readCounters = encodeMessage({
    version: Version.v2c,
    community: 'public',
    pdu: rig.pdu('get', DROP_COUNTERS),
  });
  let counters = rig.send(readCounters);
  let answered = 0;
  check(3000, mutant, ([original, edits]) => {
    const bytes = [...original];
    for (const { at, kind, byte } of edits) {
      const added = kind === 'remove' ? [] : [byte];
      bytes.splice(at % bytes.length, kind === 'insert' ? 0 : 1, ...added);
    }
    const reply = rig.send(Uint8Array.from(bytes));
    const before = counters;
    counters = rig.send(readCounters);
    if (!reply) return assert.notDeepEqual(counters, before, 'dropped and not counted');
    answered++;
    // An error repeats the request's values, so the reply is only as sound as they are.
    const sound = fromBER(Uint8Array.from(bytes)).offset === bytes.length;
    if (sound) assert.equal(decodeMessage(reply, true).pdu.type, 'response');
  });
  assert.ok(answered > 100);
});
