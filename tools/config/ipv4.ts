/** IPv4 addresses as numbers: 10.0.0.1 is 0x0a000001. */
import { isIPv4 } from 'node:net';
import { addressNumber } from '../../lib/addresses.ts';

const ADDRESS_BITS = 32;
const FIRST_MULTICAST = 0xe0000000;
const FIRST_UNICAST = 0x01000000;

export interface Prefix {
  readonly address: number;
  readonly mask: number;
}

export function isUnicast(text: string): boolean {
  if (!isIPv4(text)) return false;
  const address = addressNumber(text);
  return address >= FIRST_UNICAST && address < FIRST_MULTICAST;
}

/** Whether the text is an address, with or without a prefix length. */
export function isPrefix(text: string): boolean {
  const match = /^([\d.]+)(?:\/(\d\d?))?$/.exec(text);
  return match !== null && isIPv4(match[1] ?? '') && Number(match[2] ?? 0) <= ADDRESS_BITS;
}

/** An address without a length stands for itself alone. */
export function parsePrefix(text: string): Prefix {
  const [address = '', length = ADDRESS_BITS] = text.split('/');
  const mask = 2 ** ADDRESS_BITS - 2 ** (ADDRESS_BITS - Number(length));
  return { address: addressNumber(address), mask };
}

export function networkOf({ address, mask }: Prefix): number {
  return (address & mask) >>> 0;
}

/** Whether the address names its network or its broadcast. A /31 has neither (RFC 3021). */
export function isReservedInNetwork({ address, mask }: Prefix): boolean {
  const hostMask = ~mask >>> 0;
  const host = (address & hostMask) >>> 0;
  return hostMask > 1 && (host === 0 || host === hostMask);
}
