// The neighbours as rows of LLDP-MIB's remote tables. A row's slot is the address of its TLV.
import { Ports } from '../base/memory';
import { isValidOid, writeArc, writeOctetArcs } from '../ber/oid';
import { InterfaceSubtype, KnownOid, PortState, RowKind, Truth } from '../generated';
import { row, span, spanOfText } from '../mib/list-row';
import { writeBits } from '../port/abilities';
import { isSecondTwin, Neighbour, twinOf } from './neighbours';
import {
  AddressTail,
  contentOf,
  endOf,
  hasAddress,
  isOrganizations,
  isReserved,
  kindOf,
  lengthOf,
  MacPhy,
} from './tlv';
import { Negotiation, ORGANIZATION_HEAD, OUI_BYTES, readShort, readWord, Tlv } from './tlv';

/** Two texts of one byte. */
const SUPPORTED = memory.data(4);
const ENABLED = SUPPORTED + 2;

/** The row that is open. */
class Open {
  static port: PortState = changetype<PortState>(0);
  static neighbour: Neighbour = changetype<Neighbour>(0);
  static tlv: usize = 0;
  static timeMark: u32 = 0;
}

function makesRow(tlvKind: Tlv, kind: u32): bool {
  if (kind === RowKind.neighbour) return tlvKind === Tlv.chassisId;
  if (kind === RowKind.neighbourPhy) return tlvKind === Tlv.macPhy;
  if (kind === RowKind.neighbourFrameSize) return tlvKind === Tlv.maxFrameSize;
  if (kind === RowKind.neighbourAddress) return tlvKind === Tlv.managementAddress;
  return kind === RowKind.neighbourUnknownTlv ? isReserved(tlvKind) : isOrganizations(tlvKind);
}

/** Of a device that speaks both protocols, CDP's record shows only what LLDP's lacks. */
function isToldByTwin(port: PortState, neighbour: Neighbour, tlv: usize): bool {
  if (!isSecondTwin(port, neighbour)) return false;
  const twin = twinOf(port, neighbour);
  if (kindOf(tlv) === Tlv.managementAddress) return hasAddress(twin.tlvs, twin.tlvsEnd, tlv);
  return twin.find(kindOf(tlv)) !== 0;
}

function findRow(port: PortState, neighbour: Neighbour, kind: u32, slot: usize): usize {
  const end = neighbour.tlvsEnd;
  for (let tlv = neighbour.tlvs; slot < end && tlv < end; tlv = endOf(tlv)) {
    if (tlv >= slot && makesRow(kindOf(tlv), kind) && !isToldByTwin(port, neighbour, tlv))
      return tlv;
  }
  return 0;
}

/** Opens the first row from a slot on, of a neighbour that changed at or after the time mark. */
export function openNeighbourRow(kind: u32, slot: u32, timeMark: u32): u32 {
  Open.timeMark = timeMark;
  for (let record = Ports.first; record < Ports.end; record += PortState.SIZE) {
    const port = PortState.at(record);
    for (let at: usize = port.neighbours; at < port.neighboursEnd; at = Neighbour.at(at).next) {
      Open.port = port;
      Open.neighbour = Neighbour.at(at);
      Open.tlv =
        Open.neighbour.changedAt >= timeMark ? findRow(port, Open.neighbour, kind, slot) : 0;
      if (Open.tlv) return <u32>Open.tlv;
    }
  }
  return 0;
}

/** Counts the neighbour's TLVs with the OUI and subtype of the open one, up to that one. */
function countAlike(): u32 {
  const head = readWord(contentOf(Open.tlv));
  let count: u32 = 0;
  for (let tlv = Open.neighbour.tlvs; tlv <= Open.tlv; tlv = endOf(tlv)) {
    if (isOrganizations(kindOf(tlv)) && readWord(contentOf(tlv)) === head) count++;
  }
  return count;
}

export function writeNeighbourIndex(out: usize, kind: u32): usize {
  const content = contentOf(Open.tlv);
  out = writeArc(writeArc(writeArc(out, Open.timeMark), Open.port.ifIndex), Open.neighbour.index);
  if (kind === RowKind.neighbourUnknownTlv) return writeArc(out, kindOf(Open.tlv));
  if (kind === RowKind.neighbourOrganizationTlv) {
    return writeArc(writeOctetArcs(out, content, OUI_BYTES + 1), countAlike());
  }
  if (kind !== RowKind.neighbourAddress) return out;
  // The TLV has the length first, and counts the family in it.
  const length = <u32>load<u8>(content) - 1;
  return writeOctetArcs(writeArc(writeArc(out, load<u8>(content, 1)), length), content + 2, length);
}

/** A TLV's content, less its first bytes. */
function spanAfter(tlv: usize, skipped: u32): u32 {
  return tlv ? span(contentOf(tlv) + skipped, lengthOf(tlv) - skipped) : 0;
}

function sibling(kind: Tlv): usize {
  return Open.neighbour.find(kind);
}

function showSystem(chassis: usize): void {
  const portId = endOf(chassis);
  row.chassisIdSubtype = load<u8>(contentOf(chassis));
  row.chassisId = spanAfter(chassis, 1);
  row.portIdSubtype = load<u8>(contentOf(portId));
  row.portId = spanAfter(portId, 1);
  row.portDescription = spanAfter(sibling(Tlv.portDescription), 0);
  row.systemName = spanAfter(sibling(Tlv.systemName), 0);
  row.systemDescription = spanAfter(sibling(Tlv.systemDescription), 0);

  // The TLV numbers its bits from the lowest, and the MIB names only the first eight.
  const capabilities = sibling(Tlv.capabilities);
  const content = contentOf(capabilities);
  writeBits(SUPPORTED, 1, capabilities ? readShort(content) : 0);
  writeBits(ENABLED, 1, capabilities ? readShort(content + sizeof<u16>()) : 0);
  row.capabilitiesSupported = spanOfText(SUPPORTED);
  row.capabilitiesEnabled = spanOfText(ENABLED);
}

function showPhy(content: usize): void {
  const negotiation = load<u8>(content + MacPhy.negotiation);
  row.autonegSupported = negotiation & Negotiation.supported ? Truth.yes : Truth.no;
  row.autonegEnabled = negotiation & Negotiation.enabled ? Truth.yes : Truth.no;
  row.advertised = span(content + MacPhy.advertised, sizeof<u16>());
  row.mauType = readShort(content + MacPhy.mauType);
}

function showAddress(content: usize): void {
  const tail = content + 1 + load<u8>(content);
  const subtype: u32 = load<u8>(tail + AddressTail.interfaceSubtype);
  const isKnown = subtype > 0 && subtype <= InterfaceSubtype.systemPortNumber;
  row.interfaceSubtype = isKnown ? subtype : InterfaceSubtype.unknown;
  row.ifIndex = readWord(tail + AddressTail.interfaceNumber);
  const oid = tail + AddressTail.size;
  const hasOid = isValidOid(oid, oid + load<u8>(tail + AddressTail.oidLength));
  row.oid = spanOfText(hasOid ? tail + AddressTail.oidLength : KnownOid.zeroDotZero);
}

export function showNeighbourRow(kind: u32): void {
  const content = contentOf(Open.tlv);
  if (kind === RowKind.neighbour) showSystem(Open.tlv);
  else if (kind === RowKind.neighbourPhy) showPhy(content);
  else if (kind === RowKind.neighbourFrameSize)
    row.maxFrameBytes = readShort(content + ORGANIZATION_HEAD);
  else if (kind === RowKind.neighbourAddress) showAddress(content);
  else
    row.information = spanAfter(
      Open.tlv,
      kind === RowKind.neighbourUnknownTlv ? 0 : ORGANIZATION_HEAD,
    );
}
