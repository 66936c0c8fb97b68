// OIDs stay in BER: seven bits to a byte, with the top bit set on all but an arc's last byte.
import { sameBytes } from '../base/text';

export const MORE: u32 = 0x80;
const MORE_IN_WORD: u32 = 0x80808080;
const SEPTET_BITS = 7;
const SEPTET_MASK: u32 = 0x7f;
/** SMIv2 allows 128 arcs, and the first two share one encoded arc. */
const MAX_ENCODED_ARCS: u32 = 127;
export const MAX_ARC_BYTES: u32 = 5;
export const MAX_OID_BYTES: u32 = MAX_ENCODED_ARCS * MAX_ARC_BYTES;

/** True for 2 to 128 arcs below 2^32, each in its shortest form. The rest of this file needs it. */
export function isValidOid(start: usize, end: usize): bool {
  const length = end - start;
  if (length >= sizeof<u32>() && length <= MAX_ENCODED_ARCS) {
    const lastWord = end - sizeof<u32>();
    let bits = load<u32>(lastWord);
    for (let at = start; at < lastWord; at += sizeof<u32>()) bits |= load<u32>(at);
    if ((bits & MORE_IN_WORD) === 0) return true;
  }
  return hasValidArcs(start, end);
}

function hasValidArcs(start: usize, end: usize): bool {
  let arcs: u32 = 0;
  let arc: u32 = 0;
  for (let at = start; at < end; at++) {
    const byte: u32 = load<u8>(at);
    if (arc >> (32 - SEPTET_BITS) !== 0 || (arc === 0 && byte === MORE)) return false;
    arc = (arc << SEPTET_BITS) | (byte & SEPTET_MASK);
    if (byte < MORE) {
      arc = 0;
      arcs++;
    }
  }
  return arc === 0 && arcs > 0 && arcs <= MAX_ENCODED_ARCS;
}

export function arcEnd(at: usize): usize {
  while (<u32>load<u8>(at) >= MORE) at++;
  return at + 1;
}

export function lastArcStart(start: usize, end: usize): usize {
  let at = end - 1;
  while (at > start && <u32>load<u8>(at - 1) >= MORE) at--;
  return at;
}

export function readArc(at: usize): u32 {
  let arc: u32 = 0;
  let byte: u32;
  do {
    byte = load<u8>(at++);
    arc = (arc << SEPTET_BITS) | (byte & SEPTET_MASK);
  } while (byte >= MORE);
  return arc;
}

export function writeArc(out: usize, arc: u32): usize {
  let last = out;
  for (let rest = arc >> SEPTET_BITS; rest > 0; rest >>= SEPTET_BITS) last++;
  store<u8>(last, arc & SEPTET_MASK);
  for (let at = last; at > out;) {
    arc >>= SEPTET_BITS;
    store<u8>(--at, arc | MORE);
  }
  return last + 1;
}

/** Writes an arc for each octet, as an index does. */
export function writeOctetArcs(out: usize, octets: usize, count: u32): usize {
  for (let at: u32 = 0; at < count; at++) out = writeArc(out, load<u8>(octets + at));
  return out;
}

/** Orders two OIDs by the first bytes in which they differ. */
function compareAtDifference(one: usize, other: usize): i32 {
  const oneByte: u32 = load<u8>(one);
  const otherByte: u32 = load<u8>(other);
  // Bytes alone would put 16384 (81 80 00) before 16383 (ff 7f): the longer arc is the larger.
  if ((oneByte & otherByte) >= MORE) {
    const longerBy = <i32>(arcEnd(one) - one) - <i32>(arcEnd(other) - other);
    if (longerBy !== 0) return longerBy;
  }
  return oneByte - otherByte;
}

/** How many of the first `length` bytes are alike. */
function commonLength(one: usize, other: usize, length: u32): u32 {
  let at: u32 = 0;
  for (; at + sizeof<u32>() <= length; at += sizeof<u32>()) {
    const difference = load<u32>(one + at) ^ load<u32>(other + at);
    if (difference) return at + (ctz(difference) >> 3);
  }
  while (at < length && load<u8>(one + at) === load<u8>(other + at)) at++;
  return at;
}

/** Negative, zero or positive, in SNMP's order. */
export function compareOids(one: usize, oneLength: u32, other: usize, otherLength: u32): i32 {
  const shorter = min(oneLength, otherLength);
  const common = commonLength(one, other, shorter);
  if (common === shorter) return oneLength - otherLength;
  return compareAtDifference(one + common, other + common);
}

export function startsWith(oid: usize, length: u32, prefix: usize, prefixLength: u32): bool {
  return prefixLength <= length && sameBytes(oid, prefix, prefixLength);
}
