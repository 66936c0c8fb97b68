/** The values of the user's own objects: as scripts give them, and as the core takes them. */
import { Limit } from '../../host/abi/core.ts';
import { UserError } from '../../host/user-error.ts';
import type { OwnObject } from '../config/index.ts';

/** A `counter64` reads as a bigint, `bytes` as a Uint8Array, and the other numbers as numbers. */
export type ObjectValue = number | bigint | boolean | string | Uint8Array;

const NUMBER_BYTES = 8;
const TruthValue = { true: 1n, false: 2n } as const;

function boundsOf({ type, range }: OwnObject): [bigint, bigint] {
  if (range) return [BigInt(range[0]), BigInt(range[1])];
  if (type === 'integer') return [-(2n ** 31n), 2n ** 31n - 1n];
  return [0n, type === 'counter64' ? 2n ** 64n - 1n : 2n ** 32n - 1n];
}

function refuse({ name }: OwnObject, wanted: string): never {
  throw new UserError(`${name} takes ${wanted}`);
}

function numberOf(object: OwnObject, value: ObjectValue): bigint {
  if (object.type === 'boolean') {
    return typeof value === 'boolean' ? TruthValue[`${value}`] : refuse(object, 'true or false');
  }
  if (object.values) {
    const choices = Object.entries(object.values);
    const chosen = choices.find(([name, number]) => value === name || value === number);
    const listed = choices.map(([name, number]) => `${name} (${number})`).join(', ');
    return chosen ? BigInt(chosen[1]) : refuse(object, `one of ${listed}`);
  }
  const [least, most] = boundsOf(object);
  const whole = typeof value === 'bigint' || Number.isSafeInteger(value);
  const number = whole ? BigInt(value as number | bigint) : undefined;
  if (number !== undefined && number >= least && number <= most) return number;
  return refuse(object, `a whole number from ${least} to ${most}`);
}

/** Throws a UserError for a value that the declaration does not allow. */
export function encodeValue(object: OwnObject, value: ObjectValue): Buffer {
  const { type, maxLength = Limit.valueBytes } = object;
  if (type === 'string' || type === 'bytes') {
    const bytes = typeof value === 'string' || value instanceof Uint8Array;
    if (bytes && Buffer.byteLength(value) <= maxLength) return Buffer.from(value);
    return refuse(object, `up to ${maxLength} bytes`);
  }
  const encoded = Buffer.alloc(NUMBER_BYTES);
  encoded.writeBigUInt64LE(BigInt.asUintN(64, numberOf(object, value)));
  return encoded;
}

export function decodeValue({ type }: OwnObject, encoded: Uint8Array): ObjectValue {
  const bytes = Buffer.from(encoded);
  switch (type) {
    case 'string':
      return bytes.toString();
    case 'bytes':
      return bytes;
    case 'boolean':
      return bytes.readBigInt64LE() === TruthValue.true;
    case 'counter64':
      return bytes.readBigUInt64LE();
    case 'integer':
      return bytes.readInt32LE();
    default:
      return bytes.readUInt32LE();
  }
}

/** Empty, false or zero; where zero is not allowed, the nearest or the first value that is. */
export function initialValue(object: OwnObject): ObjectValue {
  if (object.type === 'string' || object.type === 'bytes') return '';
  if (object.type === 'boolean') return false;
  const named = Object.values(object.values ?? {});
  if (named.length > 0) return named.includes(0) ? 0 : (named[0] as number);
  const [least, most] = boundsOf(object);
  if (least > 0n) return least;
  return most < 0n ? most : 0;
}

/** Reads a value as it is typed in a command. `encodeValue` judges the result. */
export function parseValue(object: OwnObject, text: string): ObjectValue {
  if (object.type === 'string') return text;
  if (object.type === 'bytes') {
    const hex = text.replace(/[\s:]/g, '');
    return /^([0-9a-f]{2})*$/i.test(hex) ? Buffer.from(hex, 'hex') : refuse(object, 'hexadecimal');
  }
  if (text === 'true' || text === 'false') return text === 'true';
  if (!/^-?\d+$/.test(text)) return text;
  return object.type === 'counter64' ? BigInt(text) : Number(text);
}
