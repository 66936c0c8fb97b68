// Which of a port's neighbours sent the screened frame.
import { sameBytes } from '../base/text';
import { PortState } from '../generated';
import { MAC_BYTES } from '../port/mac-address';
import { Neighbour, twinOf } from './neighbours';
import { Screened } from './screen';
import { contentOf, endOf, findTlv, Tlv } from './tlv';

const DOT: u8 = 0x2e;
const OPENING_BRACKET: u8 = 0x28;

/** The record with the frame's protocol, chassis and port; its `start` is 0 for none. */
export function findSender(port: PortState): Neighbour {
  const length = <u32>(Screened.identityEnd - Screened.start);
  for (let at: usize = port.neighbours; at < port.neighboursEnd; at = Neighbour.at(at).next) {
    const known = Neighbour.at(at);
    if (known.isCdp !== Screened.isCdp || known.length < length) continue;
    if (sameBytes(known.tlvs, Screened.start, length)) return known;
  }
  return Neighbour.at(0);
}

/** Without the serial number that some switches add in brackets. */
function nameLength(tlv: usize): u32 {
  let at = contentOf(tlv);
  while (at < endOf(tlv) && load<u8>(at) !== OPENING_BRACKET) at++;
  return <u32>(at - contentOf(tlv));
}

/** One protocol often has the domain where the other has not. */
function sameName(one: usize, other: usize): bool {
  if (!one || !other) return false;
  const length = min(nameLength(one), nameLength(other));
  if (length === 0 || !sameBytes(contentOf(one), contentOf(other), length)) return false;
  const longer = nameLength(one) > length ? one : other;
  return nameLength(longer) === length || load<u8>(contentOf(longer) + length) === DOT;
}

/**
 * The index of the same device, as the other protocol knows it, or 0. The two protocols name chassis
 * and port differently, so the MAC address that it sends from or its name has to tell.
 */
export function findTwinIndex(port: PortState): u32 {
  const name = findTlv(Screened.identityEnd, Screened.end, Tlv.systemName);
  let namesake: u32 = 0;
  for (let at: usize = port.neighbours; at < port.neighboursEnd; at = Neighbour.at(at).next) {
    const known = Neighbour.at(at);
    if (known.isCdp === Screened.isCdp || twinOf(port, known).start) continue;
    if (sameBytes(known.source, Screened.source, MAC_BYTES)) return known.index;
    if (sameName(known.find(Tlv.systemName), name)) namesake = known.index;
  }
  return namesake;
}
