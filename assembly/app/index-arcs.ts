// The index of one row, on its way to or from the host.
import { host, Limit } from './abi';
import { encodeText, mailbox } from './runtime';

const ADDRESS_OCTETS = 4;

export const ARCS = memory.data(Limit.arcs * sizeof<u32>(), 4);

export class Index {
  /** It passes the limit once a key is unfit, and no row then has this index. */
  static count: u32 = 0;
  static taken: u32 = 0;
}

function spoil(): void {
  Index.count = Limit.arcs + 1;
}

function add(arc: u32): void {
  if (Index.count < Limit.arcs) store<u32>(ARCS + Index.count * sizeof<u32>(), arc);
  Index.count++;
}

export function addNumber(number: u32, least: u32, most: u32): void {
  if (number < least || number > most) spoil();
  else add(number);
}

export function addAddress(address: u32): void {
  for (let left = ADDRESS_OCTETS - 1; left >= 0; left--) add(<u8>(address >> (8 * left)));
}

function addLength(length: u32, least: u32, most: u32, isCounted: bool): void {
  if (length < least || length > most) spoil();
  if (isCounted) add(length);
}

export function addText(text: string, least: u32, most: u32, isCounted: bool): void {
  const bytes = encodeText(text, Limit.valueBytes);
  addLength(mailbox.length, least, most, isCounted);
  for (let at: u32 = 0; at < mailbox.length; at++) add(load<u8>(bytes + at));
}

export function addBytes(bytes: Uint8Array, least: u32, most: u32, isCounted: bool): void {
  addLength(bytes.length, least, most, isCounted);
  for (let at = 0; at < bytes.length; at++) add(unchecked(bytes[at]));
}

/** Readies the keys of the mailbox's row. False if that row is forgotten. */
export function openRow(table: u32): bool {
  Index.count = host.openRow(table, mailbox.row, ARCS);
  Index.taken = 0;
  return Index.count > 0;
}

export function nextNumber(): u32 {
  return load<u32>(ARCS + Index.taken++ * sizeof<u32>());
}

export function nextAddress(): u32 {
  let address: u32 = 0;
  for (let left = ADDRESS_OCTETS; left > 0; left--) address = (address << 8) | nextNumber();
  return address;
}

export function nextBytes(most: u32): Uint8Array {
  const bytes = new Uint8Array(min(most, Index.count - Index.taken));
  for (let at = 0; at < bytes.length; at++) unchecked((bytes[at] = <u8>nextNumber()));
  return bytes;
}

export function nextText(most: u32): string {
  return String.UTF8.decode(nextBytes(most).buffer);
}
