/** A MIB's types, as a declaration has them. */
import { Limit } from '../../host/abi/core.ts';
import type { Bounds } from '../catalogue/types.ts';
import { INT32, ObjectLimit, type TypeName, UINT32 } from '../objects/schema.ts';
import type { Typed } from '../objects/syntax.ts';
import type { Conversion } from './conversion.ts';
import { type Label, labelsIn, type Note } from './labels.ts';
import { type Library, Undefined, Unfit } from './library.ts';
import type { Definition, TypeText } from './parse.ts';

export type Syntax = Omit<Typed, 'name' | 'description'>;

/** What refines an object's type, and what is needed to declare that. */
interface Refined extends Omit<TypeText, 'name'> {
  readonly note: Note;
  readonly onGaps: () => void;
  readonly valuesOf: (labels: readonly Label[]) => Record<string, number>;
}

const BASE_TYPES = new Map<string, TypeName | undefined>([
  ['TruthValue', 'boolean'],
  ['TestAndIncr', 'lock'],
  ['INTEGER', 'integer'],
  ['Integer32', 'integer'],
  ['Gauge', 'gauge32'],
  ['Gauge32', 'gauge32'],
  ['Unsigned32', 'gauge32'],
  ['Counter', 'counter32'],
  ['Counter32', 'counter32'],
  ['Counter64', 'counter64'],
  ['TimeTicks', 'timeticks'],
  ['IpAddress', 'ipaddress'],
  ['NetworkAddress', 'ipaddress'],
  ['OBJECT IDENTIFIER', 'oid'],
  ['OCTET STRING', 'bytes'],
  ['BITS', 'bits'],
  ['BIT STRING', undefined],
  ['Opaque', undefined],
]);
const MOST_TYPE_DEPTH = 16;
const TEXT_HINT = /^\d*[at]$/;

/** From the object's own to the base type. */
function typeChain({ name, syntax, module }: Definition, library: Library): TypeText[] {
  if (!syntax) throw new Undefined(`${name} has no SYNTAX`);
  const chain = [syntax];
  for (let [type, home] = [syntax, module]; !BASE_TYPES.has(type.name); chain.push(type)) {
    if (chain.length > MOST_TYPE_DEPTH)
      throw new Undefined(`the type ${syntax.name} leads in a circle`);
    [type, home] = library.type(type.name, home);
  }
  return chain;
}

function numberIn(word: string, [least, most]: Bounds): number {
  const [, digits = '', radix = ''] = /^'(\w*)'([hb])$/i.exec(word) ?? [];
  const named = new Map([
    ['MIN', least],
    ['MAX', most],
  ]).get(word);
  const number = radix ? parseInt(digits, /h/i.test(radix) ? 16 : 2) : (named ?? Number(word));
  if (Number.isNaN(number)) throw new Unfit('its range cannot be read');
  return Math.min(Math.max(number, least), most);
}

/** The one range that holds all of a list. */
function spanOf(bounds: string, limits: Bounds, onGaps: () => void): [number, number] {
  const ranges = bounds.replace(/SIZE|[() ]/g, '').split('|');
  const spans = ranges.map((range) => range.split('..').map((word) => numberIn(word, limits)));
  spans.sort(([one = 0], [other = 0]) => one - other);
  if (spans.some(([first = 0], at) => first > (spans[at - 1]?.at(-1) ?? first) + 1)) onGaps();
  return [Math.min(...spans.flat()), Math.max(...spans.flat())];
}

function numberSyntax(type: 'integer' | 'gauge32', found: Refined): Syntax {
  const { note, onGaps } = found;
  const labels = labelsIn(found.labels ?? '', note);
  const numbers = labels.map(({ number }) => number);
  if (type === 'gauge32' && labels.length > 0) {
    note('only an INTEGER may have labels, so it is served as a plain number');
  } else if (labels.length > ObjectLimit.values) {
    note(`it has over ${ObjectLimit.values} labels, so it is served as a plain number`);
    return { type, range: [Math.min(...numbers), Math.max(...numbers)] };
  } else if (labels.length > 0) return { type, values: found.valuesOf(labels) };
  const decimals = Number(/^d-([1-9])$/.exec(found.hint ?? '')?.[1]);
  return {
    type,
    range: found.bounds
      ? spanOf(found.bounds, type === 'integer' ? INT32 : UINT32, onGaps)
      : undefined,
    scale: decimals ? Number(`1e-${decimals}`) : undefined,
  };
}

function octetsSyntax(
  chain: readonly TypeText[],
  { bounds, hint = '', note, onGaps }: Refined,
): Syntax {
  const isText = TEXT_HINT.test(hint) || chain.some(({ name }) => name === 'DisplayString');
  const [least, most] = bounds ? spanOf(bounds, [0, INT32[1]], onGaps) : [0, Limit.valueBytes];
  if (least > Limit.valueBytes) throw new Unfit(`it has over ${Limit.valueBytes} bytes`);
  if (most > Limit.valueBytes) note(`it may have ${Limit.valueBytes} bytes, not ${most}`);
  return {
    type: isText ? 'string' : 'bytes',
    minLength: least || undefined,
    maxLength: most < Limit.valueBytes ? most : undefined,
  };
}

function bitsSyntax({ labels = '', note, valuesOf }: Refined): Syntax {
  const bits = labelsIn(labels, note);
  const fit = bits.every(({ number }) => number < ObjectLimit.bits);
  if (bits.length > 0 && fit) return { type: 'bits', values: valuesOf(bits) };
  const flaw = fit ? 'names no bits' : `has over ${ObjectLimit.bits} bits`;
  note(`it ${flaw}, so it is served as plain bytes`);
  return { type: 'bytes' };
}

export function isWritable({ access = '' }: Definition): boolean {
  return /write|create/.test(access);
}

export function syntaxFor(definition: Definition, context: Conversion): Syntax {
  const chain = typeChain(definition, context.outline.library);
  const base = chain.at(-1)?.name ?? '';
  const isFloat = base === 'Opaque' && chain.some(({ name }) => /^Float/.test(name));
  const type = isFloat ? 'float' : BASE_TYPES.get(base);
  if (!type) throw new Unfit(`its type is ${base}, of which only net-snmp's Float is offered`);

  const nearest = (key: keyof TypeText): string | undefined =>
    chain.find((each) => each[key])?.[key];
  const note: Note = (text) => context.note(definition, text);
  const bounds = nearest('bounds');
  const found: Refined = {
    labels: nearest('labels'),
    bounds,
    hint: nearest('hint'),
    note,
    onGaps: () => {
      if (isWritable(definition)) note(`a Set may also give what lies between ${bounds}`);
    },
    valuesOf: (labels) => context.labelNames.valuesOf(definition.name, labels, note),
  };
  if (type === 'integer' || type === 'gauge32') return numberSyntax(type, found);
  if (type === 'bytes') return octetsSyntax(chain, found);
  return type === 'bits' ? bitsSyntax(found) : { type };
}
