/** The values of the user's own objects: as scripts give them, and as the core takes them. */
import { isIPv4 } from 'node:net';
import { Limit } from '../../host/abi/core.ts';
import { addressNumber, addressText } from '../../lib/addresses.ts';
import { UserError } from '../../lib/user-error.ts';
import { arcBytes, arcsIn } from '../../sim/agent/rows.ts';
import { arcsOf, isOid } from '../catalogue/oid.ts';
import { Truth } from '../catalogue/values.ts';
import { respellOid } from '../input/fields.ts';
import { decimalsOf } from './schema.ts';
import { boundsOf, isOctets, lengthsOf, type Typed } from './syntax.ts';

/**
 * A `counter64` reads as a bigint, `bytes` as a Uint8Array, and the other numbers as numbers. An
 * `oid` and an `ipaddress` are dotted text, and `bits` are their names with spaces between them.
 */
export type ObjectValue = number | bigint | boolean | string | Uint8Array;

const NUMBER_BYTES = 8;
const FIRST_BIT = 0x80;
const MOST_COUNTER64 = 2n ** 64n - 1n;

function refuse({ name }: Typed, wanted: string): never {
  throw new UserError(`${name} takes ${wanted}`);
}

function listed(values: Readonly<Record<string, number>>): string {
  return Object.entries(values)
    .map(([name, number]) => `${name} (${number})`)
    .join(', ');
}

function wholeNumberOf(object: Typed, value: ObjectValue): bigint {
  if (object.values) {
    const chosen = Object.entries(object.values).find((choice) =>
      choice.some((it) => it === value),
    );
    return chosen ? BigInt(chosen[1]) : refuse(object, `one of ${listed(object.values)}`);
  }
  const [least, most] = object.type === 'counter64' ? [0, MOST_COUNTER64] : boundsOf(object);
  const whole = typeof value === 'bigint' || Number.isSafeInteger(value);
  const number = whole ? BigInt(value as number | bigint) : undefined;
  if (number !== undefined && number >= least && number <= most) return number;
  return refuse(object, `a whole number from ${least} to ${most}`);
}

function numberOf(object: Typed, value: ObjectValue): number | bigint {
  if (object.type === 'boolean') {
    if (typeof value !== 'boolean') refuse(object, 'true or false');
    return value ? Truth.yes : Truth.no;
  }
  if (object.type === 'ipaddress') {
    const isAddress = typeof value === 'string' && isIPv4(value);
    return isAddress ? addressNumber(value) : refuse(object, 'an address such as 192.0.2.1');
  }
  if (object.type !== 'float') return wholeNumberOf(object, value);
  if (typeof value !== 'number') refuse(object, 'a number');
  return new Uint32Array(Float32Array.of(value).buffer)[0] ?? 0;
}

function encodeOctets(object: Typed, value: ObjectValue): Buffer {
  const [least, most] = lengthsOf(object);
  const bytes =
    typeof value === 'string' || value instanceof Uint8Array ? Buffer.from(value) : undefined;
  if (bytes && bytes.length >= least && bytes.length <= most) return bytes;
  return refuse(object, least > 0 ? `${least} to ${most} bytes` : `up to ${most} bytes`);
}

/** The numbers of the bits that are set. */
function bitsIn(bytes: Uint8Array): number[] {
  const all = Array.from({ length: bytes.length * 8 }, (_, bit) => bit);
  return all.filter((bit) => (bytes[bit >> 3] ?? 0) & (FIRST_BIT >> (bit & 7)));
}

function encodeBits(object: Typed, value: ObjectValue): Buffer {
  const named = Object.entries(object.values ?? {});
  const words = value instanceof Uint8Array ? bitsIn(value) : (`${value}`.match(/[^\s,]+/g) ?? []);
  const bytes = Buffer.alloc(lengthsOf(object)[1]);
  for (const word of words) {
    const [, bit] = named.find((choice) => choice.some((it) => `${it}` === `${word}`)) ?? [];
    if (bit === undefined) refuse(object, `any of ${listed(object.values ?? {})}`);
    bytes[bit >> 3] = (bytes[bit >> 3] ?? 0) | (FIRST_BIT >> (bit & 7));
  }
  return bytes;
}

function encodeArcs(object: Typed, value: ObjectValue): Buffer {
  const dotted = respellOid(`${value}`);
  if (isOid(dotted) && arcsOf(dotted).length <= Limit.arcs) return arcBytes(arcsOf(dotted));
  return refuse(object, `a numeric OID of up to ${Limit.arcs} numbers`);
}

/** Throws a UserError for a value that the declaration does not allow. */
export function encodeValue(object: Typed, value: ObjectValue): Buffer {
  if (isOctets(object)) return encodeOctets(object, value);
  if (object.type === 'bits') return encodeBits(object, value);
  if (object.type === 'oid') return encodeArcs(object, value);
  const encoded = Buffer.alloc(NUMBER_BYTES);
  encoded.writeBigUInt64LE(BigInt.asUintN(64, BigInt(numberOf(object, value))));
  return encoded;
}

/** Its name, or else the number itself. */
export function labelOf({ values = {} }: Typed, number: number): string {
  return Object.keys(values).find((label) => values[label] === number) ?? `${number}`;
}

export function decodeValue(object: Typed, encoded: Uint8Array): ObjectValue {
  const bytes = Buffer.from(encoded);
  switch (object.type) {
    case 'string':
      return bytes.toString();
    case 'bytes':
      return bytes;
    case 'bits':
      return bitsIn(bytes)
        .map((bit) => labelOf(object, bit))
        .join(' ');
    case 'oid':
      return arcsIn(bytes).join('.');
    case 'ipaddress':
      return addressText(bytes.readUInt32LE());
    case 'float':
      return bytes.readFloatLE();
    case 'boolean':
      return bytes.readInt32LE() === Truth.yes;
    case 'counter64':
      return bytes.readBigUInt64LE();
    case 'integer':
      return bytes.readInt32LE();
    default:
      return bytes.readUInt32LE();
  }
}

/** What `decodeIndex` gave, as the value of the column that shows it. */
export function valueOfPart({ type }: Typed, part: number | Buffer): ObjectValue {
  return type === 'ipaddress' && typeof part !== 'number' ? part.join('.') : part;
}

/** Empty, false or zero; where zero is not allowed, the nearest or the first value that is. */
export function initialValue(object: Typed): ObjectValue {
  const { type, minLength = 0 } = object;
  if (isOctets(object)) return (type === 'string' ? ' ' : '\0').repeat(minLength);
  const blanks: Partial<Record<string, ObjectValue>> = {
    boolean: false,
    bits: '',
    oid: '0.0',
    ipaddress: '0.0.0.0',
  };
  const blank = blanks[type];
  if (blank !== undefined) return blank;
  const named = Object.values(object.values ?? {});
  if (named.length > 0) return named.includes(0) ? 0 : (named[0] as number);
  const [least, most] = boundsOf(object);
  return Math.min(Math.max(least, 0), most);
}

function parseNumber({ type, scale }: Typed, text: string): ObjectValue {
  if (/^-?\d+$/.test(text)) return type === 'counter64' ? BigInt(text) : Number(text);
  if (type === 'float') return text !== '' && Number.isFinite(Number(text)) ? Number(text) : text;
  // With a point it is as managers show it.
  return /^-?\d*\.\d+$/.test(text) ? Number(`${text}e${decimalsOf(scale)}`) : text;
}

/** Reads a value as it is typed in a command. `encodeValue` judges the result. */
export function parseValue(object: Typed, text: string): ObjectValue {
  const hex = text.replace(/^0x|[\s:]/gi, '');
  const bytes = /^([0-9a-f]{2})*$/i.test(hex) ? Buffer.from(hex, 'hex') : undefined;
  if (object.type === 'bytes') return bytes ?? refuse(object, 'hexadecimal');
  if (object.type === 'bits') return bytes && /^0x/i.test(text) ? bytes : text;
  if (['string', 'oid', 'ipaddress'].includes(object.type)) return text;
  if (object.type === 'boolean' && /^(true|false)$/.test(text)) return text === 'true';
  return parseNumber(object, text);
}
