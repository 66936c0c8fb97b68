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
  end: 255,
} as const;
const Type = { discover: 1, offer: 2, request: 3, acknowledge: 5, refuse: 6 } as const;
const BOOT_REPLY = 2;
const LEASE_SECONDS = 3600;

export interface Subnet {
  readonly board: number;
  readonly netmask: number;
  readonly gateway: number;
}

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

export function answerDhcp(request: Buffer, subnet: Subnet): DhcpAnswer | undefined {
  const options = readOptions(request);
  const asked = options.get(Option.type)?.[0];
  if (asked !== Type.discover && asked !== Type.request) return undefined;
  const offered = addressBytes(subnet.board);
  const wanted =
    options.get(Option.requested) ?? request.subarray(Field.clientAddress, Field.yourAddress);
  const verdict = wanted.equals(offered) ? Type.acknowledge : Type.refuse;
  const type = asked === Type.discover ? Type.offer : verdict;

  // The transaction, the client's hardware address and the magic cookie go back as they came.
  const fixed = Buffer.from(request.subarray(0, Field.options));
  fixed.writeUInt8(BOOT_REPLY, Field.operation);
  fixed.set(offered, Field.yourAddress);
  const reply = Buffer.concat([
    fixed,
    Uint8Array.of(Option.type, 1, type),
    wordOption(Option.server, subnet.gateway),
    wordOption(Option.leaseTime, LEASE_SECONDS),
    wordOption(Option.netmask, subnet.netmask),
    wordOption(Option.router, subnet.gateway),
    Uint8Array.of(Option.end),
  ]);
  const hostname = options.get(Option.hostname)?.toString('latin1') ?? '';
  return { reply, leasedTo: type === Type.acknowledge ? hostname : undefined };
}
