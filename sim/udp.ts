/** A simulated board's UDP port. */
import { createSocket, type Socket, type SocketOptions } from 'node:dgram';
import { once } from 'node:events';
import type { Transport } from './agent/types.ts';
import { errorCode } from '../lib/lock.ts';
import { UserError } from '../lib/user-error.ts';
import {
  type IpAddress,
  addressNumber,
  addressText,
  agentAddress,
  familyOf,
  withPort,
} from '../lib/addresses.ts';
import { contains, isLoopback, type Network, ownLoopback } from '../lib/networks.ts';

export type Answer = (request: Buffer, sourceAddress: IpAddress) => Buffer | undefined;

/** The port is taken, which a caller that may choose another can tell from other failures. */
export class PortInUse extends UserError {}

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
      return new UserError(
        `cannot listen on ${withPort(address, port)}: ${(error as Error).message}`,
      );
  }
}

/** Addresses are always numeric. Node's own look-up would defer every reply to a later turn. */
const lookup: SocketOptions['lookup'] = (address, _, done) =>
  done(null, address, familyOf(address));

interface Listener extends Network {
  readonly socket: Socket;
}

export class UdpEndpoint implements Transport {
  port = 0;
  localAddress = 0;
  readonly #listeners: Listener[] = [];
  readonly #log: (line: string) => void;
  readonly #reported = new Set<string>();
  #answer: Answer = () => undefined;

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
    const own =
      endpoint.#outwardListener(4) ?? networks.find(({ address }) => familyOf(address) === 4);
    endpoint.localAddress = own ? addressNumber(own.address) : 0;
    return endpoint;
  }

  serve(answer: Answer): void {
    this.#answer = answer;
  }

  send(data: Buffer, address: IpAddress, port: number): boolean {
    const to = addressText(address);
    const listener = this.#listenerTowards(to);
    if (listener) {
      listener.socket.send(data, port, to, (error) => {
        if (error) this.#reportOnce(`cannot send notifications to ${to}: ${errorCode(error)}`);
      });
    } else {
      const isConfined = this.#listeners.every((each) => isLoopback(each.address));
      const why = isConfined ? 'cannot leave loopback' : `need an IPv${familyOf(to)} address`;
      this.#reportOnce(`notifications to ${to} ${why}: give another --address`);
    }
    // As on a wire, a lost notification counts as sent.
    return true;
  }

  async close(): Promise<void> {
    const closing = this.#listeners.splice(0).map(({ socket }) => once(socket.close(), 'close'));
    await Promise.all(closing);
  }

  #add(network: Network): Listener {
    const socket = createSocket({ type: `udp${familyOf(network.address)}`, lookup });
    let lastText = '';
    let lastSource: IpAddress = 0;
    socket.on('message', (request, sender) => {
      if (sender.address !== lastText) {
        lastText = sender.address;
        lastSource = agentAddress(lastText);
      }
      // Port 0 cannot be answered, and Node would throw.
      const reply = sender.port === 0 ? undefined : this.#answer(request, lastSource);
      if (reply) socket.send(reply, sender.port, sender.address);
    });
    const listener = { ...network, socket };
    this.#listeners.push(listener);
    return listener;
  }

  async #listen(network: Network): Promise<void> {
    const { socket } = this.#add(network);
    const listening = once(socket, 'listening');
    socket.bind({ port: this.port, address: network.address, exclusive: true });
    await listening;
    this.#watch(socket);
    this.port = socket.address().port;
  }

  #watch(socket: Socket): void {
    socket.on('error', (error) => this.#reportOnce(`UDP error: ${errorCode(error)}`));
  }

  #outwardListener(family: 4 | 6): Listener | undefined {
    return this.#listeners.find(
      ({ address }) => familyOf(address) === family && !isLoopback(address),
    );
  }

  /** A receiver on loopback is reached whichever version the board listens on. */
  #listenerTowards(to: string): Listener | undefined {
    const family = familyOf(to);
    const nearest = this.#listeners.find((listener) => contains(listener, to));
    if (nearest || !isLoopback(to)) return nearest ?? this.#outwardListener(family);
    const any = this.#listeners.find(({ address }) => familyOf(address) === family);
    if (any) return any;
    const added = this.#add(ownLoopback(family));
    this.#watch(added.socket);
    added.socket.bind({ port: 0, address: added.address, exclusive: true });
    return added;
  }

  #reportOnce(line: string): void {
    if (!this.#reported.has(line)) this.#log(line);
    this.#reported.add(line);
  }
}
