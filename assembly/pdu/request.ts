// Checks a PDU from end to end and notes where its parts are, so that later steps need no checks.
import { isValidOid } from '../ber/oid';
import { Reader } from '../ber/reader';
import { LONG_HEADER, SHORT_HEADER, Tag } from '../ber/tags';
import { Cursor } from '../cursor/cursor';
import { Limit, ObjectRow, PrincipalRecord, Run } from '../generated';
import { Version } from './protocol';

/** A varbind of the request, with room for the cursor that belongs to it. */
@final
@unmanaged
export class Varbind {
  /** Once a GetBulk has answered this varbind: where the whole of its last answer is. */
  name: u16;
  nameLength: u16;
  run: u16;
  object: u16;
  record: u16;
  row: u16;

  @inline static at(address: usize): Varbind {
    return changetype<Varbind>(address);
  }

  saveCursor(): void {
    this.run = <u16>Cursor.run.start;
    this.object = <u16>Cursor.object.start;
    this.record = <u16>Cursor.record;
    this.row = <u16>Cursor.row;
  }

  restoreCursor(): void {
    Cursor.run = Run.at(this.run);
    Cursor.object = ObjectRow.at(this.object);
    Cursor.record = this.record;
    Cursor.row = this.row;
  }
}

export const VARBIND_SIZE: usize = offsetof<Varbind>();
const SHORTEST_VARBIND: u32 = 7;
export const VARBINDS = memory.data(
  (Limit.datagramBytes / SHORTEST_VARBIND) * <i32>VARBIND_SIZE,
  2,
);

export class Request {
  static version: Version = Version.v1;
  static principal: PrincipalRecord = changetype<PrincipalRecord>(0);
  static type: u32 = 0;
  static id: i32 = 0;
  /** In a GetBulk these are non-repeaters and max-repetitions. */
  static errorStatus: i32 = 0;
  static errorIndex: i32 = 0;
  /** The content of the varbind list, as it arrived. */
  static list: usize = 0;
  static listEnd: usize = 0;
  static varbindsEnd: usize = 0;
}

/** The error-index of a varbind. */
export function indexOf(varbind: usize): u32 {
  return <u32>((varbind - VARBINDS) / VARBIND_SIZE) + 1;
}

function isValueTag(tag: i32): bool {
  if (tag === Tag.integer || (tag >= Tag.octets && tag <= Tag.oid)) return true;
  if (tag >= Tag.ipAddress && tag <= Tag.opaque) return true;
  // RFC 3584, section 4.2.2.1: these make an SNMPv1 message ill-formed.
  if (Request.version === Version.v1) return false;
  return tag === Tag.counter64 || (tag >= Tag.noSuchObject && tag <= Tag.endOfMibView);
}

/** Reads a varbind of any form. Returns its end, or 0 if it is malformed. */
function parseAnyVarbind(at: usize, end: usize, varbind: Varbind): usize {
  Reader.open(at, end);
  Reader.enter(Tag.sequence);
  varbind.name = <u16>Reader.take(Tag.oid);
  varbind.nameLength = <u16>Reader.length;
  const tag = Reader.peek();
  Reader.take(tag);
  Reader.leave(end);
  return Reader.failed || !isValueTag(tag) ? 0 : Reader.at;
}

/** The shape of nearly every varbind in a read: short lengths, and NULL for a value. */
const SHORT_HEADERS_MASK: u32 = 0x80ff80ff;
const SHORT_HEADERS: u32 = Tag.sequence | (Tag.oid << 16);

function parseVarbinds(at: usize, end: usize): bool {
  let varbind = VARBINDS;
  while (at < end) {
    if (at + SHORTEST_VARBIND > end) return false;
    let name = at + LONG_HEADER;
    let nameEnd = name + load<u8>(at, 3);
    let next = nameEnd + SHORT_HEADER;
    if (
      (load<u32>(at) & SHORT_HEADERS_MASK) === SHORT_HEADERS &&
      next <= end &&
      next === at + SHORT_HEADER + load<u8>(at, 1) &&
      load<u16>(nameEnd) === Tag.null
    ) {
      Varbind.at(varbind).name = <u16>name;
      Varbind.at(varbind).nameLength = <u16>(nameEnd - name);
    } else {
      next = parseAnyVarbind(at, end, Varbind.at(varbind));
      if (!next) return false;
      name = Varbind.at(varbind).name;
      nameEnd = name + Varbind.at(varbind).nameLength;
    }
    if (!isValidOid(name, nameEnd)) return false;
    at = next;
    varbind += VARBIND_SIZE;
  }
  Request.varbindsEnd = varbind;
  return true;
}

/** Reads the PDU that fills the rest of the reader. False if it, or anything before it, is bad. */
export function parsePdu(): bool {
  const type: i32 = Reader.peek();
  Request.type = type;
  Reader.enterLast(type);
  if (!(type >= Tag.get && type <= Tag.set)) {
    // An SNMPv1 trap has a layout of its own, and an agent only counts it.
    if (Request.version === Version.v1) return type === Tag.trapV1 && !Reader.failed;
    if (!(type >= Tag.getBulk && type <= Tag.report)) return false;
  }
  Request.id = Reader.integer();
  Request.errorStatus = Reader.integer();
  Request.errorIndex = Reader.integer();
  Reader.enterLast(Tag.sequence);
  if (Reader.failed) return false;
  Request.list = Reader.at;
  Request.listEnd = Reader.end;
  return parseVarbinds(Reader.at, Reader.end);
}
