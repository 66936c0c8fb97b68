/** Messages as trees of named BER elements, so that one element at a time can be broken. */
import * as codec from '../../tools/codec/index.ts';
import { Tag } from '../../tools/codec/index.ts';

export interface Element {
  /** The field's name in the RFCs. */
  readonly field: string;
  readonly tag: number;
  readonly content: Buffer | readonly Element[];
  /** Replaces the usual encoding. */
  readonly encode?: (tag: number, content: Buffer) => Buffer;
}

const plainly = (tag: number, content: Buffer) => codec.element(tag, [content]);

/** The content octets of a value. */
const contentOf = (value: codec.Value) =>
  codec.contentOf(codec.parse(codec.bytesOf(codec.blockOf(value))));

export function encode({ tag, content, encode: custom = plainly }: Element): Buffer {
  return custom(tag, Buffer.isBuffer(content) ? content : Buffer.concat(content.map(encode)));
}

export function integer(field: string, value: number, tag: number = Tag.integer): Element {
  return { field, tag, content: contentOf(codec.integer(value)) };
}

export function octets(field: string, value: string | Buffer, tag: number = Tag.octets): Element {
  return { field, tag, content: Buffer.from(value) };
}

export function oid(field: string, dotted: string): Element {
  return { field, tag: Tag.oid, content: contentOf(codec.objectId(dotted)) };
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
