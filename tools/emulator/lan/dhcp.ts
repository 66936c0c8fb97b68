/** A DHCP server with one address to give (RFC 2131). */
import { addressBytes } from './packets.ts';

export const DhcpPort = { server: 67, client: 68 } as const;

const Field = { operation: 0, clientAddress: 12, yourAddress: 16, options: 240 } as const;
const Option = {
  pad: 0,
  netmask: 1,
  router: 3,
  hostname: 12,
  requested: 50,
  leaseTime: 51,
  type: 53,
  server: 54,
  clientId: 61,
  end: 255,
} as const;
const Type = { discover: 1, offer: 2, request: 3, acknowledge: 5, refuse: 6 } as const;
const BOOT_REPLY = 2;
const USUAL_LEASE_SECONDS = 3600;

export interface Subnet {
  readonly board: number;
  readonly netmask: number;
  readonly gateway: number;
}

/**
 * `no-nak` ignores a request for another address, as a server does that is not authoritative.
 * `strict` ignores a client with no identifier, and takes the name from DISCOVER alone.
 */
export const DHCP_HABITS = ['on', 'silent', 'no-nak', 'strict'] as const;

export interface DhcpAnswer {
  readonly reply: Buffer;
  /** Set when the reply grants the lease: the name that the client gave, or ''. */
  readonly leasedTo: string | undefined;
}

function readOptions(message: Buffer): Map<number, Buffer> {
  const options = new Map<number, Buffer>();
  for (let at = Field.options; at + 1 < message.length && message[at] !== Option.end;) {
    const code = message.readUInt8(at++);
    if (code === Option.pad) continue;
    const length = message.readUInt8(at++);
    options.set(code, message.subarray(at, (at += length)));
  }
  return options;
}

function wordOption(code: number, value: number): Buffer {
  const bytes = addressBytes(value);
  return Buffer.concat([Uint8Array.of(code, bytes.length), bytes]);
}

export class DhcpServer {
  habit: (typeof DHCP_HABITS)[number] = 'on';
  leaseSeconds = USUAL_LEASE_SECONDS;
  #hostname = '';

  answer(request: Buffer, subnet: Subnet): DhcpAnswer | undefined {
    const options = readOptions(request);
    const type = this.#typeOfAnswer(request, options, subnet);
    if (type === undefined) return undefined;
    if (this.habit !== 'strict' || type === Type.offer) {
      this.#hostname = options.get(Option.hostname)?.toString('latin1') ?? '';
    }

    // The transaction, the client's hardware address and the magic cookie go back as they came.
    const fixed = Buffer.from(request.subarray(0, Field.options));
    fixed.writeUInt8(BOOT_REPLY, Field.operation);
    fixed.writeUInt32BE(subnet.board, Field.yourAddress);
    const reply = Buffer.concat([
      fixed,
      Uint8Array.of(Option.type, 1, type),
      wordOption(Option.server, subnet.gateway),
      wordOption(Option.leaseTime, this.leaseSeconds),
      wordOption(Option.netmask, subnet.netmask),
      wordOption(Option.router, subnet.gateway),
      Uint8Array.of(Option.end),
    ]);
    return { reply, leasedTo: type === Type.acknowledge ? this.#hostname : undefined };
  }

  #typeOfAnswer(request: Buffer, options: Map<number, Buffer>, subnet: Subnet): number | undefined {
    if (this.habit === 'silent') return undefined;
    if (this.habit === 'strict' && !options.has(Option.clientId)) return undefined;
    const asked = options.get(Option.type)?.[0];
    if (asked === Type.discover) return Type.offer;
    if (asked !== Type.request) return undefined;
    const wanted =
      options.get(Option.requested) ?? request.subarray(Field.clientAddress, Field.yourAddress);
    if (wanted.equals(addressBytes(subnet.board))) return Type.acknowledge;
    return this.habit === 'no-nak' ? undefined : Type.refuse;
  }
}
