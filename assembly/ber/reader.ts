import { LONG_FORM, SHORT_HEADER, Tag } from './tags';

const RESERVED_LENGTH: u32 = 0xff;
const MAX_LENGTH: u32 = 0xffff;

/**
 * Reads BER between two addresses, and never outside them. After a fault `failed` stays set and
 * every element is empty, so a caller checks once, after its last read.
 */
export class Reader {
  static at: usize = 0;
  static end: usize = 0;
  /** The length of the content that was last returned. */
  static length: u32 = 0;
  static failed: bool = false;

  @inline static open(start: usize, end: usize): void {
    Reader.at = start;
    Reader.end = end;
    Reader.failed = false;
  }

  static fail(): usize {
    Reader.failed = true;
    Reader.length = 0;
    Reader.at = Reader.end;
    return Reader.end;
  }

  /** The next element's tag, or 0 at the end. */
  @inline static peek(): u32 {
    return Reader.at < Reader.end ? <u32>load<u8>(Reader.at) : 0;
  }

  /** Passes over an element and returns where its content is. */
  static take(tag: u32): usize {
    const start = Reader.at;
    const content = start + SHORT_HEADER;
    if (content > Reader.end) return Reader.fail();
    if (<u32>load<u8>(start) !== tag) return Reader.fail();
    const length: u32 = load<u8>(start, 1);
    if (length >= LONG_FORM) return Reader.takeLong(content, length);
    return Reader.pass(content, length);
  }

  @inline private static pass(content: usize, length: u32): usize {
    const next = content + length;
    if (next > Reader.end) return Reader.fail();
    Reader.at = next;
    Reader.length = length;
    return content;
  }

  /** RFC 3417 allows more length bytes than are needed, but not the indefinite form. */
  private static takeLong(at: usize, form: u32): usize {
    const content = at + (form - LONG_FORM);
    if (form === LONG_FORM || form === RESERVED_LENGTH || content > Reader.end) {
      return Reader.fail();
    }
    let length: u32 = 0;
    for (; at < content; at++) {
      length = (length << 8) | load<u8>(at);
      if (length > MAX_LENGTH) return Reader.fail();
    }
    return Reader.pass(content, length);
  }

  /** Goes into an element that must be the last one before `end`. */
  @inline static enterLast(tag: u32): void {
    const content = Reader.take(tag);
    if (Reader.at !== Reader.end) Reader.fail();
    else Reader.at = content;
  }

  /** Goes into an element. Returns what to give to `leave`. */
  static enter(tag: u32): usize {
    const outerEnd = Reader.end;
    const content = Reader.take(tag);
    Reader.end = Reader.at;
    Reader.at = content;
    return outerEnd;
  }

  /** Comes out of an element, which must have been read to its end. */
  static leave(outerEnd: usize): void {
    const whole = Reader.at === Reader.end;
    Reader.end = outerEnd;
    if (!whole || Reader.failed) Reader.fail();
  }

  static integer(): i32 {
    // Versions, error fields and counts are nearly always one byte long.
    const start = Reader.at;
    const next = start + SHORT_HEADER + 1;
    if (next <= Reader.end && load<u16>(start) === ((1 << 8) | Tag.integer)) {
      Reader.at = next;
      return load<i8>(start, SHORT_HEADER);
    }
    return Reader.longInteger();
  }

  private static longInteger(): i32 {
    let at = Reader.take(Tag.integer);
    const end = Reader.at;
    if (at === end) {
      Reader.fail();
      return 0;
    }
    let value: i32 = load<i8>(at);
    while (++at < end) {
      const shifted = value << 8;
      if (shifted >> 8 !== value) Reader.fail();
      value = shifted | load<u8>(at);
    }
    return value;
  }

  /** An INTEGER that may not be below `min`. */
  static integerFrom(min: i32): i32 {
    const value = Reader.integer();
    if (value < min) Reader.fail();
    return value;
  }
}

/** Stands for any number that is too large for SNMP's 32-bit types. */
export const OUT_OF_RANGE: i64 = i64.MAX_VALUE;

/** Decodes the content of a number, however padded. `length` is at least 1. */
export function decodeNumber(content: usize, length: u32): i64 {
  let value: i64 = load<i8>(content);
  for (let at: usize = 1; at < length; at++) {
    value = (value << 8) | load<u8>(content + at);
    if (value > <i64>u32.MAX_VALUE || value < <i64>i32.MIN_VALUE) return OUT_OF_RANGE;
  }
  return value;
}
