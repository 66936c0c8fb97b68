// The TLVs of IEEE 802.1AB: seven bits of type, nine of length, and the content.
import { MaxFrame } from '../generated';
import { MAC_BYTES } from '../port/mac-address';

export const enum Tlv {
  end,
  chassisId,
  portId,
  timeToLive,
  portDescription,
  systemName,
  systemDescription,
  capabilities,
  managementAddress,
  organization = 127,
  // No types, but the kinds of `organization` that we know.
  macPhy,
  maxFrameSize,
}

export const TLV_HEADER: u32 = 2;
export const LENGTH_BITS = 9;

export const FRAME_HEADER: u32 = 2 * MAC_BYTES + 2;

export const OUI_BYTES: u32 = 3;
/** An organization's TLV starts with its OUI and a subtype. */
export const ORGANIZATION_HEAD: u32 = OUI_BYTES + 1;
export const MAC_PHY_HEAD: u32 = 0x00120f01;
export const MAX_FRAME_HEAD: u32 = 0x00120f04;

/** Where the fields of the MAC/PHY TLV lie in its content. */
export const enum MacPhy {
  negotiation = 4,
  advertised = 5,
  mauType = 7,
  size = 9,
}

export const enum Negotiation {
  supported = 1 << 0,
  enabled = 1 << 1,
}

/** In a management address TLV, after the address: how its interface is numbered, and the OID. */
export const enum AddressTail {
  interfaceSubtype = 0,
  interfaceNumber = 1,
  oidLength = 5,
  size = 6,
}

export function readShort(at: usize): u32 {
  return ((<u32>load<u8>(at)) << 8) | load<u8>(at, 1);
}

export function readWord(at: usize): u32 {
  return bswap(load<u32>(at));
}

export function typeOf(tlv: usize): Tlv {
  return readShort(tlv) >> LENGTH_BITS;
}

export function lengthOf(tlv: usize): u32 {
  return readShort(tlv) & ((1 << LENGTH_BITS) - 1);
}

export function contentOf(tlv: usize): usize {
  return tlv + TLV_HEADER;
}

export function endOf(tlv: usize): usize {
  return contentOf(tlv) + lengthOf(tlv);
}

/** Its type, or which of 802.3's it is. */
export function kindOf(tlv: usize): Tlv {
  const type = typeOf(tlv);
  if (type !== Tlv.organization || lengthOf(tlv) < ORGANIZATION_HEAD) return type;
  const head = readWord(contentOf(tlv));
  if (head === MAC_PHY_HEAD) return Tlv.macPhy;
  return head === MAX_FRAME_HEAD ? Tlv.maxFrameSize : type;
}

export function isReserved(kind: Tlv): bool {
  return kind > Tlv.managementAddress && kind < Tlv.organization;
}

/** The first of a kind among whole TLVs, or 0. */
export function findTlv(tlv: usize, end: usize, kind: Tlv): usize {
  for (; tlv < end; tlv = endOf(tlv)) {
    if (kindOf(tlv) === kind) return tlv;
  }
  return 0;
}

/** With header and FCS. */
export function frameBytesOf(maxFrame: u32): u32 {
  const BASIC: u32 = 1518;
  const TAGGED: u32 = 1522;
  const ENVELOPE: u32 = 2000;
  if (maxFrame === MaxFrame.envelope) return ENVELOPE;
  return maxFrame === MaxFrame.tagged ? TAGGED : BASIC;
}
