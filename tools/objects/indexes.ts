/** The indexes of the user's tables, and their rows' names as the arcs of an OID (RFC 2578, 7.7). */
import { Limit } from '../../host/abi/core.ts';
import { MAX_INTEGER } from '../catalogue/declare.ts';
import type { Bounds } from '../catalogue/types.ts';
import type { Declarations, TableDeclaration } from './schema.ts';
import { boundsOf, hasVaryingLength, isOctets, lengthsOf, type Typed } from './syntax.ts';

export interface IndexPart extends Typed {
  /** An arc with its length comes before it. */
  readonly isCounted: boolean;
}

export type HiddenIndex = Typed & { readonly column: number };

/** The one built-in object that may index a table of the user's. */
export const IF_INDEX: Typed = { name: 'ifIndex', type: 'integer', range: [1, MAX_INTEGER] };
const MOST_OCTET = 0xff;

/** The OID that the columns lie below. */
export function entryOid({ oid, entry = 1 }: TableDeclaration): string {
  return `${oid}.${entry}`;
}

/** The columns count on from the hidden indexes. */
export function columnNumbers({ columns, index }: TableDeclaration): number[] {
  let previous = index ? index.filter(({ type }) => type).length : 1;
  return columns.map(({ column }) => (previous = column ?? previous + 1));
}

export function hiddenIndexesOf(table: TableDeclaration): HiddenIndex[] {
  if (!table.index) {
    const name = table.name.replace(/Table$/, 'Index');
    const range: [number, number] = [1, table.rows ?? 1];
    return [{ name, type: 'integer', range, column: 1, description: 'The row.' }];
  }
  const taken = new Set([...columnNumbers(table), ...table.index.map(({ column }) => column)]);
  let free = 0;
  const nextFree = (): number => {
    do free++;
    while (taken.has(free));
    return free;
  };
  return table.index.flatMap(({ type, column, ...rest }) =>
    type ? { ...rest, type, column: column ?? nextFree() } : [],
  );
}

/** All that an index may name. */
export function indexCandidates({ tables }: Declarations): Typed[] {
  return [...tables.flatMap((table) => [...hiddenIndexesOf(table), ...table.columns]), IF_INDEX];
}

/** Of a table of numbered rows too. Names that are not declared are left out. */
export function partsOf(table: TableDeclaration, declarations: Declarations): IndexPart[] {
  const candidates = indexCandidates(declarations);
  return (table.index ?? hiddenIndexesOf(table)).flatMap(({ name }, at, all) => {
    const typed = candidates.find((candidate) => candidate.name === name);
    if (!typed) return [];
    const isImplied = table.implied === true && at === all.length - 1;
    return { ...typed, isCounted: hasVaryingLength(typed) && !isImplied };
  });
}

/** Whether each of its bytes is an arc. */
export function isSpelledOut(part: Typed): boolean {
  return isOctets(part) || part.type === 'ipaddress';
}

/** An arc is never negative. */
export function arcBoundsOf(part: Typed): Bounds {
  const [least, most] = boundsOf(part);
  return [Math.max(least, 0), most];
}

/** The fewest and the most arcs that the declarations allow. */
export function arcCounts(parts: readonly IndexPart[]): Bounds {
  const sum = (end: 0 | 1): number =>
    parts.reduce((arcs, part) => {
      return arcs + Number(part.isCounted) + (isSpelledOut(part) ? lengthsOf(part)[end] : 1);
    }, 0);
  return [sum(0), sum(1)];
}

/** Alike for tables whose rows have the same names. */
export function shapeOf(parts: readonly IndexPart[]): string {
  const shape = (part: IndexPart): string => (part.isCounted ? 'counted' : `${lengthsOf(part)}`);
  return parts.map((part) => (isSpelledOut(part) ? shape(part) : 'number')).join(' ');
}

function takeNumber(part: IndexPart, arcs: number[]): number | undefined {
  const [least, most] = arcBoundsOf(part);
  const arc = arcs.shift() ?? -1;
  const isNamed = !part.values || Object.values(part.values).includes(arc);
  return arc >= least && arc <= most && isNamed ? arc : undefined;
}

function takeOctets(part: IndexPart, arcs: number[]): Buffer | undefined {
  const [least, most] = lengthsOf(part);
  const length = part.isCounted ? (arcs.shift() ?? -1) : Math.min(most, arcs.length);
  const octets = arcs.splice(0, length);
  const fits = octets.length === length && length >= least && length <= most;
  return fits && octets.every((arc) => arc <= MOST_OCTET) ? Buffer.from(octets) : undefined;
}

/** The value of each part, or undefined if no row can have these arcs. */
export function decodeIndex(
  parts: readonly IndexPart[],
  index: readonly number[],
): (number | Buffer)[] | undefined {
  const arcs = [...index];
  const values = parts.map((part) => (isSpelledOut(part) ? takeOctets : takeNumber)(part, arcs));
  const fits = arcs.length === 0 && index.length > 0 && index.length <= Limit.arcs;
  return fits && values.every((value) => value !== undefined) ? values : undefined;
}

/** For a message: what the arcs must be. */
export function indexWords(parts: readonly IndexPart[]): string {
  const words = (part: IndexPart): string => {
    if (!isSpelledOut(part)) return `a number from ${arcBoundsOf(part).join(' to ')}`;
    const bytes = `${[...new Set(lengthsOf(part))].join(' to ')} bytes`;
    return part.isCounted ? `a length, and ${bytes}` : bytes;
  };
  return parts.map((part) => `${part.name} (${words(part)})`).join(', then ');
}
