import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import {
  DATAGRAM_BYTES,
  decodeMessage,
  element,
  encodeMessage,
  hex,
} from '../../tools/codec/index.ts';
import { raw, statusNumber, Version } from '../../tools/codec/index.ts';
import { type Rig, startRig } from './support/rig.ts';
import { DROP_COUNTERS, Own, startWithOwnObjects } from './support/samples.ts';

const SYS_NAME = '06 08 2b06010201010500';
const PUBLIC = '04 06 7075626c6963';

const PARTS = {
  version: '02 01 01',
  community: PUBLIC,
  pduTag: 0xa0,
  id: '02 01 07',
  errors: '02 01 00 02 01 00',
  name: SYS_NAME as string | Buffer,
  value: '05 00' as string | Buffer,
  afterVarbind: '',
  afterList: '',
  afterPdu: '',
};

/** A Get of sysName.0, with some of its parts replaced. */
function spelled(changes: Partial<typeof PARTS> = {}, lengthBytes = 0): Buffer {
  const parts = { ...PARTS, ...changes };
  const wrap = (tag: number, ...content: (string | Buffer)[]) => element(tag, content, lengthBytes);
  const list = wrap(0x30, wrap(0x30, parts.name, parts.value), parts.afterVarbind);
  const pdu = wrap(parts.pduTag, parts.id, parts.errors, list, parts.afterList);
  return wrap(0x30, parts.version, parts.community, pdu, parts.afterPdu);
}

function countersAfterDrop(rig: Rig, datagram: Buffer) {
  return rig.moved(DROP_COUNTERS, () => assert.equal(rig.send(datagram), undefined));
}

describe('forms that BER allows', () => {
  test('lengths may take more bytes than they need', async () => {
    const rig = await startRig();
    const expected = rig.send(spelled());
    assert.ok(expected);
    for (const lengthBytes of [1, 2, 3, 4, 8, 126]) {
      const long = (tag: number, digits: string) =>
        element(tag, [digits], lengthBytes).toString('hex');
      const leaves = {
        version: long(2, '01'),
        community: long(4, '7075626c6963'),
        id: long(2, '07'),
        errors: long(2, '00') + long(2, '00'),
        name: long(6, '2b06010201010500'),
        value: long(5, ''),
      };
      assert.deepEqual(rig.send(spelled({}, lengthBytes)), expected);
      assert.deepEqual(rig.send(spelled(leaves)), expected);
      assert.deepEqual(rig.send(spelled(leaves, lengthBytes)), expected);
    }
  });

  test("a request's value may be of any of SNMP's types", async () => {
    const rig = await startRig();
    for (const tag of ['02', '04', '06', '40', '41', '42', '43', '44', '46', '80', '81', '82']) {
      assert.deepEqual(rig.send(spelled({ value: `${tag} 01 01` })), rig.send(spelled()), tag);
    }
  });

  test('integers may be padded', async () => {
    const rig = await startWithOwnObjects();
    const padded = { version: '02 04 00000001', id: '02 06 000000000007' };
    assert.deepEqual(rig.send(spelled(padded)), rig.send(spelled()));
    assert.equal(decodeMessage(rig.send(spelled({ id: '02 05 ffffffff7f' }))!).pdu.id, -129);
    rig.set({ [Own.signed]: raw('INTEGER', 'ffffffffffffffffff7f') });
    rig.set({ [Own.unsigned]: raw('Gauge32', '000000000000000000ffffffff') });
    rig.shows({ [Own.signed]: -129, [Own.unsigned]: 2 ** 32 - 1 });
  });

  test("numbers go out in minimal two's complement", async () => {
    const rig = await startWithOwnObjects();
    const ending = (name: string, oid: string, value: number | bigint, digits: string) => {
      rig.each((board) => board.objects.set(name, value));
      const request = encodeMessage({
        version: 1,
        community: 'public',
        pdu: rig.pdu('get', [oid]),
      });
      assert.deepEqual(rig.send(request)!.subarray(-hex(digits).length), hex(digits));
    };
    ending('ownSigned', Own.signed, -129, '02 02 ff7f');
    ending('ownSigned', Own.signed, -128, '02 01 80');
    ending('ownSigned', Own.signed, 128, '02 02 0080');
    ending('ownSigned', Own.signed, -(2 ** 31), '02 04 80000000');
    ending('ownUnsigned', Own.unsigned, 33000, '42 03 0080e8');
    ending('ownUnsigned', Own.unsigned, 2 ** 32 - 1, '42 05 00ffffffff');
    ending('ownWide', Own.wide, 0n, '46 01 00');
    ending('ownWide', Own.wide, 2n ** 32n, '46 05 0100000000');
    ending('ownWide', Own.wide, 2n ** 64n - 1n, '46 09 00ffffffffffffffff');
  });

  test('a request may be 1472 bytes long, and not one more', async () => {
    const rig = await startRig();
    const sized = (size: number) => {
      const withValue = (bytes: number) => spelled({ value: element(4, [Buffer.alloc(bytes)]) });
      return withValue(size - withValue(300).length + 300);
    };
    assert.equal(sized(DATAGRAM_BYTES).length, DATAGRAM_BYTES);
    assert.deepEqual(rig.send(sized(DATAGRAM_BYTES)), rig.send(spelled()));
    for (const size of [DATAGRAM_BYTES + 1, 9000, 65507]) {
      assert.deepEqual(countersAfterDrop(rig, sized(size)), { snmpInASNParseErrs: 1 });
    }
  });
});

describe('messages that get no reply', () => {
  const good = spelled();
  const MALFORMED: Record<string, Buffer> = {
    'an empty datagram': Buffer.alloc(0),
    'a SET for a SEQUENCE': Buffer.concat([hex('31'), good.subarray(1)]),
    'bytes after the message': Buffer.concat([good, hex('00')]),
    'the indefinite form': Buffer.concat([hex('3080'), good.subarray(2), hex('0000')]),
    'the indefinite form of nothing': spelled({ value: '05 80' }),
    'a length of 2^32 - 1': Buffer.concat([hex('3084ffffffff'), good.subarray(2)]),
    'a length that is right modulo 2^32': Buffer.concat([hex('308501000000'), good.subarray(1)]),
    'the reserved length': Buffer.concat([hex('30ff'), Buffer.alloc(126), good.subarray(1)]),
    'an empty version': spelled({ version: '02 00' }),
    'a version of 2^32 + 2': spelled({ version: '02 05 0100000002' }),
    'a constructed community': spelled({ community: `24 08 ${PUBLIC}` }),
    'an unknown PDU': spelled({ pduTag: 0xa9 }),
    'a primitive PDU': spelled({ pduTag: 0x80 }),
    'an SNMPv1 trap in SNMPv2c': spelled({ pduTag: 0xa4 }),
    'GetBulk in SNMPv1': spelled({ version: '02 01 00', pduTag: 0xa5 }),
    'Counter64 in SNMPv1': spelled({ version: '02 01 00', value: '46 01 00' }),
    'an exception in SNMPv1': spelled({ version: '02 01 00', value: '80 00' }),
    'an empty request-id': spelled({ id: '02 00' }),
    'a request-id of 2^31': spelled({ id: '02 05 0080000000' }),
    'a missing error-index': spelled({ errors: '02 01 00' }),
    'an empty name': spelled({ name: '06 00' }),
    'a name that is a string': spelled({ name: '04 02 2b06' }),
    'a name that ends inside a sub-identifier': spelled({ name: '06 05 2b06010281' }),
    'a sub-identifier with a leading 0x80': spelled({ name: '06 05 2b06018001' }),
    ...Object.fromEntries(
      [4, 5, 8, 9, 12].map((at) => [
        `a leading 0x80 at byte ${at} of a long name`,
        spelled({ name: element(6, ['2b', '01'.repeat(at - 1), '80', '01'.repeat(17 - at)]) }),
      ]),
    ),
    'a sub-identifier of 2^32': spelled({ name: '06 06 2b9080808000' }),
    'a sub-identifier of six bytes': spelled({ name: '06 07 2b818080808000' }),
    '129 sub-identifiers': spelled({ name: element(6, ['2b', '01'.repeat(127)]) }),
    'a varbind with no value': spelled({ value: '' }),
    'a varbind with two values': spelled({ value: '05 00 05 00' }),
    'a value that overruns its varbind': spelled({ value: '04 02', afterVarbind: '05 00' }),
    'a value of an unknown type': spelled({ value: '01 01 ff' }),
    ...Object.fromEntries(
      ['03', '07', '3f', '45', '47', '7f', '83'].map((tag) => [
        `a value with the tag ${tag}`,
        spelled({ value: `${tag} 00` }),
      ]),
    ),
    'a constructed value': spelled({ value: '30 00' }),
    'an empty varbind': spelled({ afterVarbind: '30 00' }),
    'a stray byte in the list': spelled({ afterVarbind: '30' }),
    'an element after the list': spelled({ afterList: '05 00' }),
    'an element after the PDU': spelled({ afterPdu: '05 00' }),
  };

  test('each kind of malformed message counts as one parse error', async () => {
    const rig = await startRig();
    for (const [kind, datagram] of Object.entries(MALFORMED)) {
      assert.equal(rig.send(datagram), undefined, kind);
      assert.deepEqual(countersAfterDrop(rig, datagram), { snmpInASNParseErrs: 1 }, kind);
    }
  });

  test('a message cut short is not completed by what the last one left behind', async () => {
    const rig = await startRig();
    for (let length = 0; length < good.length; length++) {
      assert.ok(rig.send(good));
      assert.equal(rig.send(good.subarray(0, length)), undefined);
    }
    rig.shows({ 'snmpInASNParseErrs.0': good.length });
  });

  test('no length is trusted', async () => {
    const rig = await startRig();
    const lengthsAt = [1, 3, 6, 14, 16, 19, 22, 25, 27, 29, 39];
    for (const at of lengthsAt) {
      for (const length of [good[at] + 1, 0x7f, 0x81, 0x84, 0xfe]) {
        assert.equal(rig.send(Buffer.from(good).fill(length, at, at + 1)), undefined);
      }
    }
    assert.equal(rig.number('snmpInASNParseErrs.0') + rig.number('snmpInBadVersions.0'), 55);
  });

  test('an unknown version is counted', async () => {
    const rig = await startRig();
    for (const version of ['02 01 02', '02 01 04', '02 01 ff', '02 02 0101']) {
      assert.deepEqual(countersAfterDrop(rig, spelled({ version })), { snmpInBadVersions: 1 });
    }
  });

  test('a community must match whole', async () => {
    const rig = await startRig();
    for (const name of ['', 'publi', 'public\0', 'publicx', 'Public', 'publiC', 'p'.repeat(262)]) {
      const community = element(4, [Buffer.from(name)]).toString('hex');
      const moved = countersAfterDrop(rig, spelled({ community }));
      assert.deepEqual(moved, { snmpInBadCommunityNames: 1 });
    }
  });

  test("a manager's own PDUs are counted and not answered", async () => {
    const rig = await startRig();
    const drop = (pduTag: number) => countersAfterDrop(rig, spelled({ pduTag }));
    assert.deepEqual(drop(0xa2), { snmpUnknownPDUHandlers: 1, snmpInGetResponses: 1 });
    assert.deepEqual(drop(0xa6), { snmpUnknownPDUHandlers: 1 });
    assert.deepEqual(drop(0xa7), { snmpUnknownPDUHandlers: 1, snmpInTraps: 1 });
    assert.deepEqual(drop(0xa8), { snmpUnknownPDUHandlers: 1 });
    const fields = ['06 01 2b', '40 04 7f000001', '020100 020100 430100', '30 00'];
    const trap = element(0x30, ['02 01 00', PUBLIC, element(0xa4, fields)]);
    assert.deepEqual(countersAfterDrop(rig, trap), { snmpUnknownPDUHandlers: 1, snmpInTraps: 1 });
  });
});

test('the snmp group counts messages, PDUs, variables and errors', async () => {
  const rig = await startRig();
  const counters = rig.walk('snmp').map(({ oid }) => oid);
  const expectMoved = (expected: Record<string, number>, action: () => unknown) => {
    // The Gets that read the counters count too.
    const idle = rig.moved(counters, () => {});
    const busy = Object.entries(rig.moved(counters, action));
    const net = busy.map(([oid, delta]) => [oid, delta - (idle[oid] ?? 0)]);
    assert.deepEqual(
      Object.fromEntries(net.filter(([, delta]) => delta !== 0)),
      Object.fromEntries(Object.entries(expected).map(([name, delta]) => [rig.oid(name), delta])),
    );
  };
  const answered = { snmpInPkts: 1, snmpOutPkts: 1, snmpOutGetResponses: 1 };
  const v1 = { version: Version.v1 };
  const two = ['sysName.0', 'sysContact.0'];
  expectMoved({ ...answered, snmpInGetRequests: 1, snmpInTotalReqVars: 2 }, () => rig.getAll(two));
  expectMoved({ ...answered, snmpInGetNexts: 1, snmpInTotalReqVars: 2 }, () =>
    rig.ask('getNext', two),
  );
  expectMoved({ ...answered, snmpInTotalReqVars: 6 }, () => rig.bulk(two, 0, 3));
  expectMoved({ ...answered, snmpInGetRequests: 1, snmpOutNoSuchNames: 1 }, () =>
    rig.ask('get', [...two, '1.3'], v1),
  );
  expectMoved({ ...answered, snmpInSetRequests: 1, snmpInTotalSetVars: 2 }, () =>
    rig.set({ 'sysName.0': 'a', 'sysContact.0': 'b' }),
  );
  expectMoved({ ...answered, snmpInSetRequests: 1, snmpOutBadValues: 1 }, () =>
    rig.trySet({ 'sysName.0': 1 }, v1),
  );
  expectMoved({ ...answered, snmpInSetRequests: 1, snmpInBadCommunityUses: 1 }, () =>
    rig.trySet({ 'sysName.0': 'a', 'sysContact.0': 'b' }, { community: 'public' }),
  );
  expectMoved({ snmpInPkts: 1, snmpInASNParseErrs: 1 }, () => rig.send(hex('30')));
  for (const [status, counter] of [
    ['tooBig', 'snmpInTooBigs'],
    ['noSuchName', 'snmpInNoSuchNames'],
    ['badValue', 'snmpInBadValues'],
    ['readOnly', 'snmpInReadOnlys'],
    ['genErr', 'snmpInGenErrs'],
  ] as const) {
    expectMoved({ snmpInPkts: 1, snmpInGetResponses: 1, [counter]: 1 }, () =>
      rig.offer(rig.pdu('response', [], statusNumber(status))),
    );
  }
});
