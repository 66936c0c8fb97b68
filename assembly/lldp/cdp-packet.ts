// A packet of the Cisco Discovery Protocol: a header, and then fields of a type, a length and a value.
import { sameBytes } from '../base/text';
import { CdpField, readShort } from './tlv';

/** The LLC and SNAP headers, which tell CDP from Cisco's other protocols at its address. */
const SNAP = memory.data<u8>([0xaa, 0xaa, 0x03, 0x00, 0x00, 0x0c, 0x20, 0x00]);
const SNAP_BYTES: u32 = 8;
/** More than this is an EtherType. */
const MAX_DATA_BYTES: u32 = 1500;
const LAST_VERSION: u8 = 2;
const FIELD_HEADER: u32 = 4;
const BYTE_BITS = 8;
const SHORT_BITS = 16;

const enum Header {
  version = 0,
  secondsToLive = 1,
  size = 4,
}

/** The packet that is open. */
export class Packet {
  static secondsToLive: u32 = 0;
  static fields: usize = 0;
  static end: usize = 0;
}

/** `length` is the frame's length field, and `data` is what follows it. */
export function isCdp(data: usize, length: u32, end: usize): bool {
  return length <= MAX_DATA_BYTES && data + SNAP_BYTES <= end && sameBytes(data, SNAP, SNAP_BYTES);
}

export function valueOf(field: usize): usize {
  return field + FIELD_HEADER;
}

/** A field's length counts its header. */
export function endOfField(field: usize): usize {
  return field + readShort(field + sizeof<u16>());
}

function isAllOnes(sum: u32): bool {
  while (sum > u16.MAX_VALUE) sum = (sum & u16.MAX_VALUE) + (sum >> SHORT_BITS);
  return sum === u16.MAX_VALUE;
}

/**
 * The checksum is IP's, but for an odd last byte. IP pads it behind. Cisco adds it as a signed
 * number, and some other senders as an unsigned one.
 */
function hasRightChecksum(at: usize, end: usize): bool {
  let sum: u32 = 0;
  for (; at + 1 < end; at += sizeof<u16>()) sum += readShort(at);
  if (at === end) return isAllOnes(sum);
  const last: u32 = load<u8>(at);
  return isAllOnes(sum + <i8>last) || isAllOnes(sum + last) || isAllOnes(sum + (last << BYTE_BITS));
}

/** Checks the data of a frame from end to end. False if the whole frame is to be discarded. */
export function openPacket(data: usize, end: usize): bool {
  const header = data + SNAP_BYTES;
  Packet.fields = header + Header.size;
  Packet.end = end;
  Packet.secondsToLive = load<u8>(header + Header.secondsToLive);
  const version = load<u8>(header + Header.version);
  if (version === 0 || version > LAST_VERSION) return false;
  let field = Packet.fields;
  while (valueOf(field) <= end && endOfField(field) >= valueOf(field)) field = endOfField(field);
  return field === end && hasRightChecksum(header, end);
}

/** The first field of a type whose value has at least so many bytes, or 0. */
export function findField(type: CdpField, leastBytes: u32): usize {
  for (let field = Packet.fields; field < Packet.end; field = endOfField(field)) {
    if (<CdpField>readShort(field) !== type) continue;
    if (valueOf(field) + leastBytes <= endOfField(field)) return field;
  }
  return 0;
}
