// The MAC addresses that the ports receive for.
import { agent, Ports } from '../base/memory';
import { Config } from '../config/config';
import { AddressType, IpLimit, IpList } from '../generated';
import { CDP_ADDRESS, LLDP_ADDRESS, MAC_BYTES } from '../port/mac-address';
import { entry, isIpv4, LAST_SLOT, loadEntry } from './entry';

/** The slots after those of IP's groups go to the ports, this many to each. */
const enum Fixed {
  own,
  broadcast,
  lldp,
  cdp,
  count,
}
const FIRST_FIXED_SLOT = LAST_SLOT + 1;

/** RFC 1112 and RFC 2464: a group's MAC address ends in its last 23 or 32 bits. */
const IPV4_GROUPS = memory.data<u8>([0x01, 0x00, 0x5e]);
const IPV6_GROUPS: u16 = 0x3333;
const LOW_SEVEN_BITS: u8 = 0x7f;

function mapGroup(): void {
  const mac = entry.physicalAddress;
  const lastWord = entry.address + entry.addressBytes - IpLimit.ipv4Bytes;
  store<u16>(mac, IPV6_GROUPS);
  memory.copy(mac + sizeof<u16>(), lastWord, IpLimit.ipv4Bytes);
  if (!isIpv4()) return;
  const prefixBytes = MAC_BYTES / 2;
  memory.copy(mac, IPV4_GROUPS, prefixBytes);
  store<u8>(mac + prefixBytes, load<u8>(mac + prefixBytes) & LOW_SEVEN_BITS);
}

function openFixed(slot: u32): u32 {
  while (<Fixed>((slot - FIRST_FIXED_SLOT) % Fixed.count) >= Fixed.lldp && !Config.lldp.start)
    slot++;
  const ifIndex = (slot - FIRST_FIXED_SLOT) / Fixed.count + 1;
  if (ifIndex > agent.portCount) return 0;
  const which = (slot - FIRST_FIXED_SLOT) % Fixed.count;
  const group = which === Fixed.cdp ? CDP_ADDRESS : LLDP_ADDRESS;
  const address = which === Fixed.own ? Ports.withIndex(ifIndex).physicalAddress + 1 : group;
  if (which === Fixed.broadcast) memory.fill(entry.physicalAddress, u8.MAX_VALUE, MAC_BYTES);
  else memory.copy(entry.physicalAddress, address, MAC_BYTES);
  entry.ifIndex = ifIndex;
  entry.status = AddressType.nonVolatile;
  return slot;
}

/** Puts the first from a slot on in `entry`, with an AddressType as its status. Returns its slot, or 0. */
export function openReceiveAddress(slot: u32): u32 {
  if (!loadEntry(IpList.groups, slot)) return openFixed(max(slot, FIRST_FIXED_SLOT));
  mapGroup();
  entry.status = AddressType.volatile;
  return slot;
}
