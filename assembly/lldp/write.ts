// Writes TLVs. Each function writes at `out`, and returns the end of what it wrote.
import { contentOf, LENGTH_BITS, Tlv } from './tlv';

export function writeByte(out: usize, value: u32): usize {
  store<u8>(out, value);
  return out + 1;
}

export function writeShort(out: usize, value: u32): usize {
  return writeByte(writeByte(out, value >> 8), value);
}

export function writeWord(out: usize, value: u32): usize {
  return writeShort(writeShort(out, value >> 16), value);
}

export function writeBytes(out: usize, bytes: usize, length: u32): usize {
  memory.copy(out, bytes, length);
  return out + length;
}

/** Writes the header of a TLV whose content ends at `end`. */
export function close(tlv: usize, type: Tlv, end: usize): usize {
  writeShort(tlv, (type << LENGTH_BITS) | (<u32>(end - contentOf(tlv))));
  return end;
}
