/** What makes the declaration of one scalar, column or index unfit. */
import { Limit } from '../../host/abi/core.ts';
import { encodeOid, resolveOid } from '../catalogue/oid.ts';
import type { Fault } from '../input/problems.ts';
import { INT32, ObjectLimit, UINT32, type ValueDeclaration } from './schema.ts';
import { isOctets, lengthsOf, type Typed } from './syntax.ts';

const ONLY_WRITABLE = 'applies only with "access": "write"';
/** A tag, a mark, two lengths and a scalar's .0. */
const ENTRY_BYTES = 5;
const MOST_NUMBER_BYTES = 8;

export function isCounter({ type }: Pick<Typed, 'type'>): boolean {
  return type === 'counter32' || type === 'counter64';
}

export function* valueFaults(value: ValueDeclaration): Generator<Fault> {
  const { type, access, checked, stored, scale, values } = value;
  if (access === 'write' && isCounter(value))
    yield ['access', 'a counter cannot be written; use gauge32'];
  if (checked && access !== 'write') yield ['checked', ONLY_WRITABLE];
  if (stored && access !== 'write') yield ['stored', ONLY_WRITABLE];
  else if (stored && type === 'lock') yield ['stored', 'does not apply to a lock'];
  if (scale !== undefined && (values || !isRanged(value)))
    yield ['scale', 'applies only to integer and gauge32, without values'];
  yield* syntaxFaults(value);
}

export function* syntaxFaults(value: Typed): Generator<Fault> {
  const { type, range, values } = value;
  for (const key of ['minLength', 'maxLength'] as const) {
    if (value[key] !== undefined && !isOctets(value))
      yield [key, 'applies only to string and bytes'];
  }
  const [least, most] = lengthsOf(value);
  if (isOctets(value) && least > most) yield ['minLength', 'is more than maxLength'];
  if (range) yield* rangeFaults(range, value);
  if (type === 'bits' && !values) yield ['values', 'is missing; name the bits, as in { "hot": 0 }'];
  else if (values && type !== 'integer' && type !== 'bits')
    yield ['values', 'applies only to integer and bits'];
  else if (values) yield* labelFaults(Object.values(values), type === 'bits');
}

function isRanged({ type }: Typed): boolean {
  return type === 'integer' || type === 'gauge32';
}

function* rangeFaults(
  [lowest, highest]: readonly [number, number],
  value: Typed,
): Generator<Fault> {
  const [min, max] = value.type === 'integer' ? INT32 : UINT32;
  if (!isRanged(value))
    yield ['range', 'applies only to integer and gauge32; string and bytes take maxLength'];
  else if (value.values)
    yield ['range', 'cannot go with values, which already list what is allowed'];
  else if (lowest > highest) yield ['range', 'must be [lowest, highest], in that order'];
  else if (lowest < min || highest > max)
    yield ['range', `must lie within ${min} to ${max} for ${value.type}`];
}

function* labelFaults(numbers: readonly number[], areBits: boolean): Generator<Fault> {
  if (numbers.length === 0)
    yield ['values', 'is empty; list the values, as in { "off": 1, "on": 2 }'];
  if (numbers.length > ObjectLimit.values)
    yield ['values', `has ${numbers.length} values; the limit is ${ObjectLimit.values}`];
  else if (new Set(numbers).size < numbers.length) yield ['values', 'gives one number two names'];
  else if (areBits && numbers.some((bit) => bit < 0 || bit >= ObjectLimit.bits))
    yield ['values', `must number the bits from 0 to ${ObjectLimit.bits - 1}`];
}

/** What a scalar's entry can take of the state record. */
export function mostStoredBytes(scalar: Typed & { oid: string }, enterprise: string): number {
  const name = encodeOid(resolveOid(scalar.oid, enterprise)).length;
  if (scalar.type === 'oid') return ENTRY_BYTES + name + Limit.arcs;
  return ENTRY_BYTES + name + (isOctets(scalar) ? lengthsOf(scalar)[1] : MOST_NUMBER_BYTES);
}
