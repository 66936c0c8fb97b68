/** This machine's addresses, as a simulated board may listen on them. */
import { isIP } from 'node:net';
import { networkInterfaces } from 'node:os';
import ipaddr from 'ipaddr.js';
import { UserError } from './user-error.ts';
import { addressBytes6, addressNumber, familyOf } from './addresses.ts';

export const LOOPBACK = '127.0.0.1';
const LOOPBACK6 = '::1';
const EVERY_ADDRESS = /^(0\.0\.0\.0|[0:]+)$/;

const FIRST_MULTICAST = addressNumber('224.0.0.0');
/** A /31 and a /32 have no broadcast address. */
const LEAST_HOST_MASK = 3;
const ONE_HOST = { 4: '255.255.255.255', 6: 'ffff:ffff:ffff:ffff:ffff:ffff:ffff:ffff' };

export interface Network {
  readonly address: string;
  readonly netmask: string;
}

function bytesOf(address: string): number[] {
  return familyOf(address) === 6 ? [...addressBytes6(address)] : address.split('.').map(Number);
}

function rangeOf(address: string): string {
  return ipaddr.fromByteArray(bytesOf(address)).range();
}

export function isLoopback(address: string): boolean {
  return rangeOf(address) === 'loopback';
}

function alone(address: string): Network {
  return { address, netmask: ONE_HOST[familyOf(address)] };
}

export function ownLoopback(family: 4 | 6): Network {
  return alone(family === 4 ? LOOPBACK : LOOPBACK6);
}

/** Where a manager on this machine finds a board that listens on `address`. */
export function reachableAt(address: string): string {
  return EVERY_ADDRESS.test(address) ? ownLoopback(familyOf(address)).address : address;
}

/** A link-local address has its interface's name as its zone. */
export function localNetworks(): Network[] {
  return Object.entries(networkInterfaces()).flatMap(([name, addresses = []]) =>
    addresses.map(({ address, netmask, scopeid }) => ({
      address: scopeid ? `${address}%${name}` : address,
      netmask,
    })),
  );
}

export function contains({ address, netmask }: Network, other: string): boolean {
  if (familyOf(address) !== familyOf(other)) return false;
  const [own, others] = [bytesOf(address), bytesOf(other)];
  return bytesOf(netmask).every((mask, at) => ((own[at]! ^ others[at]!) & mask) === 0);
}

function isForMany(address: string, networks: readonly Network[]): boolean {
  if (familyOf(address) === 6) return rangeOf(address) === 'multicast';
  const number = addressNumber(address);
  const isBroadcastOf = (network: Network): boolean => {
    const hostMask = ~addressNumber(network.netmask);
    return contains(network, address) && hostMask >= LEAST_HOST_MASK && (~number & hostMask) === 0;
  };
  return number >= FIRST_MULTICAST || networks.some(isBroadcastOf);
}

/**
 * Node cannot tell to which address a datagram was sent. But a socket that is bound to a unicast
 * address gets no broadcasts, so 0.0.0.0 and :: become each of the machine's own addresses.
 */
export function unicastNetworks(address: string, networks = localNetworks()): Network[] {
  if (!isIP(address)) {
    throw new UserError(
      `the address must be an IP address such as ${LOOPBACK} or ${LOOPBACK6}, not "${address}"`,
    );
  }
  if (EVERY_ADDRESS.test(address)) {
    const alike = networks.filter((network) => familyOf(network.address) === familyOf(address));
    if (alike.length === 0)
      throw new UserError(`this machine has no IPv${familyOf(address)} address`);
    return [...new Map(alike.map((network) => [network.address, network])).values()];
  }
  if (isForMany(address, networks)) {
    throw new UserError(
      `${address} is a broadcast or multicast address: give one of this machine's`,
    );
  }
  return [alone(address)];
}
