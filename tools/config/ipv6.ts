/** IPv6 addresses and networks, as a configuration writes them. */
import { isIPv6 } from 'node:net';
import ipaddr from 'ipaddr.js';
import { addressBytes6 } from '../../lib/addresses.ts';

const ADDRESS_BITS = 128;
/** lwIP takes the first half of any address for its network. */
const OWN_PREFIX_LENGTH = 64;
const NO_HOST = ['unspecified', 'multicast', 'ipv4Mapped'];

function isAddress(text: string): boolean {
  return isIPv6(text) && !text.includes('%');
}

export function isUnicast6(text: string): boolean {
  return isAddress(text) && !NO_HOST.includes(ipaddr.IPv6.parse(text).range());
}

/** Whether the text is an address, with or without a prefix length. */
export function isPrefix6(text: string): boolean {
  const [, address = '', length = 0] = /^([^/]+)(?:\/(\d{1,3}))?$/.exec(text) ?? [];
  return isAddress(address) && Number(length) <= ADDRESS_BITS;
}

/** Whether a board can take it as its static address. */
export function isOwnAddress6(text: string): boolean {
  const address = text.replace(`/${OWN_PREFIX_LENGTH}`, '');
  if (!isPrefix6(text) || !isUnicast6(address)) return false;
  const namesHost = addressBytes6(address)
    .subarray(OWN_PREFIX_LENGTH / 8)
    .some(Boolean);
  return namesHost && !['loopback', 'linkLocal'].includes(ipaddr.IPv6.parse(address).range());
}

/** An address without a length stands for itself alone. */
export function parsePrefix6(text: string): { address: Uint8Array; mask: Uint8Array } {
  const [address = '', length = ADDRESS_BITS] = text.split('/');
  const mask = ipaddr.IPv6.subnetMaskFromPrefixLength(Number(length)).toByteArray();
  return { address: addressBytes6(address), mask: Uint8Array.from(mask) };
}
