/** Between text and the agent's form: 10.0.0.1 is 0x0a000001, and an IPv6 address is its bytes. */
import ipaddr from 'ipaddr.js';

/** Of IPv4 a number, so that 10.0.0.1 is 0x0a000001; of IPv6 its 16 bytes. */
export type IpAddress = number | Uint8Array;

export const LAST_UDP_PORT = 65535;
export const LAST_VLAN = 4094;
const OCTET_VALUES = 256;

export function familyOf(address: string): 4 | 6 {
  return address.includes(':') ? 6 : 4;
}

export function addressNumber(dotted: string): number {
  return dotted.split('.').reduce((number, octet) => number * OCTET_VALUES + Number(octet), 0);
}

/** Whether it lies in IPv4's 169.254.0.0/16, where hosts go that get no lease. */
export function isLinkLocal(address: number | string): boolean {
  const text = typeof address === 'string' ? address : addressText(address);
  return ipaddr.IPv4.isValid(text) && ipaddr.IPv4.parse(text).range() === 'linkLocal';
}

/** A zone, such as `%eth0`, is no part of the address. */
export function addressBytes6(text: string): Uint8Array {
  return Uint8Array.from(ipaddr.IPv6.parse(text.replace(/%.*/, '')).toByteArray());
}

export function agentAddress(text: string): IpAddress {
  return familyOf(text) === 6 ? addressBytes6(text) : addressNumber(text);
}

export function addressText(address: IpAddress): string {
  if (typeof address !== 'number') return ipaddr.fromByteArray([...address]).toString();
  const octets = Buffer.alloc(Uint32Array.BYTES_PER_ELEMENT);
  octets.writeUInt32BE(address);
  return octets.join('.');
}

/** As in a URL, where an IPv6 address stands in brackets. */
export function withPort(address: string, port: number): string {
  return familyOf(address) === 6 ? `[${address}]:${port}` : `${address}:${port}`;
}
