// Says in LLDP's TLVs what a packet of CDP says, so that one table holds the neighbours of both.
// Each function that takes `out` writes there, and returns the end of what it wrote.
import { sameBytes } from '../base/text';
import { AddressFamily, ChassisIdSubtype, InterfaceSubtype, IpLimit, Limit } from '../generated';
import { NeighbourLimit, PortIdSubtype, SystemCapability } from '../generated';
import { endOfField, findField, openPacket, Packet, valueOf } from './cdp-packet';
import { AddressTail, CDP_HEAD, CdpField, contentOf, hasAddress, PORT_VLAN_HEAD } from './tlv';
import { readShort, readWord, Tlv, TLV_HEADER } from './tlv';
import { close, writeByte, writeBytes, writeShort, writeWord } from './write';

const enum Capability {
  router = 0x01,
  bridges = 0x0e, // transparent, source-routing, and a switch
  host = 0x10,
  repeater = 0x40,
  telephone = 0x80,
}

/** How an entry starts: the protocol's type and length, the protocol, and the address's length. */
const IPV4_ENTRY = memory.data<u8>([1, 1, 0xcc, 0, 4]);
const IPV4_ENTRY_BYTES: u32 = 5;
const IPV6_ENTRY = memory.data<u8>([2, 8, 0xaa, 0xaa, 0x03, 0, 0, 0, 0x86, 0xdd, 0, 16]);
const IPV6_ENTRY_BYTES: u32 = 12;
/** An address's length and family come before it. */
const LONGEST_ADDRESS_TLV: u32 = TLV_HEADER + 2 + IpLimit.ipv6Bytes + AddressTail.size;

const DUPLEX_BYTES: u32 = 1;
/** The kind of appliance, and its VLAN. */
const VOICE_VLAN_BYTES: u32 = 3;
/** The IDs of the request and of the answer, and the milliwatts. */
const POWER_BYTES: u32 = 8;
const COMMA_AND_SPACE: u32 = 0x2c20;

/** Without the zeros with which some devices pad, and with at most `room` bytes. */
function writeText(out: usize, field: usize, room: u32 = Limit.valueBytes): usize {
  if (!field) return out;
  let end = endOfField(field);
  while (end > valueOf(field) && load<u8>(end - 1) === 0) end--;
  return writeBytes(out, valueOf(field), min(<u32>(end - valueOf(field)), room));
}

/** If the field is missing the TLV is empty, for which the whole frame is then discarded. */
function writeIdentifier(out: usize, type: Tlv, subtype: u32, field: CdpField): usize {
  return close(out, type, writeText(writeByte(contentOf(out), subtype), findField(field, 1)));
}

/** A device whose ID is its serial number or its MAC address gives its name apart. */
function writeName(out: usize): usize {
  const name = findField(CdpField.systemName, 1) || findField(CdpField.deviceId, 1);
  return close(out, Tlv.systemName, writeText(contentOf(out), name));
}

function writeDescription(out: usize): usize {
  const platform = findField(CdpField.platform, 1);
  const software = findField(CdpField.software, 1);
  let end = writeText(contentOf(out), platform, Limit.valueBytes - sizeof<u16>());
  if (end > contentOf(out) && software) end = writeShort(end, COMMA_AND_SPACE);
  end = writeText(end, software, Limit.valueBytes - <u32>(end - contentOf(out)));
  return close(out, Tlv.systemDescription, end);
}

function writeCapabilities(out: usize): usize {
  const field = findField(CdpField.capabilities, sizeof<u32>());
  if (!field) return out;
  const said = readWord(valueOf(field));
  let bits: u32 = 0;
  if (said & Capability.router) bits |= 1 << SystemCapability.router;
  if (said & Capability.bridges) bits |= 1 << SystemCapability.bridge;
  if (said & Capability.repeater) bits |= 1 << SystemCapability.repeater;
  if (said & Capability.telephone) bits |= 1 << SystemCapability.telephone;
  if (said & Capability.host && bits === 0) bits = 1 << SystemCapability.stationOnly;
  return close(out, Tlv.capabilities, writeShort(writeShort(contentOf(out), bits), bits));
}

/** The first bytes of a field, as an organization's TLV. */
function writeValue(out: usize, head: u32, type: CdpField, bytes: u32): usize {
  const field = findField(type, bytes);
  if (!field) return out;
  const end = writeBytes(writeWord(contentOf(out), head), valueOf(field), bytes);
  return close(out, Tlv.organization, end);
}

function writeAsCiscos(out: usize, type: CdpField, bytes: u32): usize {
  return writeValue(out, CDP_HEAD + type, type, bytes);
}

/** 0 for an address of another protocol than IP. */
function familyOf(entry: usize): u32 {
  if (sameBytes(entry, IPV4_ENTRY, IPV4_ENTRY_BYTES)) return AddressFamily.ipV4;
  return sameBytes(entry, IPV6_ENTRY, IPV6_ENTRY_BYTES) ? AddressFamily.ipV6 : 0;
}

function writeAddress(out: usize, family: u32, address: usize, length: u32): usize {
  let end = writeBytes(writeByte(writeByte(contentOf(out), 1 + length), family), address, length);
  end = writeWord(writeByte(end, InterfaceSubtype.unknown), 0);
  const noOid = writeByte(end, 0);
  return close(out, Tlv.managementAddress, noOid);
}

/** Those that are whole and new, as far as they fit. `first` is the first TLV that was written. */
function writeAddresses(out: usize, type: CdpField, first: usize): usize {
  const field = findField(type, sizeof<u32>());
  if (!field) return out;
  let entry = valueOf(field) + sizeof<u32>();
  const count = min<u32>(readWord(valueOf(field)), NeighbourLimit.addresses);
  for (let left = count; left > 0; left--) {
    const lengthAt = entry + sizeof<u16>() + load<u8>(entry, 1);
    const address = lengthAt + sizeof<u16>();
    const length = readShort(lengthAt);
    if (address + length > endOfField(field)) break;
    if (out + LONGEST_ADDRESS_TLV > first + Limit.datagramBytes) break;
    const family = familyOf(entry);
    if (family) {
      const end = writeAddress(out, family, address, length);
      if (!hasAddress(first, out, out)) out = end;
    }
    entry = address + length;
  }
  return out;
}

/** Writes at most `Limit.datagramBytes` at `first`. Returns their end, or 0 if the packet is bad. */
export function translateCdp(data: usize, end: usize, first: usize): usize {
  if (!openPacket(data, end)) return 0;
  let out = writeIdentifier(first, Tlv.chassisId, ChassisIdSubtype.local, CdpField.deviceId);
  out = writeIdentifier(out, Tlv.portId, PortIdSubtype.interfaceName, CdpField.portId);
  out = close(out, Tlv.timeToLive, writeShort(contentOf(out), Packet.secondsToLive));
  out = writeCapabilities(writeDescription(writeName(out)));
  out = writeValue(out, PORT_VLAN_HEAD, CdpField.nativeVlan, sizeof<u16>());
  out = writeAsCiscos(out, CdpField.duplex, DUPLEX_BYTES);
  out = writeAsCiscos(out, CdpField.voiceVlan, VOICE_VLAN_BYTES);
  out = writeAsCiscos(out, CdpField.powerAvailable, POWER_BYTES);
  out = writeAddresses(out, CdpField.managementAddresses, first);
  return writeAddresses(out, CdpField.addresses, first);
}
