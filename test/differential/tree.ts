/** Messages as trees of named BER elements, so that one element at a time can be broken. */
import { encodeOid } from '../../tools/catalogue/oid.ts';

export const Tag = {
  integer: 0x02,
  octets: 0x04,
  null: 0x05,
  oid: 0x06,
  sequence: 0x30,
  ipAddress: 0x40,
  counter32: 0x41,
  gauge32: 0x42,
  timeTicks: 0x43,
  opaque: 0x44,
  counter64: 0x46,
  noSuchObject: 0x80,
  noSuchInstance: 0x81,
  endOfMibView: 0x82,
  get: 0xa0,
  getNext: 0xa1,
  response: 0xa2,
  set: 0xa3,
  getBulk: 0xa5,
  inform: 0xa6,
  trap: 0xa7,
  report: 0xa8,
} as const;

export interface Element {
  /** The field's name in the RFCs. */
  readonly field: string;
  readonly tag: number;
  readonly content: Buffer | readonly Element[];
  /** Replaces the usual encoding. */
  readonly encode?: (tag: number, content: Buffer) => Buffer;
}

const LONG_FORM = 0x80;

export function lengthOctets(length: number): number[] {
  if (length < LONG_FORM) return [length];
  return length <= 0xff ? [LONG_FORM + 1, length] : [LONG_FORM + 2, length >> 8, length & 0xff];
}

export function tlv(tag: number, content: Buffer, length = lengthOctets(content.length)): Buffer {
  return Buffer.concat([Buffer.from([tag, ...length]), content]);
}

export function encode({ tag, content, encode: custom = tlv }: Element): Buffer {
  return custom(tag, Buffer.isBuffer(content) ? content : Buffer.concat(content.map(encode)));
}

export function integer(field: string, value: number, tag: number = Tag.integer): Element {
  const number = BigInt(value);
  let bytes = 1;
  while (BigInt.asIntN(bytes * 8, number) !== number) bytes++;
  const hex = BigInt.asUintN(bytes * 8, number).toString(16);
  return { field, tag, content: Buffer.from(hex.padStart(bytes * 2, '0'), 'hex') };
}

export function octets(field: string, value: string | Buffer, tag: number = Tag.octets): Element {
  return { field, tag, content: Buffer.from(value) };
}

export function oid(field: string, dotted: string): Element {
  return { field, tag: Tag.oid, content: Buffer.from(encodeOid(dotted)) };
}

export function nest(field: string, content: Element[], tag: number = Tag.sequence): Element {
  return { field, tag, content };
}

export function elementsOf(root: Element): Element[] {
  return [root, ...(Buffer.isBuffer(root.content) ? [] : root.content.flatMap(elementsOf))];
}

export function replace(root: Element, old: Element, fresh: Element): Element {
  if (root === old) return fresh;
  if (Buffer.isBuffer(root.content)) return root;
  return { ...root, content: root.content.map((child) => replace(child, old, fresh)) };
}
