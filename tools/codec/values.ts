/** The values that a varbind can carry. */
import assert from 'node:assert/strict';
import * as asn1 from 'asn1js';
import { type Block, contentOf, hex, integerBlock, parse, parseFirst } from './ber.ts';
import { primitive, Tag, tagOf } from './ber.ts';

const TAGS = {
  INTEGER: Tag.integer,
  'OCTET STRING': Tag.octets,
  NULL: Tag.null,
  OID: Tag.oid,
  IpAddress: Tag.ipAddress,
  Counter32: Tag.counter32,
  Gauge32: Tag.gauge32,
  TimeTicks: Tag.timeTicks,
  Opaque: Tag.opaque,
  Counter64: Tag.counter64,
  noSuchObject: Tag.noSuchObject,
  noSuchInstance: Tag.noSuchInstance,
  endOfMibView: Tag.endOfMibView,
} as const;
export type TypeName = keyof typeof TAGS;
const TYPES = new Map(Object.entries(TAGS).map(([name, tag]) => [tag as number, name as TypeName]));

/** In an OID, the bit that says that the arc goes on. */
const MORE = 0x80;

const RANGES: Partial<Record<TypeName, [bigint, bigint]>> = {
  INTEGER: [-(2n ** 31n), 2n ** 31n],
  Counter32: [0n, 2n ** 32n],
  Gauge32: [0n, 2n ** 32n],
  TimeTicks: [0n, 2n ** 32n],
  Counter64: [0n, 2n ** 64n],
};

/** An OID is dotted text; NULL and the exceptions are their own names. */
export type Plain = number | bigint | string | Buffer;

export interface Value {
  readonly type: TypeName;
  readonly value: Plain;
  /** Sent as the content in place of the value's own encoding. */
  readonly content?: Uint8Array;
}

export const NULL: Value = { type: 'NULL', value: 'NULL' };
export const integer = (value: number | bigint): Value => ({ type: 'INTEGER', value });
export const gauge = (value: number | bigint): Value => ({ type: 'Gauge32', value });
export const objectId = (value: string): Value => ({ type: 'OID', value });

export function octets(value: string | Uint8Array): Value {
  return { type: 'OCTET STRING', value: Buffer.from(value) };
}

export function raw(type: TypeName, digits: string): Value {
  return { type, value: digits, content: hex(digits) };
}

export function isException({ type }: Value): boolean {
  return TAGS[type] >= Tag.noSuchObject;
}

export function blockOf({ type, value, content }: Value): Block {
  if (content) return primitive(TAGS[type], content);
  if (type === 'OID') return new asn1.ObjectIdentifier({ value: value as string });
  if (Buffer.isBuffer(value)) return primitive(TAGS[type], value);
  if (typeof value === 'string') return primitive(TAGS[type], new Uint8Array());
  return primitive(TAGS[type], integerBlock(value).valueBlock.valueHexView);
}

function signedIn(content: Buffer): bigint {
  return BigInt.asIntN(content.length * 8, BigInt(`0x0${content.toString('hex')}`));
}

function numberIn(type: TypeName, content: Buffer, [min, end]: [bigint, bigint]): number | bigint {
  const number = signedIn(content);
  assert.ok(content.length > 0, `${type} is empty`);
  const padded = content.length > 1 && BigInt.asIntN(content.length * 8 - 8, number) === number;
  assert.ok(!padded, `${type} ${number} is not in its shortest form`);
  assert.ok(number >= min && number < end, `${type} ${number} is out of range`);
  return type === 'Counter64' ? number : Number(number);
}

export function typeOf(block: Block): TypeName {
  return TYPES.get(tagOf(block)) ?? assert.fail('a value has a tag that SNMP does not know');
}

/** Every number must be minimal, and within its type's range. */
export function valueOf(block: Block): Value {
  const type = typeOf(block);
  const content = contentOf(block);
  if (type === 'OID') {
    const padded = content.some((byte, at) => byte === MORE && (content[at - 1] ?? 0) < MORE);
    assert.ok(!padded, 'an arc is not in its shortest form');
    return objectId((block as asn1.ObjectIdentifier).getValue());
  }
  const range = RANGES[type];
  if (range) return { type, value: numberIn(type, content, range) };
  if (type !== 'NULL' && TAGS[type] < Tag.noSuchObject) return { type, value: content };
  assert.equal(content.length, 0);
  return { type, value: type };
}

/** Other makers pad numbers, leave out the zero before a large one, and use types of their own. */
function lenientValueOf(block: Block): Value {
  const type = TYPES.get(tagOf(block)) ?? 'NULL';
  if (type === 'OID') return objectId((block as asn1.ObjectIdentifier).getValue());
  if (type === 'NULL' || TAGS[type] >= Tag.noSuchObject) return { type, value: type };
  const content = contentOf(block);
  if (!RANGES[type]) return { type, value: content };
  if (content.length === 0) return NULL;
  if (type === 'INTEGER') return integer(Number(signedIn(content)));
  if (type !== 'Counter64') return { type, value: Number(BigInt.asUintN(32, signedIn(content))) };
  return { type, value: BigInt.asUintN(64, BigInt(`0x${content.toString('hex')}`)) };
}

export interface Reading {
  parse(bytes: Uint8Array): Block;
  valueOf(block: Block): Value;
}

/** For dot3's own agent. */
export const STRICT: Reading = { parse, valueOf };
/** For whatever `snmpwalk` can read. */
export const LENIENT: Reading = { parse: parseFirst, valueOf: lenientValueOf };

export function plainOf<Result extends Plain>(
  block: Block,
  type: TypeName,
  reading = STRICT,
): Result {
  const decoded = reading.valueOf(block);
  assert.equal(decoded.type, type);
  return decoded.value as Result;
}

export const integerOf = (block: Block, reading = STRICT): number =>
  plainOf(block, 'INTEGER', reading);
export const octetsOf = (block: Block): Buffer => plainOf(block, 'OCTET STRING');
