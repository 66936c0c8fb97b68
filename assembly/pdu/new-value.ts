// The value that a Set's varbind carries, and the checks that need only the object's syntax.
import { isValidOid } from '../ber/oid';
import { decodeNumber, Reader } from '../ber/reader';
import { FLOAT_BYTES, FLOAT_HEADER, Tag } from '../ber/tags';
import { Cursor } from '../cursor/cursor';
import { DispatchHeader, WriteRule } from '../generated';
import { Status } from './protocol';
import { Request, Varbind } from './request';

export class NewValue {
  static tag: u32 = 0;
  static content: usize = 0;
  static length: u32 = 0;
  /** For the numeric types. */
  static number: i64 = 0;

  static get isNumber(): bool {
    return NewValue.tag !== Tag.octets && NewValue.tag !== Tag.oid;
  }

  static read(varbind: Varbind): void {
    Reader.open(<usize>varbind.name + varbind.nameLength, Request.listEnd);
    const tag = Reader.peek();
    const content = Reader.take(tag);
    NewValue.set(tag, content, Reader.length);
  }

  static set(tag: u32, content: usize, length: u32): void {
    NewValue.tag = tag;
    NewValue.content = content;
    NewValue.length = length;
    NewValue.number = NewValue.isNumber && length > 0 ? decodeNumber(content, length) : 0;
    // The last four bytes are a float's bits.
    if (tag === Tag.opaque) NewValue.number = bswap(load<u32>(content + length - sizeof<u32>()));
  }
}

/** The rule of the writable object at the cursor. */
export function ruleAtCursor(): WriteRule {
  const table: usize = Cursor.run.table;
  const first = table + DispatchHeader.at(table).rules;
  return WriteRule.at(first + (Cursor.object.rule - 1) * WriteRule.SIZE);
}

function isAllowedNumber(rule: WriteRule): bool {
  const signed = NewValue.tag === Tag.integer;
  const low = signed ? <i64>(<i32>rule.min) : <i64>rule.min;
  const high = signed ? <i64>(<i32>rule.max) : <i64>rule.max;
  if (NewValue.number < low || NewValue.number > high) return false;

  const choices = Cursor.run.table + rule.choices;
  for (let position: u32 = 0; position < rule.choiceCount; position++) {
    if (load<i32>(choices + position * sizeof<i32>()) === <i32>NewValue.number) return true;
  }
  return rule.choiceCount === 0;
}

/** In the order of RFC 3416, section 4.2.5. */
export function checkSyntax(rule: WriteRule): Status {
  if (NewValue.tag !== Cursor.object.tag) return Status.wrongType;
  const length = NewValue.length;
  if (NewValue.tag === Tag.octets) {
    return length < rule.min || length > rule.max ? Status.wrongLength : Status.noError;
  }
  if (NewValue.tag === Tag.oid) {
    if (!isValidOid(NewValue.content, NewValue.content + length)) return Status.wrongEncoding;
    return length > rule.max ? Status.wrongValue : Status.noError;
  }
  if (NewValue.tag === Tag.ipAddress) {
    return length === sizeof<u32>() ? Status.noError : Status.wrongLength;
  }
  if (NewValue.tag === Tag.opaque) {
    const isFloat =
      length === FLOAT_BYTES && load<u32>(NewValue.content) << 8 === FLOAT_HEADER << 8;
    return isFloat ? Status.noError : Status.wrongValue;
  }
  if (length === 0) return Status.wrongEncoding;
  return isAllowedNumber(rule) ? Status.noError : Status.wrongValue;
}
