// Values are written forwards, and each function returns the address after what it wrote. Headers
// are written backwards, once the length of their content is known, and return their start.
import { LONG_FORM, LONG_HEADER, SHORT_HEADER, Tag } from './tags';

const SIGN_BIT: u32 = 0x80;
const WORD: u32 = 4;

// Numbers are stored as whole words, with no loop: under wasm3 a turn costs as much as a word. So
// up to three bytes beyond a number, on the side that is written next, may be overwritten.

/** The bytes that a number needs, given its bits other than copies of the sign. */
function numberLength(magnitude: u32): u32 {
  return (8 * (WORD + 1) - clz(magnitude)) >> 3;
}

/** The length of a whole INTEGER element. */
export function integerSize(value: i32): u32 {
  return <u32>SHORT_HEADER + numberLength(value ^ (value >> 31));
}

function writeNumber(out: usize, tag: u32, value: u32, length: u32): usize {
  store<u8>(out, tag);
  store<u8>(out, length, 1);
  if (length === 1) {
    store<u8>(out, value, SHORT_HEADER);
  } else if (length <= WORD) {
    store<u32>(out, bswap(value << (8 * (WORD - length))), SHORT_HEADER);
  } else {
    store<u8>(out, 0, SHORT_HEADER);
    store<u32>(out, bswap(value), SHORT_HEADER + 1);
  }
  return out + SHORT_HEADER + length;
}

export function writeUnsigned(out: usize, tag: u32, value: u32): usize {
  return writeNumber(out, tag, value, numberLength(value));
}

export function writeUnsigned64(out: usize, tag: u32, value: u64): usize {
  const high = <u32>(value >> 32);
  if (high === 0) return writeUnsigned(out, tag, <u32>value);
  const low = writeUnsigned(out, tag, high);
  store<u8>(out, load<u8>(out, 1) + WORD, 1);
  store<u32>(low, bswap(<u32>value));
  return low + WORD;
}

export function writeInteger(out: usize, value: i32): usize {
  return writeNumber(out, Tag.integer, value, integerSize(value) - <u32>SHORT_HEADER);
}

export function headerSize(length: u32): u32 {
  if (length < LONG_FORM) return <u32>SHORT_HEADER;
  return <u32>SHORT_HEADER + (length > u8.MAX_VALUE ? 2 : 1);
}

/** The longest content of an element of at most `size` bytes, where that needs the long form. */
export function contentRoom(size: u32): u32 {
  const room = size - <u32>LONG_HEADER;
  // One byte of length will then do.
  return room < u8.MAX_VALUE ? room + 1 : room;
}

export function writeBytes(out: usize, tag: u32, content: usize, length: u32): usize {
  const start = out + headerSize(length);
  const end = start + length;
  memory.copy(start, content, length);
  prependHeader(start, tag, end);
  return end;
}

function prependLongHeader(content: usize, tag: u32, length: u32): usize {
  const size = headerSize(length);
  const start = content - size;
  store<u8>(content - 2, length >> 8);
  store<u8>(content - 1, length);
  store<u8>(start, tag);
  store<u8>(start, LONG_FORM | (size - <u32>SHORT_HEADER), 1);
  return start;
}

/** Makes an element of what lies between `content` and `end`. */
export function prependHeader(content: usize, tag: u32, end: usize): usize {
  const length = <u32>(end - content);
  if (length >= LONG_FORM) return prependLongHeader(content, tag, length);
  const start = content - SHORT_HEADER;
  store<u8>(start, tag);
  store<u8>(start, length, 1);
  return start;
}

export function prependInteger(end: usize, value: i32): usize {
  let length: u32 = 1;
  if (<u32>value < SIGN_BIT) {
    store<u8>(end - 1, value);
  } else {
    length = numberLength(value ^ (value >> 31));
    store<i32>(end - WORD, bswap(value));
  }
  const start = end - length - SHORT_HEADER;
  store<u8>(start, Tag.integer);
  store<u8>(start, length, 1);
  return start;
}

export function prependBytes(end: usize, tag: u32, content: usize, length: u32): usize {
  memory.copy(end - length, content, length);
  return prependHeader(end - length, tag, end);
}

/** Takes a length byte and its bytes. */
export function prependText(end: usize, tag: u32, text: usize): usize {
  return prependBytes(end, tag, text + 1, load<u8>(text));
}
