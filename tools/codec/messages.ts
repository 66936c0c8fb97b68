/** PDUs, and the messages of SNMPv1 and v2c. */
import assert from 'node:assert/strict';
import { type Block, bytesOf, childrenOf, constructed, contentOf, fieldsOf } from './ber.ts';
import { integerBlock, parse, sequence, Tag, tagOf } from './ber.ts';
import { blockOf, integerOf, NULL, objectId, octets, octetsOf, plainOf } from './values.ts';
import { LENIENT, raw, STRICT, typeOf, type Value } from './values.ts';

export const Version = { v1: 0, v2c: 1, v3: 3 } as const;
export const DATAGRAM_BYTES = 1472;

/** In the order of their tags (RFC 3416, section 3). */
// prettier-ignore
const PDU_TYPES = [
  'get', 'getNext', 'response', 'set', 'trapV1', 'getBulk', 'inform', 'trap', 'report',
] as const;
// prettier-ignore
const STATUSES = [
  'noError', 'tooBig', 'noSuchName', 'badValue', 'readOnly', 'genErr', 'noAccess', 'wrongType',
  'wrongLength', 'wrongEncoding', 'wrongValue', 'noCreation', 'inconsistentValue',
  'resourceUnavailable', 'commitFailed', 'undoFailed', 'authorizationError', 'notWritable',
  'inconsistentName',
] as const;
export type PduType = (typeof PDU_TYPES)[number];
export type Status = (typeof STATUSES)[number];

export interface Varbind extends Value {
  readonly oid: string;
}

export interface Pdu {
  readonly type: PduType;
  readonly id: number;
  /** In a GetBulk: non-repeaters and max-repetitions. */
  readonly errorStatus: number;
  readonly errorIndex: number;
  readonly varbinds: readonly Varbind[];
}

export interface Message {
  readonly version: number;
  readonly community: string;
  readonly pdu: Pdu;
}

export interface TrapV1 {
  readonly community: string;
  readonly enterprise: string;
  readonly agentAddress: string;
  readonly generic: number;
  readonly specific: number;
  readonly timeStamp: number;
  readonly varbinds: readonly Varbind[];
}

export const statusOf = (pdu: Pdu): Status | undefined => STATUSES[pdu.errorStatus];
export const statusNumber = (status: Status): number => STATUSES.indexOf(status);

/** A string stands for a name whose value is NULL. */
export function requestPdu(
  type: PduType,
  items: readonly (string | Varbind)[],
  { id = 1, repetitions = 0 } = {},
): Pdu {
  const varbinds = items.map((item) => (typeof item === 'string' ? { oid: item, ...NULL } : item));
  return { type, id, errorStatus: 0, errorIndex: repetitions, varbinds };
}

export function varbindBlock(varbind: Varbind): Block {
  return sequence(blockOf(objectId(varbind.oid)), blockOf(varbind));
}

export function pduBlock({ type, id, errorStatus, errorIndex, varbinds }: Pdu): Block {
  const numbers = [id, errorStatus, errorIndex].map(integerBlock);
  return constructed(Tag[type], ...numbers, sequence(...varbinds.map(varbindBlock)));
}

export function encodeMessage({ version, community, pdu }: Message): Buffer {
  return bytesOf(sequence(integerBlock(version), blockOf(octets(community)), pduBlock(pdu)));
}

export function v2cMessage(community: string, pdu: Pdu): Buffer {
  return encodeMessage({ version: Version.v2c, community, pdu });
}

/** An error's varbinds are the request's own, which may be malformed on purpose. */
function varbindsOf(list: Block, echoed = false, reading = STRICT): Varbind[] {
  return childrenOf(list).map((varbind) => {
    const { name, value } = fieldsOf(varbind, 'name', 'value');
    const oid = plainOf<string>(name, 'OID', reading);
    try {
      return { oid, ...reading.valueOf(value) };
    } catch (error) {
      if (!echoed) throw error;
      return { oid, ...raw(typeOf(value), contentOf(value).toString('hex')) };
    }
  });
}

export function pduOf(block: Block, echoed = false, reading = STRICT): Pdu {
  const type = PDU_TYPES[tagOf(block) - Tag.get] ?? assert.fail('not a PDU');
  const { id, status, index, list } = fieldsOf(block, 'id', 'status', 'index', 'list');
  const errorStatus = integerOf(status, reading);
  const varbinds = varbindsOf(list, echoed || errorStatus !== 0, reading);
  const errorIndex = integerOf(index, reading);
  return { type, id: integerOf(id, reading), errorStatus, errorIndex, varbinds };
}

export function decodeMessage(bytes: Uint8Array, echoed = false, reading = STRICT): Message {
  const { version, community, pdu } = fieldsOf(reading.parse(bytes), 'version', 'community', 'pdu');
  return {
    version: integerOf(version, reading),
    community: octetsOf(community).toString(),
    pdu: pduOf(pdu, echoed, reading),
  };
}

/** Of another's manager. snmp_exporter gives a request-id four bytes, even when three would do. */
export function decodeRequest(bytes: Uint8Array): Message {
  return decodeMessage(bytes, false, LENIENT);
}

export function decodeTrapV1(bytes: Uint8Array): TrapV1 {
  const { version, community, pdu } = fieldsOf(parse(bytes), 'version', 'community', 'pdu');
  assert.deepEqual([integerOf(version), tagOf(pdu)], [Version.v1, Tag.trapV1]);
  const trap = fieldsOf(pdu, 'enterprise', 'address', 'generic', 'specific', 'timeStamp', 'list');
  return {
    community: octetsOf(community).toString(),
    enterprise: plainOf<string>(trap.enterprise, 'OID'),
    agentAddress: plainOf<Buffer>(trap.address, 'IpAddress').join('.'),
    generic: integerOf(trap.generic),
    specific: integerOf(trap.specific),
    timeStamp: plainOf<number>(trap.timeStamp, 'TimeTicks'),
    varbinds: varbindsOf(trap.list),
  };
}
