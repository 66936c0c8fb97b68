// The buffer in which every reply and notification is built: varbinds first, then the headers.
import { exchange } from '../base/memory';
import { Limit } from '../generated';
import { MAX_OID_BYTES } from './oid';
import { LONG_FORM, LONG_HEADER, SHORT_HEADER, Tag } from './tags';
import { contentRoom, headerSize, integerSize, prependHeader, prependInteger } from './writer';

/** Enough for the longest headers, those of SNMPv3 with SHA-512. */
const HEADER_ROOM = 288;
/** A varbind is written before it is known to fit, so the longest one may overhang. */
const OVERHANG = MAX_OID_BYTES + 3 * <u32>LONG_HEADER;

const BUFFER = memory.data(HEADER_ROOM + Limit.datagramBytes + OVERHANG, 4);
export const LIST = BUFFER + HEADER_ROOM;

export class Outgoing {
  /** The end of the varbinds written so far, and how far they may reach. */
  static end: usize = 0;
  static limit: usize = 0;
}

/** A reply is never sent in fragments. */
export function longestReply(): u32 {
  return exchange.overIpv6 ? Limit.datagram6Bytes : Limit.datagramBytes;
}

const ERROR_FIELDS: u32 = 2 * (<u32>SHORT_HEADER + 1);

/** How many bytes of varbinds fit in a PDU of `room` bytes that reports no error. */
export function listRoom(room: u32, id: i32): u32 {
  return contentRoom(contentRoom(room) - integerSize(id) - ERROR_FIELDS);
}

/** Where to write the name of a varbind that starts at `start`. The value follows the name. */
export function nameSlot(start: usize): usize {
  return start + 2 * SHORT_HEADER;
}

function closeLongVarbind(start: usize, nameEnd: usize, end: usize): usize {
  const name = nameSlot(start);
  const nameHeader = headerSize(<u32>(nameEnd - name));
  const content = nameHeader + <u32>(end - name);
  const shift = start + headerSize(content) + nameHeader - name;
  memory.copy(name + shift, name, end - name);
  prependHeader(prependHeader(name + shift, Tag.oid, nameEnd + shift), Tag.sequence, end + shift);
  return end + shift;
}

/** Puts the headers before a name and a value. Returns the varbind's end, which may have moved. */
export function closeVarbind(start: usize, nameEnd: usize, end: usize): usize {
  const length = end - start - SHORT_HEADER;
  if (length >= LONG_FORM) return closeLongVarbind(start, nameEnd, end);
  store<u8>(start, Tag.sequence);
  store<u8>(start, length, 1);
  store<u8>(start, Tag.oid, 2);
  store<u8>(start, nameEnd - nameSlot(start), 3);
  return end;
}

/** Copies a name into a varbind that starts at `start`. Returns where its value goes. */
export function openVarbind(start: usize, name: usize, length: u32): usize {
  memory.copy(nameSlot(start), name, length);
  return nameSlot(start) + length;
}

/** Makes a PDU of the varbinds. Returns its start. */
export function prependPdu(type: u32, id: i32, status: i32, index: u32): usize {
  const end = Outgoing.end;
  let start = prependHeader(LIST, Tag.sequence, end);
  start = prependInteger(prependInteger(start, index), status);
  return prependHeader(prependInteger(start, id), type, end);
}
