/** The vocabulary in which the ABI is written once, for TypeScript, C and AssemblyScript. */

export type Constants<Name extends string = string> = Readonly<Record<Name, number>>;

/** Numbers the names from `first`. Append only: released numbers are stored and compiled in. */
export function enumeration<const Name extends string>(
  names: readonly Name[],
  first = 0,
): Constants<Name> {
  return Object.fromEntries(names.map((name, at) => [name, first + at])) as Constants<Name>;
}

/** Gives each name one bit, from the lowest. Append only. */
export function flags<const Name extends string>(names: readonly Name[]): Constants<Name> {
  return Object.fromEntries(names.map((name, bit) => [name, 2 ** bit])) as Constants<Name>;
}

const NUMBER_BYTES = { u8: 1, u16: 2, u32: 4, i32: 4, u64: 8 } as const;
export type NumberType = keyof typeof NUMBER_BYTES;

/** `bytes` is raw; `text` is a length byte and then up to `size - 1` bytes. */
export interface BlockType {
  readonly block: 'bytes' | 'text';
  readonly size: number;
  readonly align: number;
}
export type FieldType = NumberType | BlockType;

export function bytes(size: number, align = 1): BlockType {
  return { block: 'bytes', size, align };
}

export function text(maxLength: number): BlockType {
  return { block: 'text', size: maxLength + 1, align: 1 };
}

export interface Field {
  readonly type: FieldType;
  readonly offset: number;
}

export interface Layout<Name extends string = string> {
  readonly fields: Readonly<Record<Name, Field>>;
  readonly size: number;
}

export function alignUp(value: number, alignment: number): number {
  return Math.ceil(value / alignment) * alignment;
}

/** Lays fields out in order as C would: little-endian and naturally aligned. */
export function record<Name extends string>(types: Record<Name, FieldType>): Layout<Name> {
  const fields = {} as Record<Name, Field>;
  let end = 0;
  let recordAlignment = 1;
  for (const [name, type] of Object.entries<FieldType>(types)) {
    const size = typeof type === 'string' ? NUMBER_BYTES[type] : type.size;
    const alignment = typeof type === 'string' ? size : type.align;
    const offset = alignUp(end, alignment);
    fields[name as Name] = { type, offset };
    end = offset + size;
    recordAlignment = Math.max(recordAlignment, alignment);
  }
  return { fields, size: alignUp(end, recordAlignment) };
}

export type FieldValue = number | bigint | Uint8Array;

/** Encodes a record; fields left out are zero. Throws when a value does not fit its field. */
export function encodeRecord<Name extends string>(
  layout: Layout<Name>,
  values: Partial<Record<Name, FieldValue>>,
): Buffer {
  const out = Buffer.alloc(layout.size);
  for (const [name, value] of Object.entries<FieldValue | undefined>(values)) {
    if (value !== undefined) writeField(out, name, layout.fields[name as Name], value);
  }
  return out;
}

function writeField(out: Buffer, name: string, { type, offset }: Field, value: FieldValue): void {
  if (typeof type !== 'string') {
    const start = type.block === 'text' ? 1 : 0;
    if (!(value instanceof Uint8Array) || start + value.length > type.size) {
      throw new RangeError(`${name} takes at most ${type.size - start} bytes`);
    }
    if (type.block === 'text') out[offset] = value.length;
    out.set(value, offset + start);
  } else if (value instanceof Uint8Array) {
    throw new TypeError(`${name} takes a number`);
  } else if (type === 'u64') {
    out.writeBigUInt64LE(BigInt(value), offset);
  } else if (type === 'i32') {
    out.writeInt32LE(Number(value), offset);
  } else {
    out.writeUIntLE(Number(value), offset, NUMBER_BYTES[type]);
  }
}
