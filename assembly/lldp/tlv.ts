// The TLVs of IEEE 802.1AB: seven bits of type, nine of length, and the content.
import { sameBytes } from '../base/text';
import { MaxFrame } from '../generated';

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
  // These have no table of their own, so they are served as they came. `dot3 status` reads them.
  portVlan,
  powerViaMdi,
  voicePolicy,
  medPower,
  cdpDuplex,
  cdpVoiceVlan,
  cdpPower,
}

export const TLV_HEADER: u32 = 2;
export const LENGTH_BITS = 9;

export const ETHER_TYPE: u32 = 0x88cc;

export const OUI_BYTES: u32 = 3;
/** An organization's TLV starts with its OUI and a subtype. */
export const ORGANIZATION_HEAD: u32 = OUI_BYTES + 1;
export const MAC_PHY_HEAD: u32 = 0x00120f01;
export const MAX_FRAME_HEAD: u32 = 0x00120f04;
export const PORT_VLAN_HEAD: u32 = 0x0080c201;
const POWER_VIA_MDI_HEAD: u32 = 0x00120f02;
const MED_POLICY_HEAD: u32 = 0x0012bb02;
const MED_POWER_HEAD: u32 = 0x0012bb04;
const VOICE_APPLICATION: u8 = 1;

/** The types of CDP's fields. */
export const enum CdpField {
  deviceId = 1,
  addresses = 2,
  portId = 3,
  capabilities = 4,
  software = 5,
  platform = 6,
  nativeVlan = 10,
  duplex = 11,
  voiceVlan = 14,
  systemName = 20,
  managementAddresses = 22,
  powerAvailable = 26,
}

/** A field of CDP that no TLV can express is kept under Cisco's OUI, with its type added as the subtype. */
export const CDP_HEAD: u32 = 0x00000c00;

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

/** Its type, or which of the organizations' it is. */
export function kindOf(tlv: usize): Tlv {
  const type = typeOf(tlv);
  if (type !== Tlv.organization || lengthOf(tlv) < ORGANIZATION_HEAD) return type;
  const head = readWord(contentOf(tlv));
  if (head === MAC_PHY_HEAD) return Tlv.macPhy;
  if (head === MAX_FRAME_HEAD) return Tlv.maxFrameSize;
  if (lengthOf(tlv) === ORGANIZATION_HEAD) return type;
  if (head === PORT_VLAN_HEAD) return Tlv.portVlan;
  if (head === POWER_VIA_MDI_HEAD) return Tlv.powerViaMdi;
  if (head === MED_POWER_HEAD) return Tlv.medPower;
  if (head === CDP_HEAD + CdpField.duplex) return Tlv.cdpDuplex;
  if (head === CDP_HEAD + CdpField.voiceVlan) return Tlv.cdpVoiceVlan;
  if (head === CDP_HEAD + CdpField.powerAvailable) return Tlv.cdpPower;
  const isVoice = load<u8>(contentOf(tlv) + ORGANIZATION_HEAD) === VOICE_APPLICATION;
  return head === MED_POLICY_HEAD && isVoice ? Tlv.voicePolicy : type;
}

/** Whether it is a row of lldpRemOrgDefInfoTable. */
export function isOrganizations(kind: Tlv): bool {
  return kind === Tlv.organization || kind >= Tlv.portVlan;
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

/** Whether one of these whole TLVs has the same management address as `wanted`. */
export function hasAddress(tlv: usize, end: usize, wanted: usize): bool {
  const length = 1 + <u32>load<u8>(contentOf(wanted));
  for (; tlv < end; tlv = endOf(tlv)) {
    const isAddress = typeOf(tlv) === Tlv.managementAddress;
    if (isAddress && sameBytes(contentOf(tlv), contentOf(wanted), length)) return true;
  }
  return false;
}

/** With header and FCS. */
export function frameBytesOf(maxFrame: u32): u32 {
  const BASIC: u32 = 1518;
  const TAGGED: u32 = 1522;
  const ENVELOPE: u32 = 2000;
  if (maxFrame === MaxFrame.envelope) return ENVELOPE;
  return maxFrame === MaxFrame.tagged ? TAGGED : BASIC;
}
