// What the code that dot3 generates around an application uses: values to and from the mailbox.
import { AppAddress, AppMailbox, host, Limit, ObjectRead, Truth } from './abi';

export const mailbox = changetype<AppMailbox>(<usize>AppAddress.mailbox);

const NUMBER_BYTES = 8;
const FIRST_BIT: u32 = 0x80;
const DOT = 0x2e;
const DIGIT_ZERO = 0x30;
/** UTF-8 takes at most this much for a unit of UTF-16. */
const BYTES_PER_UNIT = 3;
const CONTINUATION_MASK = 0xc0;
const CONTINUATION = 0x80;
/** Garbage is collected between calls, each time that this much more has been allocated. */
const GARBAGE_BYTES: usize = 1024;

export class Answer {
  /** An ObjectRead that replaces what the getter returns, or 0. */
  static instead: i32 = 0;
}

/** Takes the place of AssemblyScript's own, for failed assertions and thrown errors. */
// eslint-disable-next-line @typescript-eslint/no-unused-vars -- the compiler passes all four
export function abortApp(message: string | null, file: string | null, row: u32, at: u32): void {
  const text = message ? message : 'an assertion failed';
  host.abort(changetype<usize>(text), text.length);
  unreachable();
}

/** The compiler puts in the collector's own count, or 0 if nothing is ever allocated. */
declare function allocatedBytes(): usize;

let nextCollection: usize = 0;

export function collectGarbage(): void {
  if (allocatedBytes() <= nextCollection) return;
  __collect();
  nextCollection = allocatedBytes() + GARBAGE_BYTES;
}

// Each `put` function returns the value's length.

export function putNumber(number: u32): i32 {
  return putWide(number);
}

export function putWide(number: u64): i32 {
  store<u64>(mailbox.value, number);
  return NUMBER_BYTES;
}

export function putTruth(truth: bool): i32 {
  return putWide(truth ? Truth.yes : Truth.no);
}

export function putFloat(number: f32): i32 {
  return putWide(reinterpret<u32>(number));
}

export function putBits(mask: u64, length: i32): i32 {
  store<u64>(mailbox.value, 0);
  for (let bit = 0; bit < 8 * length; bit++) {
    const byte = mailbox.value + (bit >> 3);
    if ((mask >> bit) & 1) store<u8>(byte, load<u8>(byte) | (FIRST_BIT >> (bit & 7)));
  }
  return length;
}

/** Returns where the UTF-8 lies, and leaves its length in the mailbox. It is cut between characters. */
export function encodeText(text: string, most: i32): usize {
  const bytes = memory.data(BYTES_PER_UNIT * (Limit.valueBytes + 1));
  const units = min(text.length, most + 1);
  let length = <i32>String.UTF8.encodeUnsafe(changetype<usize>(text), units, bytes);
  if (length > most) {
    length = most;
    while ((load<u8>(bytes + length) & CONTINUATION_MASK) === CONTINUATION) length--;
  }
  mailbox.length = length;
  return bytes;
}

export function putText(text: string, most: i32): i32 {
  const bytes = encodeText(text, most);
  memory.copy(mailbox.value, bytes, mailbox.length);
  return mailbox.length;
}

export function putBytes<Bytes>(bytes: Bytes, most: i32): i32 {
  if (bytes.length > most) return ObjectRead.failed;
  for (let at = 0; at < bytes.length; at++) store<u8>(mailbox.value + at, unchecked(bytes[at]));
  return bytes.length;
}

export function putOid(dotted: string): i32 {
  let length = 0;
  let arc: i64 = -1;
  for (let at = dotted.charCodeAt(0) === DOT ? 1 : 0; at <= dotted.length; at++) {
    const code = at < dotted.length ? dotted.charCodeAt(at) : DOT;
    if (<u32>(code - DIGIT_ZERO) < 10) {
      arc = max<i64>(arc, 0) * 10 + (code - DIGIT_ZERO);
      if (arc > <i64>u32.MAX_VALUE) return ObjectRead.failed;
      continue;
    }
    if (code !== DOT || arc < 0 || length === Limit.arcs * sizeof<u32>()) return ObjectRead.failed;
    store<u32>(mailbox.value + length, <u32>arc);
    length += sizeof<u32>();
    arc = -1;
  }
  return length;
}

export function takeNumber(): u32 {
  return load<u32>(mailbox.value);
}

export function takeTruth(): bool {
  return takeNumber() === Truth.yes;
}

export function takeFloat(): f32 {
  return load<f32>(mailbox.value);
}

export function takeBits(): u64 {
  let mask: u64 = 0;
  for (let bit: u32 = 0; bit < 8 * mailbox.length; bit++) {
    if (load<u8>(mailbox.value + (bit >> 3)) & (FIRST_BIT >> (bit & 7))) mask |= (<u64>1) << bit;
  }
  return mask;
}

export function takeText(): string {
  return String.UTF8.decodeUnsafe(mailbox.value, mailbox.length);
}

export function takeBytes(): Uint8Array {
  const bytes = new Uint8Array(mailbox.length);
  memory.copy(bytes.dataStart, mailbox.value, mailbox.length);
  return bytes;
}

export function takeOid(): string {
  let dotted = takeNumber().toString();
  for (let at: u32 = sizeof<u32>(); at < mailbox.length; at += sizeof<u32>()) {
    dotted += '.' + load<u32>(mailbox.value + at).toString();
  }
  return dotted;
}
