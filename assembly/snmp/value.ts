// Encodes the value of the instance at the cursor.
import { SCRATCH } from '../base/memory';
import { referredArc, referredText, textLength } from '../base/text';
import { Tag } from '../ber/tags';
import { writeBytes, writeInteger, writeUnsigned, writeUnsigned64 } from '../ber/writer';
import { Cursor } from '../cursor/cursor';
import { host, IpLimit, ObjectRow, SourceKind, StateLimit } from '../generated';
import { row, spanLength, spanStart } from '../mib/list-row';
import { ABSENT } from '../mib/no-value';
import { writeUserValue } from '../own/value';
import { Request } from '../pdu/request';
import { MAC_BYTES } from '../port/mac-address';

export function writeReference(out: usize, tag: u32, word: u32): usize {
  const text = referredText(word);
  const arc = referredArc(word);
  if (arc === 0) return writeBytes(out, tag, text + 1, textLength(text));
  const end = writeBytes(out, tag, text + 1, textLength(text) + 1);
  store<u8>(end - 1, arc);
  return end;
}

function writeListValue(out: usize, object: ObjectRow): usize {
  const tag = object.tag;
  const word = load<u32>(row.start + object.operand);
  if (object.source === SourceKind.listSpan)
    return writeBytes(out, tag, spanStart(word), spanLength(word));
  return tag === Tag.integer ? writeInteger(out, word) : writeUnsigned(out, tag, word);
}

/** In a table of both versions, IPv6 has the second row. */
function writeIpNumber(out: usize, object: ObjectRow): usize {
  if (!host.ipNumber(object.operand, Cursor.row, SCRATCH)) return ABSENT;
  const tag = object.tag;
  if (tag === Tag.ipAddress) return writeBytes(out, tag, SCRATCH, IpLimit.ipv4Bytes);
  if (tag !== Tag.octets) return writeUnsigned(out, tag, load<u32>(SCRATCH));
  host.ipNumber(object.operand + 1, 0, SCRATCH + MAC_BYTES / 2);
  return writeBytes(out, tag, SCRATCH, MAC_BYTES);
}

function writeAdminValue(out: usize, tag: u32, address: usize): usize {
  if (!Request.principal.isAdmin) return ABSENT;
  if (tag === Tag.octets) return writeBytes(out, tag, address + 1, textLength(address));
  return writeUnsigned(out, tag, load<u32>(address));
}

function writeOtherValue(out: usize, object: ObjectRow, address: usize): usize {
  const tag = object.tag;
  const cell = address + Cursor.row * StateLimit.cellBytes;
  switch (object.source) {
    case SourceKind.constant:
      return writeUnsigned(out, tag, object.operand);
    case SourceKind.wide:
      return writeUnsigned64(out, tag, load<u64>(address));
    case SourceKind.text:
      return writeBytes(out, tag, address + 1, textLength(address));
    case SourceKind.reference:
      return writeReference(out, tag, load<u32>(address));
    case SourceKind.rowWord:
      return writeUnsigned(out, tag, load<u32>(cell));
    case SourceKind.rowReference:
      return writeReference(out, tag, load<u32>(cell));
    case SourceKind.lastIndex:
      return writeUnsigned(out, tag, Cursor.row + 1);
    case SourceKind.listWord:
    case SourceKind.listSpan:
      return writeListValue(out, object);
    case SourceKind.ipNumber:
      return writeIpNumber(out, object);
    case SourceKind.admin:
      return writeAdminValue(out, tag, address);
    default:
      return writeUserValue(out, tag);
  }
}

/** Returns the end of the value, ABSENT or FAILED. No INTEGER of a port or the agent is negative. */
export function writeValue(out: usize, object: ObjectRow): usize {
  const address = Cursor.record + object.operand;
  if (object.source !== SourceKind.word) return writeOtherValue(out, object, address);
  return writeUnsigned(out, object.tag, load<u32>(address));
}
