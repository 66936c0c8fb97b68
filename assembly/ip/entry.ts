// One entry at a time from the host's IP stack. The core keeps no copy of its tables.
import { exchange } from '../base/memory';
import { host, IpEntry, IpLimit } from '../generated';

export const entry = changetype<IpEntry>(memory.data(<i32>IpEntry.SIZE, 4));

/** An entry's slot is its position in its list, from 1 to this. */
export const LAST_SLOT: u32 = 0xff;

export function isIpv4(): bool {
  return entry.addressBytes === IpLimit.ipv4Bytes;
}

/** Returns false after the list's last. */
export function loadEntry(list: u32, slot: u32): bool {
  if (!exchange.hasIpStack || slot > LAST_SLOT) return false;
  if (!host.ipEntry(list, slot - 1, entry.start)) return false;
  if (!isIpv4()) entry.addressBytes = IpLimit.ipv6Bytes;
  return true;
}
