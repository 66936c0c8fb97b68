/** A simulated board's UDP port. */
import { createSocket, type Socket, type SocketOptions } from 'node:dgram';
import { once } from 'node:events';
import { isIPv4 } from 'node:net';
import { networkInterfaces } from 'node:os';
import type { Transport } from '../../host/agent-types.ts';
import { errorCode } from '../../host/node/lock.ts';
import { UserError } from '../../host/user-error.ts';
import { addressNumber, addressText } from './ipv4.ts';

export const LOOPBACK = '127.0.0.1';
export const EVERY_ADDRESS = '0.0.0.0';

const LOOPBACK_NETWORK = { address: LOOPBACK, netmask: '255.0.0.0' };
const FIRST_MULTICAST = addressNumber('224.0.0.0');
/** A /31 and a /32 have no broadcast address. */
const LEAST_HOST_MASK = 3;

export interface Network {
  readonly address: string;
  readonly netmask: string;
}

export type Answer = (request: Buffer, sourceAddress: number) => Buffer | undefined;

/** The port is taken, which a caller that may choose another can tell from other failures. */
export class PortInUse extends UserError {}

function localNetworks(): Network[] {
  const all = Object.values(networkInterfaces()).flatMap((addresses) => addresses ?? []);
  return all.filter(({ family }) => family === 'IPv4');
}

function contains({ address, netmask }: Network, other: number): boolean {
  return ((addressNumber(address) ^ other) & addressNumber(netmask)) === 0;
}

function isBroadcast(address: number, network: Network): boolean {
  const hostMask = ~addressNumber(network.netmask);
  return contains(network, address) && hostMask >= LEAST_HOST_MASK && (~address & hostMask) === 0;
}

/**
 * Node cannot tell to which address a datagram was sent. But a socket that is bound to a unicast
 * address gets no broadcasts, so 0.0.0.0 becomes each of the machine's own addresses.
 */
export function unicastNetworks(address: string, networks = localNetworks()): Network[] {
  if (address === EVERY_ADDRESS) {
    return [...new Map(networks.map((network) => [network.address, network])).values()];
  }
  if (!isIPv4(address)) {
    throw new UserError(
      `the address must be an IPv4 address such as ${LOOPBACK}, not "${address}"`,
    );
  }
  const number = addressNumber(address);
  if (number >= FIRST_MULTICAST || networks.some((network) => isBroadcast(number, network))) {
    throw new UserError(
      `${address} is a broadcast or multicast address: give one of this machine's`,
    );
  }
  return [{ address, netmask: '255.255.255.255' }];
}

function bindError(error: unknown, address: string, port: number): UserError {
  switch (errorCode(error)) {
    case 'EADDRINUSE':
      return new PortInUse(
        `UDP port ${port} on ${address} is in use: stop what uses it, or give another --port`,
      );
    case 'EACCES':
      return new UserError(`UDP port ${port} needs privileges: give a --port of 1024 or more`);
    case 'EADDRNOTAVAIL':
      return new UserError(`${address} is not an address of this machine: give another --address`);
    case 'EMFILE':
      return new UserError('too many open files: raise the limit (ulimit -n), or lower --count');
    default:
      return new UserError(`cannot listen on ${address}:${port}: ${(error as Error).message}`);
  }
}

/** Addresses are always numeric. Node's own look-up would defer every reply to a later turn. */
const lookup: SocketOptions['lookup'] = (address, _, done) => done(null, address, 4);

interface Listener extends Network {
  readonly socket: Socket;
}

export class UdpEndpoint implements Transport {
  port = 0;
  localAddress = 0;
  readonly #listeners: Listener[] = [];
  readonly #log: (line: string) => void;
  readonly #reported = new Set<string>();

  private constructor(log: (line: string) => void) {
    this.#log = log;
  }

  /** Port 0 takes a free one. */
  static async open(
    networks: readonly Network[],
    port: number,
    log: (line: string) => void,
  ): Promise<UdpEndpoint> {
    const endpoint = new UdpEndpoint(log);
    endpoint.port = port;
    for (const network of networks) {
      try {
        await endpoint.#listen(network);
      } catch (error) {
        await endpoint.close();
        throw bindError(error, network.address, endpoint.port);
      }
    }
    endpoint.localAddress = addressNumber(
      endpoint.#outwardListener()?.address ?? networks[0]?.address ?? LOOPBACK,
    );
    return endpoint;
  }

  serve(answer: Answer): void {
    let lastSource = '';
    let lastSourceNumber = 0;
    for (const { socket } of this.#listeners) {
      socket.on('message', (request, { address, port }) => {
        if (address !== lastSource) {
          lastSource = address;
          lastSourceNumber = addressNumber(address);
        }
        // Port 0 cannot be answered, and Node would throw.
        const reply = port === 0 ? undefined : answer(request, lastSourceNumber);
        if (reply) socket.send(reply, port, address);
      });
    }
  }

  send(data: Buffer, address: number, port: number): boolean {
    const to = addressText(address);
    const listener = this.#listenerTowards(address);
    if (listener) {
      listener.socket.send(data, port, to, (error) => {
        if (error) this.#reportOnce(`cannot send notifications to ${to}: ${errorCode(error)}`);
      });
    } else {
      this.#reportOnce(`notifications to ${to} cannot leave loopback: give another --address`);
    }
    // As on a wire, a lost notification counts as sent.
    return true;
  }

  async close(): Promise<void> {
    const closing = this.#listeners.splice(0).map(({ socket }) => once(socket.close(), 'close'));
    await Promise.all(closing);
  }

  async #listen(network: Network): Promise<void> {
    const socket = createSocket({ type: 'udp4', lookup });
    this.#listeners.push({ ...network, socket });
    const listening = once(socket, 'listening');
    socket.bind({ port: this.port, address: network.address, exclusive: true });
    await listening;
    socket.on('error', (error) => this.#reportOnce(`UDP error: ${errorCode(error)}`));
    this.port = socket.address().port;
  }

  #outwardListener(): Listener | undefined {
    return this.#listeners.find(
      ({ address }) => !contains(LOOPBACK_NETWORK, addressNumber(address)),
    );
  }

  #listenerTowards(address: number): Listener | undefined {
    const nearest = this.#listeners.find((listener) => contains(listener, address));
    const onLoopback = contains(LOOPBACK_NETWORK, address) ? this.#listeners[0] : undefined;
    return nearest ?? onLoopback ?? this.#outwardListener();
  }

  #reportOnce(line: string): void {
    if (!this.#reported.has(line)) this.#log(line);
    this.#reported.add(line);
  }
}
