/** Reads BER with asn1js, which shares nothing with dot3. */
import assert from 'node:assert/strict';
import * as asn1 from 'asn1js';
import { Tag } from './tree.ts';

export type Node = asn1.BaseBlock;

export const childrenOf = (node: Node): Node[] =>
  (node as asn1.Constructed).valueBlock.value as Node[];
export const tagOf = (node: Node): number => node.valueBeforeDecodeView[0]!;
export const nameOf = (node: Node): string =>
  Object.entries(Tag).find(([, tag]) => tag === tagOf(node))?.[0] ?? `tag ${tagOf(node)}`;

export function contentOf(node: Node): Buffer {
  const headLength = node.idBlock.blockLength + node.lenBlock.blockLength;
  return Buffer.from(node.valueBeforeDecodeView.subarray(headLength));
}

export const hexOf = (node: Node): string => contentOf(node).toString('hex');
export const numberOf = (node: Node): number => Number((node as asn1.Integer).toBigInt());

export function parse(bytes: Buffer): Node {
  const { offset, result } = asn1.fromBER(bytes);
  assert.equal(offset, bytes.length, `a reply is not BER: ${bytes.toString('hex')}`);
  return result;
}
