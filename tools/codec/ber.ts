/** BER elements, whatever they hold. */
import assert from 'node:assert/strict';
import * as asn1 from 'asn1js';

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
  trapV1: 0xa4,
  getBulk: 0xa5,
  inform: 0xa6,
  trap: 0xa7,
  report: 0xa8,
} as const;

const LONG_FORM = 0x80;
const CLASS_SHIFT = 6;
const NUMBER_MASK = 0x1f;

export type Block = asn1.BaseBlock;

export function hex(digits: string): Buffer {
  return Buffer.from(digits.replaceAll(' ', ''), 'hex');
}

/** asn1js counts the classes from 1. */
function identifierOf(tag: number): { tagClass: number; tagNumber: number } {
  return { tagClass: (tag >> CLASS_SHIFT) + 1, tagNumber: tag & NUMBER_MASK };
}

export function primitive(tag: number, content: Uint8Array): Block {
  return new asn1.Primitive({ idBlock: identifierOf(tag), valueHex: content });
}

export function constructed(tag: number, ...value: Block[]): Block {
  return new asn1.Constructed({ idBlock: identifierOf(tag), value });
}

export function sequence(...value: Block[]): Block {
  return constructed(Tag.sequence, ...value);
}

export function integerBlock(value: number | bigint): asn1.Integer {
  return asn1.Integer.fromBigInt(BigInt(value));
}

export function bytesOf(block: Block): Buffer {
  return Buffer.from(block.toBER());
}

export function parse(bytes: Uint8Array): Block {
  const { offset, result } = asn1.fromBER(bytes);
  assert.equal(offset, bytes.length, `not one BER element: ${result.error}`);
  return result;
}

/** The first element, whatever padding follows it. */
export function parseFirst(bytes: Uint8Array): Block {
  const { offset, result } = asn1.fromBER(bytes);
  assert.ok(offset > 0, `not a BER element: ${result.error}`);
  return result;
}

export function tagOf(block: Block): number {
  return block.valueBeforeDecodeView[0] as number;
}

export function contentOf(block: Block): Buffer {
  const whole = block.valueBeforeDecodeView;
  return Buffer.from(whole.subarray(whole.length - block.lenBlock.length));
}

export function childrenOf(block: Block): Block[] {
  assert.ok(block.idBlock.isConstructed && !block.lenBlock.isIndefiniteForm);
  return (block as asn1.Constructed).valueBlock.value;
}

/** The children, which must be exactly these. */
export function fieldsOf<Name extends string>(block: Block, ...names: Name[]): Record<Name, Block> {
  const children = childrenOf(block);
  assert.equal(children.length, names.length);
  return Object.fromEntries(names.map((name, at) => [name, children[at]])) as Record<Name, Block>;
}

/** A length in its shortest form, or in `count` bytes. */
export function lengthOctets(length: number, count = 0): Buffer {
  if (count === 0 && length < LONG_FORM) return Buffer.of(length);
  const digits = length.toString(16);
  const bytes = count || Math.ceil(digits.length / 2);
  return Buffer.concat([Buffer.of(LONG_FORM | bytes), hex(digits.padStart(bytes * 2, '0'))]);
}

/** Spells an element out, for forms that no encoder would choose. Strings are hexadecimal. */
export function element(tag: number, parts: (Uint8Array | string)[], lengthBytes = 0): Buffer {
  const content = Buffer.concat(parts.map((part) => (typeof part === 'string' ? hex(part) : part)));
  return Buffer.concat([Buffer.of(tag), lengthOctets(content.length, lengthBytes), content]);
}
