import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { DATAGRAM_BYTES, decodeMessage, encodeMessage, NULL } from '../../tools/codec/index.ts';
import { octets, type Pdu, Version } from '../../tools/codec/index.ts';
import { COMMUNITIES, outcomeOf, type Rig, startRig } from './support/rig.ts';
import { Own, startWithOwnObjects } from './support/samples.ts';

const V1 = { version: Version.v1 };
const PAST_THE_END = '2.39';
const oidsOf = (pdu: Pdu) => pdu.varbinds.map(({ oid }) => oid);
const typesOf = (pdu: Pdu) => pdu.varbinds.map(({ type }) => type);
const repeat = (name: string, count: number) => Array<string>(count).fill(name);

describe('Get', () => {
  test('answers in the order asked, repeats included, with the types of the MIB', async () => {
    const rig = await startRig();
    const names = ['ifLastChange.1', 'sysDescr.0', 'ifSpeed.1', 'ifHCInOctets.1', 'sysObjectID.0'];
    names.push('ifSpeed.1', 'ifInOctets.1', 'ifNumber.0');
    const reply = rig.ask('get', names);
    assert.deepEqual(oidsOf(reply), names.map(rig.oid, rig));
    assert.equal(
      typesOf(reply).join(),
      'TimeTicks,OCTET STRING,Gauge32,Counter64,OID,Gauge32,Counter32,INTEGER',
    );
  });

  test('tells an unknown object from an unknown instance', async () => {
    const rig = await startRig();
    const noObject = ['0.0', '1.3', 'system', '1.3.6.1.2.1.1.99.0', '1.3.6.1.2.1.1.0', '2.39.1'];
    noObject.push('1.3.6.1.2.1.2.2.1', '1.3.6.1.2.1.2.2.1.23.1', '1.3.6.1.2.1.26.5.1.1.3.1.1');
    // An index column that is not accessible, and the column that the IEEE module lacks.
    noObject.push('1.3.6.1.2.1.1.9.1.1.1', '1.3.111.2.802.3.1.10.1.2.1.12.1');
    const noInstance = ['sysDescr', 'sysDescr.1', 'sysDescr.0.0', 'ifDescr', 'ifDescr.0'];
    noInstance.push('ifDescr.2', 'ifDescr.1.0', 'ifDescr.257', 'ifDescr.4294967295');
    noInstance.push('ifMauType.1', 'ifMauType.1.2', 'ifMauType.1.1.1', 'mauType.2.1', 'sysORID.99');
    noInstance.push('dot3CollFrequencies.1.0', 'dot3CollFrequencies.1.17', 'ifJackType.1.1');
    noInstance.push('ifRcvAddressType.1.6.255.255.255.255.255', 'ifRcvAddressType.1.6.0.0.0.0.0.0');
    rig.shows(Object.fromEntries(noObject.map((name) => [name, 'noSuchObject'])));
    rig.shows(Object.fromEntries(noInstance.map((name) => [name, 'noSuchInstance'])));
  });

  test('takes 128 sub-identifiers of up to 2^32 - 1', async () => {
    const rig = await startRig();
    const longest = `1.3${'.4294967295'.repeat(126)}`;
    const instance = `${rig.oid('ifDescr')}${'.4294967295'.repeat(118)}`;
    const reply = rig.ask('get', [longest, instance]);
    assert.deepEqual(oidsOf(reply), [longest, instance]);
    assert.deepEqual(typesOf(reply), ['noSuchObject', 'noSuchInstance']);
    const next = rig.ask('getNext', [longest, instance]);
    assert.deepEqual(oidsOf(next), [longest, rig.oid('ifType.1')]);
    assert.deepEqual(oidsOf(rig.bulk([longest], 0, 1)), [longest]);
  });

  test("ignores a request's values and error fields, and answers an empty list", async () => {
    const rig = await startRig();
    const reply = rig.offer(rig.pdu('get', { 'ifNumber.0': 'ignored', 'ifMtu.1': 7 }, 5, 2))!;
    assert.equal(outcomeOf(reply), 'noError');
    assert.deepEqual(
      reply.varbinds.map(({ value }) => value),
      [1, 1500],
    );
    for (const type of ['get', 'getNext', 'getBulk', 'set'] as const) {
      const empty = rig.ask(type, []);
      assert.deepEqual([outcomeOf(empty), empty.varbinds], ['noError', []]);
    }
  });

  test("a callback's failure is genErr, at the index of its varbind", async () => {
    const rig = await startWithOwnObjects();
    rig.each((board) => board.objects.handle('ownUnsigned', { read: () => assert.fail() }));
    const request = rig.pdu('get', ['sysName.0', Own.unsigned, 'sysName.0']);
    const reply = rig.offer(request)!;
    assert.deepEqual([outcomeOf(reply), reply.varbinds], ['genErr 2', request.varbinds]);
    assert.equal(outcomeOf(rig.ask('getNext', [Own.signed], V1)), 'genErr 1');
    const bulk = rig.pdu('getBulk', ['system', 'system', Own.signed.slice(0, -2)], 1, 5);
    const failed = rig.offer(bulk)!;
    assert.deepEqual([outcomeOf(failed), failed.varbinds], ['genErr 3', bulk.varbinds]);
    rig.shows({ 'snmpOutGenErrs.0': 3 });
  });
});

describe('GetNext', () => {
  test('finds a successor from a short root, a partial index or a gap', async () => {
    const rig = await startRig({ ports: ['reference', 'reference'] });
    const successors = {
      '0.0': 'sysDescr.0',
      '1.3': 'sysDescr.0',
      sysDescr: 'sysDescr.0',
      'sysDescr.0.0': 'sysObjectID.0',
      '1.3.6.1.2.1.1.4294967295': 'ifNumber.0',
      'ifIndex.0': 'ifIndex.1',
      'ifIndex.1.5': 'ifIndex.2',
      'ifIndex.2147483648': 'ifDescr.1',
      'ifMauType.2': 'ifMauType.2.1',
      'ifMauType.1.4294967295': 'ifMauType.2.1',
      'mauType.0.9': 'mauType.1.1',
      'dot3CollFrequencies.1.16': 'dot3CollFrequencies.2.1',
      '1.3.6.1.2.1.26.5.1.1.3': 'ifMauAutoNegConfig.1.1',
    };
    const reply = rig.ask('getNext', Object.keys(successors));
    assert.deepEqual(oidsOf(reply), Object.values(successors).map(rig.oid, rig));
  });

  test('reports the end of the MIB under the name that was asked', async () => {
    const rig = await startRig();
    const last = rig.walk('1.3.111').at(-1)!.oid;
    const reply = rig.ask('getNext', [last, 'system', PAST_THE_END]);
    assert.deepEqual(oidsOf(reply), [last, rig.oid('sysDescr.0'), PAST_THE_END]);
    assert.deepEqual(typesOf(reply), ['endOfMibView', 'OCTET STRING', 'endOfMibView']);
  });
});

describe('SNMPv1', () => {
  test("gets noSuchName at the first varbind that fails, with the request's varbinds", async () => {
    const rig = await startRig();
    for (const name of ['1.3.6.1.99', 'sysName.1', 'ifHCInOctets.1']) {
      const request = rig.pdu('get', ['sysDescr.0', name, '1.3.6.1.98']);
      const reply = rig.offer(request, V1)!;
      assert.deepEqual([outcomeOf(reply), reply.varbinds], ['noSuchName 2', request.varbinds]);
    }
    const request = rig.pdu('getNext', ['system', 'system', PAST_THE_END]);
    const reply = rig.offer(request, V1)!;
    assert.deepEqual([outcomeOf(reply), reply.varbinds], ['noSuchName 3', request.varbinds]);
  });

  test('steps over Counter64, also at the end of the MIB', async () => {
    const rig = await startRig();
    const reply = rig.ask('getNext', ['ifOutBroadcastPkts.1', 'ifHCInUcastPkts.1'], V1);
    assert.deepEqual(oidsOf(reply), repeat(rig.oid('ifLinkUpDownTrapEnable.1'), 2));

    const communities = [{ name: 'public', subtrees: [rig.oid('ieee8023etherMIBObjects')] }];
    const narrow = await startRig({ config: { communities } });
    assert.equal(outcomeOf(narrow.ask('getNext', ['dot3PFCOperMode.1'], V1)), 'noSuchName 1');
  });

  test('gets an error-index above 127 right', async () => {
    const rig = await startRig();
    const names = [...repeat('1.3', 199), PAST_THE_END];
    assert.equal(outcomeOf(rig.ask('getNext', names, V1)), 'noSuchName 200');
  });
});

describe('GetBulk', () => {
  const twoPorts = () => startRig({ ports: ['reference', 'reference'] });

  test('answers non-repeaters once, then interleaves the repeaters', async () => {
    const rig = await twoPorts();
    const reply = rig.bulk(['sysUpTime', 'ifNumber', 'ifType', 'ifName'], 2, 3);
    const expected = ['sysUpTime.0', 'ifNumber.0', 'ifType.1', 'ifName.1', 'ifType.2', 'ifName.2'];
    expected.push('ifMtu.1', 'ifInMulticastPkts.1');
    assert.deepEqual(oidsOf(reply), expected.map(rig.oid, rig));
  });

  test('takes negative counts as 0, and more non-repeaters than varbinds as all', async () => {
    const rig = await twoPorts();
    const count = (nonRepeaters: number, repetitions: number) =>
      rig.bulk(['ifType', 'ifName'], nonRepeaters, repetitions).varbinds.length;
    assert.deepEqual([count(-1, 2), count(-(2 ** 31), 1), count(1, -1), count(1, 0)], [4, 2, 1, 1]);
    assert.deepEqual([count(0, 0), count(2, 9), count(3, 9), count(2 ** 31 - 1, 9)], [0, 2, 2, 2]);
  });

  test('repeats the last name of a repeater that has ended, while the others go on', async () => {
    const rig = await twoPorts();
    const [beforeLast, last] = rig.walk('1.3.111').slice(-2);
    const reply = rig.bulk([beforeLast.oid, 'ifIndex', PAST_THE_END], 0, 3);
    const column = (first: number) => reply.varbinds.filter((_, at) => at % 3 === first);
    const ended = (oid: string) => ({ oid, type: 'endOfMibView', value: 'endOfMibView' });
    assert.deepEqual(column(0), [last, ended(last.oid), ended(last.oid)]);
    assert.equal(column(1).at(-1)!.oid, rig.oid('ifDescr.1'));
    assert.deepEqual(column(2), Array(3).fill(ended(PAST_THE_END)));
    const nearEnd = rig.walk('1.3.111').at(-4)!.oid;
    assert.equal(rig.bulk([nearEnd, last.oid], 0, 9).varbinds.length, 8, 'until all have ended');
  });

  test('fills one datagram for any max-repetitions, cutting only the tail', async () => {
    const rig = await twoPorts();
    const all = rig.walk('interfaces').concat(rig.walk('dot3'));
    const reply = rig.bulk(['interfaces'], 0, 2 ** 31 - 1);
    assert.equal(outcomeOf(reply), 'noError');
    assert.deepEqual(reply.varbinds, all.slice(0, reply.varbinds.length));
    const oneMore = { ...reply, varbinds: all.slice(0, reply.varbinds.length + 1) };
    assert.ok(sizeOf(oneMore) > DATAGRAM_BYTES);
  });

  test('cuts non-repeaters too, and is never tooBig', async () => {
    const rig = await startRig({ config: { system: { name: 'n'.repeat(255) } } });
    for (const nonRepeaters of [0, 3, 8]) {
      const reply = rig.bulk([...repeat('sysName', 8), 'ifNumber'], nonRepeaters, 2);
      assert.equal(outcomeOf(reply), 'noError');
      assert.deepEqual(oidsOf(reply), repeat(rig.oid('sysName.0'), 5));
    }
  });

  test('takes as many repeaters as a datagram holds', async () => {
    const rig = await startRig();
    const ended = rig.bulk(repeat(PAST_THE_END, 205), 0, 1000);
    assert.deepEqual(typesOf(ended), repeat('endOfMibView', 205));
  });
});

function sizeOf(pdu: Pdu, community = 'public'): number {
  return encodeMessage({ version: Version.v2c, community, pdu }).length;
}

describe('the size of a reply', () => {
  const LONG_COMMUNITY = 'c'.repeat(32);
  const NAME = 'n'.repeat(255);
  const NAMES = [...repeat('sysName.0', 5), 'sysContact.0'];
  const config = {
    system: { name: NAME },
    communities: [...COMMUNITIES, { name: LONG_COMMUNITY }],
  };

  /** Sets sysContact so that the reply to NAMES is `size` bytes long. */
  function fillTo(rig: Rig, size: number, id: number, community: string): void {
    const values = NAMES.map((name): [string, string] => [name, name === 'sysName.0' ? NAME : '']);
    const bare = sizeOf({ ...rig.pdu('response', values), id }, community);
    rig.set({ 'sysContact.0': octets('c'.repeat(size - bare)) });
  }

  test('may be exactly 1472 bytes, and not one more', async () => {
    const rig = await startRig({ config });
    const parents = NAMES.map((name) => name.slice(0, -2));
    for (const [id, community] of [
      [1, 'public'],
      [-(2 ** 31), 'public'],
      [128, LONG_COMMUNITY],
    ] as const) {
      const exchange = (pdu: Pdu) =>
        rig.send(encodeMessage({ version: Version.v2c, community, pdu: { ...pdu, id } }))!;
      const get = rig.pdu('get', NAMES);
      const getNext = rig.pdu('getNext', parents);
      const getBulk = rig.pdu('getBulk', parents, 0, 1);

      fillTo(rig, DATAGRAM_BYTES, id, community);
      for (const pdu of [get, getNext, getBulk]) assert.equal(exchange(pdu).length, DATAGRAM_BYTES);

      fillTo(rig, DATAGRAM_BYTES + 1, id, community);
      for (const pdu of [get, getNext]) {
        const reply = decodeMessage(exchange(pdu)).pdu;
        assert.deepEqual([outcomeOf(reply), reply.varbinds], ['tooBig 0', []]);
      }
      assert.equal(decodeMessage(exchange(getBulk)).pdu.varbinds.length, 5);
    }
  });

  test("tooBig carries the request's varbinds in SNMPv1, and is counted", async () => {
    const rig = await startRig({ config });
    const request = rig.pdu('get', repeat('sysName.0', 6));
    const moved = rig.moved(['snmpOutTooBigs.0', 'snmpSilentDrops.0'], () => {
      const reply = rig.offer(request, V1)!;
      assert.deepEqual([outcomeOf(reply), reply.varbinds], ['tooBig 0', request.varbinds]);
    });
    assert.deepEqual(moved, { snmpOutTooBigs: 1 });
  });

  test('in SNMPv1 noSuchName comes before tooBig', async () => {
    const rig = await startRig({ config });
    const names = [...repeat('sysName.0', 9), 'sysName.1'];
    assert.equal(outcomeOf(rig.ask('get', names, V1)), 'noSuchName 10');
  });

  test('a full datagram of the longest values is tooBig, not silence', async () => {
    const rig = await startRig({ config });
    const request = rig.pdu('get', repeat('sysName.0', 102));
    assert.deepEqual(request.varbinds[0], { oid: '1.3.6.1.2.1.1.5.0', ...NULL });
    assert.equal(outcomeOf(rig.offer(request)!), 'tooBig 0');
    rig.shows({ 'sysName.0': NAME });
  });
});
