/** Where, and as whom, a board may answer once it runs a new configuration. */
import { isIP, isIPv6 } from 'node:net';
import { isLinkLocal } from '../../lib/addresses.ts';
import { isLoopback } from '../../lib/networks.ts';
import { UserError } from '../../lib/user-error.ts';
import { type Config, hasAdmin, type Principal, type User } from '../config/index.ts';
import { searchForBoards } from '../discover/search.ts';
import type { Credentials, UserCredentials } from '../manager/credentials.ts';
import { formatTarget, type Target } from '../manager/target.ts';

const SEARCH_MILLISECONDS = 1000;

/** A simulator or an emulator, whose place no configuration moves. */
export function isOnThisMachine({ host }: Target): boolean {
  return host === 'localhost' || (isIP(host) !== 0 && isLoopback(host));
}

function staticAddress({ network }: Config, ofIpv6: boolean): string | undefined {
  const prefix = ofIpv6 && typeof network.ipv6 === 'string' ? network.ipv6 : network.address;
  return prefix === 'dhcp' ? undefined : prefix.replace(/\/.*/, '');
}

/** The old place is always one of them: it may be a name, or a forwarded port. */
export function placesOf(config: Config, old: Target): Target[] {
  if (isOnThisMachine(old)) return [old];
  const { port } = config.network;
  const places = [{ host: staticAddress(config, isIPv6(old.host)) ?? old.host, port }, old];
  return [...new Map(places.map((place) => [formatTarget(place), place])).values()];
}

/**
 * A board that asks DHCP can be found only if it announces itself. One that has got no lease must
 * go back, and so is not confirmed at its link-local address.
 */
export async function searchPlaces(
  config: Config,
  old: Target,
  boardId: Buffer | undefined,
): Promise<Target[]> {
  const isAnnounced = config.mdns && config.network.address === 'dhcp';
  if (!isAnnounced || !boardId || isOnThisMachine(old)) return [];
  try {
    const found = await searchForBoards(SEARCH_MILLISECONDS);
    return found
      .filter((board) => board.boardId?.toLowerCase() === boardId.toString('hex'))
      .filter(({ address }) => isLinkLocal(old.host) || !isLinkLocal(address))
      .map(({ address, port }) => ({ host: address, port }));
  } catch (error) {
    if (error instanceof UserError) return [];
    throw error;
  }
}

function credentialsOf(user: User): UserCredentials {
  const { name, auth, authPassphrase = '', priv, privPassphrase = '' } = user;
  return {
    user: name,
    auth: auth === 'none' ? undefined : { algorithm: auth, passphrase: authPassphrase },
    priv: priv === 'none' ? undefined : { algorithm: priv, passphrase: privPassphrase },
  };
}

/** Those that may confirm. Each is tried, since `sources` may shut some of them out. */
export function loginsOf(config: Config): Credentials[] {
  const mayConfirm = ({ access }: Principal): boolean =>
    hasAdmin(config) ? access === 'admin' : access !== 'none';
  const communities = config.v3Only ? [] : config.communities.filter(mayConfirm);
  return [
    ...config.users.filter(mayConfirm).map(credentialsOf),
    ...communities.map(({ name }) => ({ community: name, version: '2c' as const })),
  ];
}
