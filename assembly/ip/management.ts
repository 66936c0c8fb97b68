// The addresses at which LLDP says that the board can be managed.
import { agent, exchange } from '../base/memory';
import { textLength } from '../base/text';
import { AddressFamily, InterfaceSubtype, IpAddressStatus, IpLimit, IpList } from '../generated';
import { entry, isIpv4, LAST_SLOT, loadEntry } from './entry';

const FALLBACK_SLOT = LAST_SLOT + 1;

function openUsable(slot: u32): u32 {
  for (; loadEntry(IpList.addresses, slot); slot++) {
    if (entry.status === IpAddressStatus.preferred) return slot;
  }
  return 0;
}

/** The transport's address, or else the MAC address, as IEEE 802.1AB asks. */
function openFallback(): void {
  if (exchange.localAddress) {
    store<u32>(entry.address, bswap(exchange.localAddress));
    entry.addressBytes = IpLimit.ipv4Bytes;
    entry.ifIndex = 0;
  } else {
    entry.addressBytes = textLength(agent.chassisId);
    memory.copy(entry.address, agent.chassisId + 1, entry.addressBytes);
    entry.ifIndex = 1;
  }
}

/** Puts the first from a slot on in `entry`. Returns its slot, or 0. There is always one. */
export function openManagementAddress(slot: u32): u32 {
  if (openUsable(1)) return openUsable(slot);
  if (slot > FALLBACK_SLOT) return 0;
  openFallback();
  return FALLBACK_SLOT;
}

export function addressFamily(): u32 {
  if (isIpv4()) return AddressFamily.ipV4;
  return entry.addressBytes === IpLimit.ipv6Bytes ? AddressFamily.ipV6 : AddressFamily.all802;
}

export function interfaceSubtype(): u32 {
  return entry.ifIndex ? InterfaceSubtype.ifIndex : InterfaceSubtype.unknown;
}
