/** A MIB's names, texts and types, as a declaration has them. */
import { Limit } from '../../host/abi/core.ts';
import type { Bounds } from '../catalogue/types.ts';
import { INT32, KEYWORDS, ObjectLimit, type TypeName, UINT32 } from '../objects/schema.ts';
import type { Typed } from '../objects/syntax.ts';
import { type Library, Unfit } from './library.ts';
import type { Definition, TypeText } from './parse.ts';

/** Says how a declaration differs from its module. */
export type Note = (text: string) => void;
type Syntax = Omit<Typed, 'name' | 'description'>;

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

/** SMIv1 allows hyphens, and many modules have underscores. */
export function identifierOf(name: string, prefix = 'n'): string {
  const joined = name.replace(/[-_]+(.?)/g, (_, letter: string) => letter.toUpperCase());
  const lowered = joined.replace(/^[A-Z]+(?![a-z])|^[A-Z]/, (start) => start.toLowerCase());
  if (KEYWORDS.includes(lowered)) return `${lowered}Value`;
  return /^[a-z]/.test(lowered) ? lowered : prefix + lowered;
}

/** On one line. One that is too long is cut after a sentence. */
export function proseOf(text: string | undefined, mostBytes: number): string | undefined {
  const line = text?.replace(/[\s\p{Cc}\p{Cs}]+/gu, ' ').trim() ?? '';
  if (Buffer.byteLength(line) <= mostBytes) return line || undefined;
  const start = Buffer.from(line)
    .toString('utf8', 0, mostBytes)
    .replace(/\uFFFD+$/, '');
  return (/^.*\.(?= )/.exec(start)?.[0] ?? start) || undefined;
}

/** From the object's own to the base type. */
function typeChain({ syntax, module }: Definition, library: Library): TypeText[] {
  if (!syntax) throw new Unfit('it has no SYNTAX');
  const chain = [syntax];
  for (let [type, home] = [syntax, module]; !BASE_TYPES.has(type.name); chain.push(type)) {
    if (chain.length > MOST_TYPE_DEPTH)
      throw new Unfit(`the type ${syntax.name} leads in a circle`);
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

function labelsOf(text: string, note: Note): Record<string, number> {
  const labels = new Map<string, number>();
  for (const [, label = '', digits] of text.matchAll(/([\w-]+) ?\( ?(-?\d+) ?\)/g)) {
    const number = Number(digits);
    const name = identifierOf(label);
    if ([...labels.values()].includes(number))
      note(`the label ${label} repeats a number, and is left out`);
    else labels.set(labels.has(name) ? `${name}Is${Math.abs(number)}` : name, number);
  }
  return Object.fromEntries(labels);
}

function numberSyntax(
  type: 'integer' | 'gauge32',
  found: Omit<TypeText, 'name'>,
  note: Note,
  onGaps: () => void,
): Syntax {
  const values = type === 'integer' && found.labels ? labelsOf(found.labels, note) : {};
  const numbers = Object.values(values);
  if (numbers.length > ObjectLimit.values) {
    note(`it has over ${ObjectLimit.values} labels, so it is served as a plain number`);
    return { type, range: [Math.min(...numbers), Math.max(...numbers)] };
  }
  if (numbers.length > 0) return { type, values };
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
  { bounds, hint = '' }: Omit<TypeText, 'name'>,
  note: Note,
  onGaps: () => void,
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

export function syntaxFor(definition: Definition, library: Library, note: Note): Syntax {
  const chain = typeChain(definition, library);
  const base = chain.at(-1)?.name ?? '';
  const isFloat = base === 'Opaque' && chain.some(({ name }) => /^Float/.test(name));
  const type = isFloat ? 'float' : BASE_TYPES.get(base);
  if (!type) throw new Unfit(`its type is ${base}, of which only net-snmp's Float is offered`);

  const nearest = (key: keyof TypeText): string | undefined =>
    chain.find((each) => each[key])?.[key];
  const found = { labels: nearest('labels'), bounds: nearest('bounds'), hint: nearest('hint') };
  const onGaps = (): void => {
    if (/write|create/.test(definition.access ?? ''))
      note(`a Set may also give what lies between ${found.bounds}`);
  };
  if (type === 'integer' || type === 'gauge32') return numberSyntax(type, found, note, onGaps);
  if (type === 'bytes') return octetsSyntax(chain, found, note, onGaps);
  if (type !== 'bits') return { type };
  const values = labelsOf(found.labels ?? '', note);
  if (Math.max(...Object.values(values)) < ObjectLimit.bits) return { type, values };
  note(`it has over ${ObjectLimit.bits} bits, so it is served as plain bytes`);
  return { type: 'bytes' };
}
