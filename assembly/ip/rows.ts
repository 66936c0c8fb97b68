// The board's addresses, neighbours and routes as rows. The open row is `entry`.
import { textLength } from '../base/text';
import { writeArc, writeOctetArcs } from '../ber/oid';
import { InetType, IpLimit, IpList, IpOrigin, KnownOid, PrefixOrigin } from '../generated';
import { RouteType, RowKind } from '../generated';
import { row, span, spanOfText } from '../mib/list-row';
import { MAC_BYTES } from '../port/mac-address';
import { entry, isIpv4, loadEntry } from './entry';
import { addressFamily, interfaceSubtype, openManagementAddress } from './management';
import { openReceiveAddress } from './receive-addresses';

const NETMASK = memory.data(IpLimit.ipv4Bytes, 4);
/** An instance of ipAddressPrefixOrigin. */
const PREFIX_POINTER = memory.data(56);
const FIRST_LINK_LOCAL_BYTE: u8 = 0xfe;

function listOf(kind: u32): u32 {
  if (kind <= RowKind.ipPrefix) return IpList.addresses;
  if (kind <= RowKind.ipNeighbour) return IpList.neighbours;
  return kind === RowKind.ipRouter ? IpList.routers : IpList.routes;
}

function takesOnlyIpv4(kind: u32): bool {
  return (
    kind === RowKind.ipv4Address || kind === RowKind.ipv4Neighbour || kind === RowKind.ipv4Route
  );
}

/** Opens the first row from a slot on. Returns its slot, or 0. */
export function openAddressRow(kind: u32, slot: u32): u32 {
  if (kind === RowKind.address) return openReceiveAddress(slot);
  if (kind === RowKind.managementAddress) return openManagementAddress(slot);
  for (; loadEntry(listOf(kind), slot); slot++) {
    if (isIpv4() || !takesOnlyIpv4(kind)) return slot;
  }
  return 0;
}

/** The bits of the address's octet at this position that belong to its prefix. */
function maskAt(position: u32): u32 {
  const bits = min(max(<i32>(entry.prefixLength - 8 * position), 0), 8);
  return (0xff00 >> bits) & 0xff;
}

function writeInetHead(out: usize): usize {
  return writeArc(writeArc(out, isIpv4() ? InetType.ipv4 : InetType.ipv6), entry.addressBytes);
}

function writePrefixIndex(out: usize): usize {
  out = writeInetHead(writeArc(out, entry.ifIndex));
  for (let at: u32 = 0; at < entry.addressBytes; at++) {
    out = writeArc(out, load<u8>(entry.address + at) & maskAt(at));
  }
  return writeArc(out, entry.prefixLength);
}

export function writeAddressIndex(out: usize, kind: u32): usize {
  if (kind === RowKind.ipPrefix) return writePrefixIndex(out);
  if (kind === RowKind.address) {
    out = writeArc(writeArc(out, entry.ifIndex), MAC_BYTES);
    return writeOctetArcs(out, entry.physicalAddress, MAC_BYTES);
  }
  if (listOf(kind) === IpList.neighbours) out = writeArc(out, entry.ifIndex);
  if (kind === RowKind.managementAddress) {
    out = writeArc(writeArc(out, addressFamily()), entry.addressBytes);
  } else if (!takesOnlyIpv4(kind)) {
    out = writeInetHead(out);
  }
  out = writeOctetArcs(out, entry.address, entry.addressBytes);
  return kind === RowKind.ipRouter ? writeArc(out, entry.ifIndex) : out;
}

function prefixOrigin(): u32 {
  if (entry.origin === IpOrigin.manual) return PrefixOrigin.manual;
  if (entry.origin === IpOrigin.dhcp) return PrefixOrigin.dhcp;
  // IPv4 draws addresses at random only from 169.254/16.
  if (isIpv4())
    return entry.origin === IpOrigin.random ? PrefixOrigin.wellknown : PrefixOrigin.other;
  const isLinkLocal = load<u8>(entry.address) === FIRST_LINK_LOCAL_BYTE;
  return isLinkLocal ? PrefixOrigin.wellknown : PrefixOrigin.routeradv;
}

function prefixPointer(): u32 {
  const length = textLength(KnownOid.ipPrefixOrigin);
  memory.copy(PREFIX_POINTER, KnownOid.ipPrefixOrigin + 1, length);
  return span(PREFIX_POINTER, <u32>(writePrefixIndex(PREFIX_POINTER + length) - PREFIX_POINTER));
}

function typeOf(kind: u32): u32 {
  if (kind === RowKind.address) return entry.status;
  if (kind === RowKind.ipPrefix) return prefixOrigin();
  return load<u32>(entry.nextHop) ? RouteType.indirect : RouteType.direct;
}

export function showAddressRow(kind: u32): void {
  for (let at: u32 = 0; at < IpLimit.ipv4Bytes; at++) store<u8>(NETMASK + at, maskAt(at));
  row.ifIndex = entry.ifIndex;
  row.address = span(entry.address, entry.addressBytes);
  row.netmask = span(NETMASK, IpLimit.ipv4Bytes);
  row.nextHop = span(entry.nextHop, IpLimit.ipv4Bytes);
  row.physicalAddress = span(entry.physicalAddress, MAC_BYTES);
  row.oid = kind === RowKind.ipAddress ? prefixPointer() : spanOfText(KnownOid.zeroDotZero);
  row.type = typeOf(kind);
  row.origin = entry.origin;
  row.status = entry.status;
  row.lifetime = min<u32>(entry.lifetimeSeconds, u16.MAX_VALUE);
  row.interfaceSubtype = interfaceSubtype();
  row.addressLength = 1 + entry.addressBytes;
}
