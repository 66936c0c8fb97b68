/** What a declared type allows, and how the catalogue puts it. */
import { Limit } from '../../host/abi/core.ts';
import * as declare from '../catalogue/declare.ts';
import type { Bounds, Syntax } from '../catalogue/types.ts';
import { decimalsOf, INT32, type TypeName, UINT32, type ValueDeclaration } from './schema.ts';

export type Typed = Pick<
  ValueDeclaration,
  'name' | 'type' | 'range' | 'values' | 'minLength' | 'maxLength' | 'scale' | 'description'
>;

const BITS_PER_BYTE = 8;
const FLOAT_BYTES = 7;
export const ADDRESS_BYTES = 4;

export function isOctets({ type }: Typed): boolean {
  return type === 'string' || type === 'bytes';
}

/** The fewest and the most bytes. */
export function lengthsOf({ type, values = {}, minLength, maxLength }: Typed): Bounds {
  if (type === 'ipaddress') return [ADDRESS_BYTES, ADDRESS_BYTES];
  if (type === 'bits')
    return [0, Math.floor(Math.max(...Object.values(values)) / BITS_PER_BYTE) + 1];
  return [minLength ?? 0, maxLength ?? Limit.valueBytes];
}

export function hasVaryingLength(typed: Typed): boolean {
  const [least, most] = lengthsOf(typed);
  return isOctets(typed) && least !== most;
}

/** The lowest and the highest of a 32-bit number. */
export function boundsOf({ type, range, values }: Typed): Bounds {
  const named = Object.values(values ?? {});
  if (named.length > 0) return [Math.min(...named), Math.max(...named)];
  if (type === 'lock') return [0, INT32[1]];
  return range ?? (type === 'integer' ? INT32 : UINT32);
}

/** Bit N of a BITS value is two to the power of N. */
export function maskOf(bits: readonly number[]): bigint {
  return bits.reduce((mask, bit) => mask | (1n << BigInt(bit)), 0n);
}

export function syntaxOf(typed: Typed): Syntax {
  const { type, range, values } = typed;
  const decimals = decimalsOf(typed.scale);
  const size = lengthsOf(typed);
  const syntaxes: Record<TypeName, Syntax> = {
    integer: { ...declare.INTEGER, range, enumeration: values, decimals },
    gauge32: { ...declare.GAUGE, range, decimals },
    counter32: declare.COUNTER32,
    counter64: declare.COUNTER64,
    timeticks: declare.TICKS,
    boolean: declare.TRUTH,
    lock: declare.LOCK,
    string: { ...declare.displayString(), size },
    bytes: { ...declare.OCTETS, size },
    bits: { ...declare.OCTETS, size, bits: values },
    ipaddress: declare.IP_ADDRESS,
    oid: declare.OID,
    float: { type: 'Opaque', size: [FLOAT_BYTES, FLOAT_BYTES] },
  };
  return syntaxes[type];
}
