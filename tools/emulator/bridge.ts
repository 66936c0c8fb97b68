/** Joins a board's network to a UDP port on loopback. */
import { createSocket, type RemoteInfo, type Socket } from 'node:dgram';
import { once } from 'node:events';
import { addressNumber, addressText } from '../../lib/addresses.ts';
import { LOOPBACK } from '../../lib/networks.ts';
import { UserError } from '../../lib/user-error.ts';
import type { EmulatedBoard } from './board.ts';
import { Pacer } from './pacer.ts';
import type { Datagram } from './lan/packets.ts';

export interface BridgeOptions {
  /** 0 takes a free one. */
  readonly port: number;
  /** The address that the board sees requests come from. Left out: its gateway's. */
  readonly managerAddress?: number;
  /** Is told of a datagram from the board that was not for loopback, and went nowhere. */
  readonly onStray?: (destination: string) => void;
}

async function listen(port: number): Promise<Socket> {
  const socket = createSocket('udp4');
  try {
    await once(socket.bind(port, LOOPBACK), 'listening');
    return socket;
  } catch (error) {
    socket.close();
    const inUse = (error as NodeJS.ErrnoException).code === 'EADDRINUSE';
    const why = inUse ? 'is in use' : 'cannot be opened';
    throw new UserError(`UDP port ${port} ${why}; choose another with --port`);
  }
}

export class Bridge {
  readonly #board: EmulatedBoard;
  readonly #socket: Socket;
  readonly #options: BridgeOptions;
  /** The address of each manager, by its port, which the board sees unchanged. */
  readonly #managers = new Map<number, string>();
  /** `address:port` of those that were sent a notification. They answer informs as themselves. */
  readonly #receivers = new Set<string>();
  readonly #pacer: Pacer;

  /** The board does not run until `start`. */
  static async open(board: EmulatedBoard, options: BridgeOptions): Promise<Bridge> {
    return new Bridge(board, await listen(options.port), options);
  }

  private constructor(board: EmulatedBoard, socket: Socket, options: BridgeOptions) {
    this.#board = board;
    this.#socket = socket;
    this.#pacer = new Pacer(board);
    this.#options = options;
    if (options.managerAddress !== undefined) board.lan.hosts.add(options.managerAddress);
    socket.on('message', (data, sender) => this.#toBoard(data, sender));
    board.lan.on('datagram', this.#fromBoard);
  }

  get port(): number {
    return this.#socket.address().port;
  }

  start(): void {
    this.#pacer.start();
  }

  close(): void {
    this.#pacer.stop();
    this.#board.lan.off('datagram', this.#fromBoard);
    this.#socket.close();
  }

  get #managerAddress(): number {
    return this.#options.managerAddress ?? this.#board.lan.subnet.gateway;
  }

  #toBoard(data: Buffer, { address, port }: RemoteInfo): void {
    const { lan, agentPort } = this.#board;
    const isReceiver = this.#receivers.has(`${address}:${port}`);
    if (!isReceiver) this.#managers.set(port, address);
    const from = isReceiver ? addressNumber(address) : this.#managerAddress;
    lan.sendDatagram({ from, fromPort: port, to: lan.boardAddress, toPort: agentPort, data });
    this.#pacer.nudge();
  }

  readonly #fromBoard = ({ to, toPort, data }: Datagram): void => {
    const address = addressText(to);
    const manager = to === this.#managerAddress ? this.#managers.get(toPort) : undefined;
    if (manager === undefined) {
      if (!address.startsWith('127.') || toPort === 0) {
        return this.#options.onStray?.(`${address}:${toPort}`);
      }
      this.#receivers.add(`${address}:${toPort}`);
    }
    // As on any network, a datagram that cannot be delivered is lost.
    this.#socket.send(data, toPort, manager ?? address, () => undefined);
  };
}
