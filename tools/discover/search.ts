/**
 * Asks the local networks for boards. The question comes from an ordinary port, so the answers come
 * straight back (RFC 6762, section 6.7), and the machine's own mDNS service is not in the way.
 */
import { randomInt } from 'node:crypto';
import { createSocket, type Socket } from 'node:dgram';
import { once } from 'node:events';
import { networkInterfaces } from 'node:os';
import { setTimeout } from 'node:timers/promises';
import dns from 'dns-packet';
import { UserError } from '../../lib/user-error.ts';
import { boardsIn, type FoundBoard, merged, SERVICE } from './answers.ts';

const MDNS_PORT = 5353;
const GROUPS = { IPv4: '224.0.0.251', IPv6: 'ff02::fb' };
/** A datagram can be lost. */
const QUESTIONS = 3;
const MOST_ANSWERS = 100_000;
const MOST_ID = 0xffff;

interface Way {
  readonly name: string;
  readonly family: keyof typeof GROUPS;
  readonly address: string;
}

/** Each IPv4 address, and each link-local one of IPv6, but none of loopback. */
function waysOut(only: string | undefined): Way[] {
  const all = Object.entries(networkInterfaces()).flatMap(([name, addresses = []]) =>
    addresses
      .filter(({ internal, family, scopeid }) => !internal && (family === 'IPv4' || scopeid))
      .map(({ family, address }) => ({ name, family, address })),
  );
  const ways = all.filter(({ name }) => only === undefined || name === only);
  if (ways.length > 0) return ways;
  const names = [...new Set(all.map(({ name }) => name))].join(', ');
  if (!names) throw new UserError('this machine is on no network');
  throw new UserError(
    `${JSON.stringify(only)} is not an interface that is up; these are: ${names}`,
  );
}

async function open({ name, family, address }: Way): Promise<Socket | undefined> {
  const isIpv4 = family === 'IPv4';
  const socket = createSocket(isIpv4 ? 'udp4' : 'udp6');
  try {
    await once(socket.bind(0, isIpv4 ? address : `${address}%${name}`), 'listening');
    socket.setMulticastInterface(isIpv4 ? address : `::%${name}`);
    return socket;
  } catch {
    // An address that is still being checked, or an interface that cannot multicast.
    socket.close();
    return undefined;
  }
}

async function searchOne(way: Way, milliseconds: number): Promise<FoundBoard[] | undefined> {
  const socket = await open(way);
  if (!socket) return undefined;
  const found: FoundBoard[] = [];
  socket.on('message', (datagram, { address }) => {
    if (found.length < MOST_ANSWERS) found.push(...boardsIn(datagram, address));
  });
  const questions = [{ type: 'PTR', name: SERVICE } as const];
  const query = dns.encode({ type: 'query', id: randomInt(MOST_ID), questions });
  for (let asked = 0; asked < QUESTIONS; asked++) {
    // One interface that refuses must not end the search on the others.
    socket.send(query, MDNS_PORT, GROUPS[way.family], () => undefined);
    await setTimeout(milliseconds / QUESTIONS);
  }
  socket.close();
  return found;
}

export async function searchForBoards(milliseconds: number, only?: string): Promise<FoundBoard[]> {
  const results = await Promise.all(waysOut(only).map((way) => searchOne(way, milliseconds)));
  if (!results.some(Boolean))
    throw new UserError('no interface of this machine can send multicast');
  return merged(results.flatMap((found) => found ?? []));
}
