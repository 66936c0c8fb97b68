/** SNMP messages on asn1js, which shares nothing with the core's BER. */
import assert from 'node:assert/strict';
import * as asn1 from 'asn1js';

export const Version = { v1: 0, v2c: 1, v3: 3 } as const;
export const DATAGRAM_BYTES = 1472;

/** By their context tags (RFC 3416, section 3). */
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

const TAGS = {
  INTEGER: 0x02,
  'OCTET STRING': 0x04,
  NULL: 0x05,
  OID: 0x06,
  IpAddress: 0x40,
  Counter32: 0x41,
  Gauge32: 0x42,
  TimeTicks: 0x43,
  Opaque: 0x44,
  Counter64: 0x46,
  noSuchObject: 0x80,
  noSuchInstance: 0x81,
  endOfMibView: 0x82,
} as const;
export type TypeName = keyof typeof TAGS;
const TYPES = new Map(Object.entries(TAGS).map(([name, tag]) => [tag as number, name as TypeName]));
const CONTEXT_CLASS = 3;

/** An OID is dotted text; NULL and the exceptions are their own names. */
export type Plain = number | bigint | string | Buffer;
export interface Value {
  readonly type: TypeName;
  readonly value: Plain;
  /** Sent as the content in place of the value's own encoding. */
  readonly content?: Uint8Array;
}
export interface Varbind extends Value {
  readonly oid: string;
}

export const NULL: Value = { type: 'NULL', value: 'NULL' };
export const integer = (value: number | bigint): Value => ({ type: 'INTEGER', value });
export const gauge = (value: number | bigint): Value => ({ type: 'Gauge32', value });
export const objectId = (value: string): Value => ({ type: 'OID', value });
export const octets = (value: string | Uint8Array): Value => ({
  type: 'OCTET STRING',
  value: Buffer.from(value),
});
export const hex = (digits: string) => Buffer.from(digits.replaceAll(' ', ''), 'hex');
export const raw = (type: TypeName, digits: string): Value => ({
  type,
  value: digits,
  content: hex(digits),
});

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

export const statusOf = (pdu: Pdu) => STATUSES[pdu.errorStatus];
export const statusNumber = (status: Status) => STATUSES.indexOf(status);

export type Block = asn1.BaseBlock;
export const sequence = (...value: Block[]) => new asn1.Sequence({ value });
export const bytesOf = (block: Block) => Buffer.from(block.toBER());
export const integerBlock = (value: number | bigint) => asn1.Integer.fromBigInt(BigInt(value));

function primitive(tag: number, content: Uint8Array): Block {
  const idBlock = { tagClass: (tag >> 6) + 1, tagNumber: tag & 0x1f };
  return new asn1.Primitive({ idBlock, valueHex: content });
}

export function blockOf({ type, value, content }: Value): Block {
  if (content) return primitive(TAGS[type], content);
  if (type === 'OID') return new asn1.ObjectIdentifier({ value: value as string });
  if (Buffer.isBuffer(value)) return primitive(TAGS[type], value);
  if (typeof value === 'string') return primitive(TAGS[type], new Uint8Array());
  return primitive(TAGS[type], integerBlock(value).valueBlock.valueHexView);
}

export function varbindBlock(varbind: Varbind): Block {
  return sequence(blockOf(objectId(varbind.oid)), blockOf(varbind));
}

export function pduBlock({ type, id, errorStatus, errorIndex, varbinds }: Pdu): Block {
  return new asn1.Constructed({
    idBlock: { tagClass: CONTEXT_CLASS, tagNumber: PDU_TYPES.indexOf(type) },
    value: [
      ...[id, errorStatus, errorIndex].map(integerBlock),
      sequence(...varbinds.map(varbindBlock)),
    ],
  });
}

export function encodeMessage({ version, community, pdu }: Message): Buffer {
  return bytesOf(sequence(integerBlock(version), blockOf(octets(community)), pduBlock(pdu)));
}

export function parse(bytes: Uint8Array): Block {
  const { offset, result } = asn1.fromBER(bytes);
  assert.equal(offset, bytes.length, `not one BER element: ${result.error}`);
  return result;
}

export function childrenOf(block: Block, count?: number): Block[] {
  assert.ok(block.idBlock.isConstructed && !block.lenBlock.isIndefiniteForm);
  const children = (block as asn1.Constructed).valueBlock.value;
  if (count !== undefined) assert.equal(children.length, count);
  return children;
}

export function contentOf(block: Block): Buffer {
  const whole = block.valueBeforeDecodeView;
  return Buffer.from(whole.subarray(whole.length - block.lenBlock.length));
}

const RANGES: Partial<Record<TypeName, [bigint, bigint]>> = {
  INTEGER: [-(2n ** 31n), 2n ** 31n],
  Counter32: [0n, 2n ** 32n],
  Gauge32: [0n, 2n ** 32n],
  TimeTicks: [0n, 2n ** 32n],
  Counter64: [0n, 2n ** 64n],
};

function numberIn(type: TypeName, content: Buffer, [min, end]: [bigint, bigint]) {
  const number = BigInt.asIntN(content.length * 8, BigInt(`0x${content.toString('hex')}`));
  const padded = content.length > 1 && BigInt.asIntN(content.length * 8 - 8, number) === number;
  assert.ok(!padded, `${type} ${number} is not in its shortest form`);
  assert.ok(number >= min && number < end, `${type} ${number} is out of range`);
  return type === 'Counter64' ? number : Number(number);
}

/** Every number that the agent sends must be minimal, and within its type's range. */
export function valueOf(block: Block): Value {
  const type = TYPES.get(block.valueBeforeDecodeView[0]);
  assert.ok(type, 'a value has a tag that SNMP does not know');
  const content = contentOf(block);
  if (type === 'OID') {
    const padded = content.some((byte, at) => byte === 0x80 && !(content[at - 1] >= 0x80));
    assert.ok(!padded, 'an arc is not in its shortest form');
    return objectId((block as asn1.ObjectIdentifier).getValue());
  }
  const range = RANGES[type];
  if (range) return { type, value: numberIn(type, content, range) };
  if (type !== 'NULL' && TAGS[type] < TAGS.noSuchObject) return { type, value: content };
  assert.equal(content.length, 0);
  return { type, value: type };
}

export function plainOf<Result extends Plain>(block: Block, type: TypeName): Result {
  const decoded = valueOf(block);
  assert.equal(decoded.type, type);
  return decoded.value as Result;
}

export const integerOf = (block: Block) => plainOf<number>(block, 'INTEGER');
export const octetsOf = (block: Block) => plainOf<Buffer>(block, 'OCTET STRING');

/** An error's varbinds are the request's own, which may be malformed on purpose. */
function varbindsOf(list: Block, echoed = false): Varbind[] {
  return childrenOf(list).map((varbind) => {
    const [name, value] = childrenOf(varbind, 2);
    const oid = plainOf<string>(name, 'OID');
    try {
      return { oid, ...valueOf(value) };
    } catch (error) {
      if (!echoed) throw error;
      const type = TYPES.get(value.valueBeforeDecodeView[0]) as TypeName;
      return { oid, ...raw(type, contentOf(value).toString('hex')) };
    }
  });
}

export function pduOf(block: Block, echoed = false): Pdu {
  assert.equal(block.idBlock.tagClass, CONTEXT_CLASS);
  const fields = childrenOf(block, 4);
  const [id, errorStatus, errorIndex] = fields.slice(0, 3).map(integerOf);
  const varbinds = varbindsOf(fields[3], echoed || errorStatus !== 0);
  return { type: PDU_TYPES[block.idBlock.tagNumber], id, errorStatus, errorIndex, varbinds };
}

export function decodeMessage(bytes: Uint8Array, echoed = false): Message {
  const [version, community, pdu] = childrenOf(parse(bytes), 3);
  return {
    version: integerOf(version),
    community: octetsOf(community).toString(),
    pdu: pduOf(pdu, echoed),
  };
}

export function decodeTrapV1(bytes: Uint8Array): TrapV1 {
  const [version, community, pdu] = childrenOf(parse(bytes), 3);
  assert.equal(integerOf(version), Version.v1);
  assert.equal(PDU_TYPES[pdu.idBlock.tagNumber], 'trapV1');
  const [enterprise, address, generic, specific, timeStamp, list] = childrenOf(pdu, 6);
  return {
    community: octetsOf(community).toString(),
    enterprise: plainOf<string>(enterprise, 'OID'),
    agentAddress: plainOf<Buffer>(address, 'IpAddress').join('.'),
    generic: integerOf(generic),
    specific: integerOf(specific),
    timeStamp: plainOf<number>(timeStamp, 'TimeTicks'),
    varbinds: varbindsOf(list),
  };
}

/** Spells an element out, for forms that no encoder would choose. Strings are hexadecimal. */
export function element(tag: number, parts: (Uint8Array | string)[], lengthBytes = 0): Buffer {
  const content = Buffer.concat(parts.map((part) => (typeof part === 'string' ? hex(part) : part)));
  const count = lengthBytes || (content.length < 0x80 ? 0 : 2);
  if (count === 0) return Buffer.concat([Buffer.of(tag, content.length), content]);
  const length = hex(content.length.toString(16).padStart(count * 2, '0'));
  return Buffer.concat([Buffer.of(tag, 0x80 | count), length, content]);
}
