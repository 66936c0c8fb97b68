/** How each type of object looks to an application, and how it crosses to the host. */
import { arcBoundsOf, type IndexPart } from '../objects/indexes.ts';
import { isIndexed, type OwnTable } from '../objects/model.ts';
import type { TypeName } from '../objects/schema.ts';
import { isOctets, lengthsOf, maskOf, type Typed } from '../objects/syntax.ts';

/** Pieces of AssemblyScript. `rt` is assembly/app/runtime.ts. */
export interface AppType {
  /** What stubs and messages call it. */
  readonly name: string;
  /** The other types that a parameter may have, and the further ones that a result may. */
  readonly alike?: readonly string[];
  readonly narrower?: readonly string[];
  readonly blank: string;
  put(value: string): string;
  readonly take: string;
  /** Whether a Set's value is one that the core lets through and the type does not. */
  readonly refusal?: string;
}

const WORDS = ['i32', 'u32'];
const SHORT = ['i16', 'u16', 'i8', 'u8'];
const WORD_BITS = 32;

function word(name: string): AppType {
  return {
    name,
    alike: WORDS,
    narrower: SHORT,
    blank: '0',
    put: (value) => `rt.putNumber(<u32>${value})`,
    take: 'rt.takeNumber()',
  };
}

function bits({ values = {} }: Typed, length: number): AppType {
  const numbers = Object.values(values);
  const isWide = Math.max(...numbers) >= WORD_BITS;
  return {
    name: isWide ? 'u64' : 'u32',
    alike: isWide ? ['i64'] : [...WORDS, 'u64'],
    blank: '0',
    put: (value) => `rt.putBits(<u64>${value} & <u64>${maskOf(numbers)}, ${length})`,
    take: `<${isWide ? 'u64' : 'u32'}>rt.takeBits()`,
    refusal: `rt.takeBits() & ~<u64>${maskOf(numbers)}`,
  };
}

function plain(name: string, blank: string, kind: string, more = ''): AppType {
  return {
    name,
    blank,
    put: (value) => `rt.put${kind}(${value}${more})`,
    take: `rt.take${kind}()`,
  };
}

export function appType(typed: Typed): AppType {
  const [least, most] = lengthsOf(typed);
  const types: Record<TypeName, () => AppType> = {
    integer: () => word('i32'),
    lock: () => word('i32'),
    gauge32: () => word('u32'),
    counter32: () => word('u32'),
    timeticks: () => word('u32'),
    ipaddress: () => word('u32'),
    counter64: () => ({ ...plain('u64', '0', 'Wide'), alike: ['i64'], narrower: ['u32'] }),
    boolean: () => plain('bool', 'false', 'Truth'),
    float: () => ({
      ...plain('f32', '0', 'Float'),
      alike: ['f64'],
      put: (value) => `rt.putFloat(<f32>${value})`,
    }),
    oid: () => plain('string', "'0.0'", 'Oid'),
    bits: () => bits(typed, most),
    string: () => plain('string', `'${' '.repeat(least)}'`, 'Text', `, ${most}`),
    bytes: () => ({
      ...plain('Uint8Array', `new Uint8Array(${least})`, 'Bytes', `, ${most}`),
      narrower: ['StaticArray<u8>', 'Array<u8>'],
    }),
  };
  return types[typed.type]();
}

/** What stands for a row among a function's parameters. `ix` is assembly/app/index-arcs.ts. */
export interface AppKey {
  readonly name: string;
  readonly type: AppType;
  /** A statement that adds it to the index, and an expression that takes it from there. */
  readonly add: string;
  readonly next: string;
}

function keyOf(part: IndexPart): AppKey {
  // The suffix keeps a name clear of keywords.
  const name = /[A-Z]/.test(part.name) ? part.name : `${part.name}Key`;
  const key = { name, type: appType(part) };
  if (part.type === 'ipaddress')
    return { ...key, add: `ix.addAddress(${name});`, next: 'ix.nextAddress()' };
  if (!isOctets(part)) {
    return { ...key, add: `ix.addNumber(${name}, ${arcBoundsOf(part)});`, next: 'ix.nextNumber()' };
  }
  const kind = part.type === 'string' ? 'Text' : 'Bytes';
  const lengths = lengthsOf(part);
  return {
    ...key,
    add: `ix.add${kind}(${name}, ${lengths}, ${part.isCounted});`,
    next: `ix.next${kind}(${part.isCounted ? 'ix.nextNumber()' : lengths[1]})`,
  };
}

export const ROW_KEY: AppKey = { name: 'row', type: word('u32'), add: '', next: 'rt.mailbox.row' };

export function keysOf(table: OwnTable | undefined): AppKey[] {
  if (isIndexed(table)) return table.parts.map(keyOf);
  return table ? [ROW_KEY] : [];
}

export function parameterList(keys: readonly Pick<AppKey, 'name' | 'type'>[]): string {
  return keys.map(({ name, type }) => `${name}: ${type.name}`).join(', ');
}
