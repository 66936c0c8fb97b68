/** Datagrams to and from one device. */
import { createSocket, type Socket } from 'node:dgram';
import { lookup } from 'node:dns/promises';
import { UserError } from '../../lib/user-error.ts';
import { NoAnswer } from './errors.ts';
import { formatTarget, type Target } from './target.ts';

export interface Patience {
  readonly timeoutSeconds: number;
  readonly retries: number;
}

/** No reply that could be read came in time. */
export class Silence extends NoAnswer {
  constructor(
    /** Such as "SNMPv2c 3 times". */
    readonly tried: string,
    readonly sawGarbage: boolean,
  ) {
    super(`no answer to ${tried}`);
  }
}

export class Link {
  #sawGarbage = false;
  #isClosed = false;

  private constructor(
    /** As the user named it. */
    readonly device: string,
    /** Such as "SNMPv2c". */
    private readonly protocol: string,
    private readonly peer: Target,
    private readonly socket: Socket,
  ) {}

  static async open(target: Target, protocol: string): Promise<Link> {
    // dot3's boards speak IPv4, so prefer it for a name that has both.
    const addresses = await lookup(target.host, { all: true }).catch(() => []);
    const found = addresses.find(({ family }) => family === 4) ?? addresses[0];
    if (!found) throw new UserError(`cannot find the host ${JSON.stringify(target.host)}`);
    // Not connected, since a device with several addresses may answer from another.
    const socket = createSocket(found.family === 4 ? 'udp4' : 'udp6').unref();
    return new Link(formatTarget(target), protocol, { ...target, host: found.address }, socket);
  }

  /**
   * Sends a request until `read` finds its reply in a datagram. `read` gives undefined for the reply
   * to another request, and throws for what is not SNMP.
   */
  exchange<Reply>(
    request: Buffer,
    read: (datagram: Buffer) => Reply | undefined,
    { timeoutSeconds, retries }: Patience,
  ): Promise<Reply> {
    const { socket, peer } = this;
    if (this.#isClosed) return Promise.reject(this.#givenUp());
    return new Promise((resolve, reject) => {
      let timer: NodeJS.Timeout | undefined;
      const stop = (): void => {
        clearTimeout(timer);
        socket.off('message', onMessage).off('error', onError).off('close', onClose);
      };
      const fail = (error: Error): void => {
        stop();
        reject(error);
      };
      const onClose = (): void => fail(this.#givenUp());
      const onError = (error: NodeJS.ErrnoException | null): void => {
        if (error) fail(new NoAnswer(`cannot send to ${this.device} (${error.code})`));
      };
      const onMessage = (datagram: Buffer): void => {
        try {
          const reply = read(datagram);
          if (reply === undefined) return;
          stop();
          resolve(reply);
        } catch {
          this.#sawGarbage = true;
        }
      };
      const send = (sent: number): void => {
        if (this.#isClosed) return onClose();
        if (sent > retries) return fail(this.#silence(sent));
        socket.send(request, peer.port, peer.host, onError);
        timer = setTimeout(send, timeoutSeconds * 1000, sent + 1);
      };
      socket.on('message', onMessage).on('error', onError).on('close', onClose);
      send(0);
    });
  }

  close(): void {
    this.#isClosed = true;
    this.socket.close();
  }

  #silence(sent: number): Silence {
    const times = sent === 1 ? 'once' : `${sent} times`;
    return new Silence(`${this.protocol} ${times}`, this.#sawGarbage);
  }

  #givenUp(): NoAnswer {
    return new NoAnswer(`stopped waiting for ${this.device}`);
  }
}
