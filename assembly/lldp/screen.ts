// Checks a received LLDPDU from end to end, so that later steps need no checks.
import { Limit, NeighbourLimit, PortIdSubtype, PortState } from '../generated';
import { AddressTail, contentOf, endOf, findTlv, hasAddress, isOrganizations } from './tlv';
import { isReserved, kindOf, lengthOf } from './tlv';
import { MacPhy, ORGANIZATION_HEAD, OUI_BYTES, readShort, Tlv, TLV_HEADER, typeOf } from './tlv';
import { Worth, worthOf } from './worth';

const CAPABILITY_BYTES: u32 = 4;
const MAX_ADDRESS_BYTES: u32 = 31;
const MAX_OID_BYTES: u32 = 128;

/** What is kept of the frame: its chassis and port, then the sound ones of its optional TLVs. */
export class Screened {
  static start: usize = 0;
  static identityEnd: usize = 0;
  static end: usize = 0;
  static secondsToLive: u32 = 0;
  /** Where the sender's MAC address lies. */
  static source: usize = 0;
  static isCdp: bool = false;
}

function isWhole(tlv: usize, end: usize): bool {
  return contentOf(tlv) <= end && endOf(tlv) <= end;
}

/** Chassis and port both have a subtype from 1 to 7, and an ID that is not empty. */
function isIdentifier(tlv: usize, end: usize, type: Tlv): bool {
  if (!isWhole(tlv, end) || typeOf(tlv) !== type) return false;
  const subtype: u32 = load<u8>(contentOf(tlv));
  const fits = lengthOf(tlv) > 1 && lengthOf(tlv) <= 1 + Limit.valueBytes;
  return fits && subtype > 0 && subtype <= PortIdSubtype.local;
}

function isSoundAddress(content: usize, length: u32): bool {
  // This length counts the family too.
  const addressLength: u32 = load<u8>(content);
  if (addressLength < 2 || addressLength > 1 + MAX_ADDRESS_BYTES) return false;
  const oidLength: u32 = load<u8>(content + 1 + addressLength + AddressTail.oidLength);
  return oidLength <= MAX_OID_BYTES && 1 + addressLength + AddressTail.size + oidLength <= length;
}

function isSound(tlv: usize, kind: Tlv): bool {
  const length = lengthOf(tlv);
  if (kind <= Tlv.systemDescription) return length <= Limit.valueBytes;
  if (kind === Tlv.capabilities) return length >= CAPABILITY_BYTES;
  if (kind === Tlv.managementAddress) return isSoundAddress(contentOf(tlv), length);
  if (kind === Tlv.macPhy) return length >= <u32>MacPhy.size;
  if (kind === Tlv.maxFrameSize) return length >= ORGANIZATION_HEAD + sizeof<u16>();
  if (kind !== Tlv.organization) return true;
  return length >= ORGANIZATION_HEAD && load<u8>(contentOf(tlv) + OUI_BYTES) !== 0;
}

function isUnrecognized(kind: Tlv): bool {
  return isReserved(kind) || isOrganizations(kind);
}

/** The optional TLVs must end within the frame, and repeat none of the first three. */
function findEnd(tlv: usize, end: usize): usize {
  for (; tlv + TLV_HEADER <= end && typeOf(tlv) !== Tlv.end; tlv = endOf(tlv)) {
    if (endOf(tlv) > end || typeOf(tlv) <= Tlv.timeToLive) return 0;
  }
  return tlv;
}

function mayFollow(tlv: usize, kind: Tlv, keptEnd: usize): bool {
  const repeatable = isUnrecognized(kind) || kind === Tlv.managementAddress;
  return isSound(tlv, kind) && (repeatable || !findTlv(Screened.identityEnd, keptEnd, kind));
}

/** Moves the TLVs that are worth keeping up to the identity, over the time to live. */
function keepOptionalTlvs(port: PortState, next: usize, end: usize): void {
  const first = Screened.identityEnd;
  let out = first;
  let addresses: u32 = 0;
  let unknown: u32 = 0;
  let faulty = false;
  while (next < end) {
    const tlv = next;
    next = endOf(tlv);
    const kind = kindOf(tlv);
    let keeps = mayFollow(tlv, kind, out);
    if (!keeps) {
      faulty = true;
    } else if (kind === Tlv.managementAddress) {
      if (hasAddress(first, out, tlv)) continue;
      keeps = ++addresses <= NeighbourLimit.addresses;
    } else if (isUnrecognized(kind)) {
      port.lldpTlvsUnrecognized++;
      if (worthOf(tlv, first, out) === Worth.unknown)
        keeps = ++unknown <= NeighbourLimit.unknownTlvs;
    }

    if (keeps) {
      memory.copy(out, tlv, next - tlv);
      out += next - tlv;
    } else {
      port.lldpTlvsDiscarded++;
    }
  }
  if (faulty) port.lldpFrameErrors++;
  Screened.end = out;
}

/** Fills in `Screened`, using the frame's own memory. False if the whole frame is to be discarded. */
export function screenFrame(port: PortState, chassis: usize, end: usize): bool {
  if (!isIdentifier(chassis, end, Tlv.chassisId)) return false;
  const portId = endOf(chassis);
  if (!isIdentifier(portId, end, Tlv.portId)) return false;
  const life = endOf(portId);
  if (!isWhole(life, end) || typeOf(life) !== Tlv.timeToLive) return false;
  const optionalEnd = findEnd(endOf(life), end);
  if (lengthOf(life) < sizeof<u16>() || !optionalEnd) return false;

  Screened.start = chassis;
  Screened.identityEnd = life;
  Screened.secondsToLive = readShort(contentOf(life));
  keepOptionalTlvs(port, endOf(life), optionalEnd);
  return true;
}
