// The host knows no BER. To it an OID or an index is a list of 32-bit words, one for each arc.
import { arcEnd, readArc, writeArc } from '../ber/oid';
import { Limit } from '../generated';

export const ARC_BYTES: u32 = sizeof<u32>();
export const MOST_ARC_BYTES: u32 = Limit.arcs * ARC_BYTES;
const ARCS_PER_ROOT: u32 = 40;
const LAST_ROOT: u32 = 2;

/** Returns the words' length. It stops one word past the most that a row or a value can have. */
export function unpackArcs(words: usize, at: usize, end: usize): u32 {
  let length: u32 = 0;
  for (; at < end && length <= MOST_ARC_BYTES; at = arcEnd(at)) {
    store<u32>(words + length, readArc(at));
    length += ARC_BYTES;
  }
  return length;
}

export function packArcs(out: usize, words: usize, length: u32): usize {
  for (let at: u32 = 0; at < length; at += ARC_BYTES) out = writeArc(out, load<u32>(words + at));
  return out;
}

/** In BER the first two arcs of an OID share a number. */
export function unpackOid(words: usize, at: usize, end: usize): u32 {
  const length = unpackArcs(words + ARC_BYTES, at, end);
  const shared = load<u32>(words, ARC_BYTES);
  const root = min(shared / ARCS_PER_ROOT, LAST_ROOT);
  store<u32>(words, root);
  store<u32>(words, shared - root * ARCS_PER_ROOT, ARC_BYTES);
  return ARC_BYTES + length;
}

/** Returns 0 if the words are no OID. */
export function packOid(out: usize, words: usize, length: u32): usize {
  const root = load<u32>(words);
  const second = load<u32>(words, ARC_BYTES);
  const mostSecond = root < LAST_ROOT ? ARCS_PER_ROOT - 1 : u32.MAX_VALUE - root * ARCS_PER_ROOT;
  if (length < 2 * ARC_BYTES || length > MOST_ARC_BYTES) return 0;
  if (root > LAST_ROOT || second > mostSecond) return 0;
  const rest = writeArc(out, root * ARCS_PER_ROOT + second);
  return packArcs(rest, words + 2 * ARC_BYTES, length - 2 * ARC_BYTES);
}
