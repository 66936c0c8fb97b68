/** ARP, IPv4, ICMP and UDP: the payloads of Ethernet frames. Addresses are numbers. */

export const Protocol = { icmp: 1, udp: 17 } as const;
export const ArpOperation = { request: 1, reply: 2 } as const;
export const IcmpType = { echoReply: 0, echoRequest: 8 } as const;
export const BROADCAST_ADDRESS = 0xffffffff;

/** Ethernet, IPv4, and the lengths of their addresses. */
const ARP_PREFIX = Buffer.from([0, 1, 8, 0, 6, 4]);
const ArpField = { operation: 6, senderMac: 8, sender: 14, target: 24, end: 28 } as const;
const IpField = {
  length: 2,
  id: 4,
  fragment: 6,
  ttl: 8,
  protocol: 9,
  checksum: 10,
  from: 12,
  to: 16,
  end: 20,
} as const;
const UdpField = { fromPort: 0, toPort: 2, length: 4, checksum: 6, end: 8 } as const;
const IcmpField = { checksum: 2, end: 8 } as const;
export const ECHO_HEADERS = IpField.end + IcmpField.end;
const VERSION_AND_LENGTH = 0x45;
const TIME_TO_LIVE = 64;
const MORE_FRAGMENTS = 0x2000;
export const FRAGMENT_UNIT = 8;
export const ETHERNET_MTU = 1500;

export function addressBytes(address: number): Buffer {
  const bytes = Buffer.alloc(4);
  bytes.writeUInt32BE(address);
  return bytes;
}

/** RFC 1071. It is 0 over data that holds its own, correct, checksum. */
export function checksum(data: Buffer): number {
  let sum = 0;
  data.forEach((byte, at) => (sum += at % 2 === 0 ? byte << 8 : byte));
  while (sum > 0xffff) sum = (sum & 0xffff) + (sum >>> 16);
  return sum ^ 0xffff;
}

export interface Arp {
  readonly operation: number;
  readonly senderMac: Uint8Array;
  readonly sender: number;
  readonly target: number;
}

export function buildArp(arp: Arp, targetMac: Uint8Array): Buffer {
  return Buffer.concat([
    ARP_PREFIX,
    Uint8Array.of(0, arp.operation),
    arp.senderMac,
    addressBytes(arp.sender),
    targetMac,
    addressBytes(arp.target),
  ]);
}

export function parseArp(bytes: Buffer): Arp | undefined {
  if (bytes.length < ArpField.end) return undefined;
  return {
    operation: bytes.readUInt16BE(ArpField.operation),
    senderMac: bytes.subarray(ArpField.senderMac, ArpField.sender),
    sender: bytes.readUInt32BE(ArpField.sender),
    target: bytes.readUInt32BE(ArpField.target),
  };
}

export interface Packet {
  readonly from: number;
  readonly to: number;
  readonly protocol: number;
  readonly payload: Buffer;
}

/** As many fragments as the MTU makes necessary. */
export function buildIpv4(packet: Packet, id: number, mtu = ETHERNET_MTU): Buffer[] {
  const { from, to, protocol, payload } = packet;
  const room = mtu - IpField.end;
  const step = payload.length <= room ? room : room - (room % FRAGMENT_UNIT);
  const fragments: Buffer[] = [];
  for (let at = 0; at < payload.length; at += step) {
    const part = payload.subarray(at, at + step);
    const more = at + part.length < payload.length ? MORE_FRAGMENTS : 0;
    const header = Buffer.alloc(IpField.end);
    header.writeUInt8(VERSION_AND_LENGTH);
    header.writeUInt16BE(header.length + part.length, IpField.length);
    header.writeUInt16BE(id & 0xffff, IpField.id);
    header.writeUInt16BE(more | (at / FRAGMENT_UNIT), IpField.fragment);
    header.writeUInt8(TIME_TO_LIVE, IpField.ttl);
    header.writeUInt8(protocol, IpField.protocol);
    header.writeUInt32BE(from, IpField.from);
    header.writeUInt32BE(to, IpField.to);
    header.writeUInt16BE(checksum(header), IpField.checksum);
    fragments.push(Buffer.concat([header, part]));
  }
  return fragments;
}

/** Where a fragment belongs. A whole packet is its own only fragment. */
export interface Place {
  readonly id: number;
  readonly offset: number;
  readonly isLast: boolean;
}

/** Drops what a real host would, and also options, which the board sends only to groups. */
export function parseIpv4(bytes: Buffer): (Packet & Place) | undefined {
  if (bytes.length < IpField.end || bytes[0] !== VERSION_AND_LENGTH) return undefined;
  if (checksum(bytes.subarray(0, IpField.end)) !== 0) return undefined;
  const fragment = bytes.readUInt16BE(IpField.fragment);
  return {
    from: bytes.readUInt32BE(IpField.from),
    to: bytes.readUInt32BE(IpField.to),
    protocol: bytes.readUInt8(IpField.protocol),
    payload: bytes.subarray(IpField.end, bytes.readUInt16BE(IpField.length)),
    id: bytes.readUInt16BE(IpField.id),
    offset: (fragment % MORE_FRAGMENTS) * FRAGMENT_UNIT,
    isLast: !(fragment & MORE_FRAGMENTS),
  };
}

/** Puts together the fragments of one sender, who sends them in order. */
export class Reassembly {
  #id = 0;
  #start = Buffer.alloc(0);

  /** Returns the whole payload, once this fragment ends it. */
  add({ id, offset, isLast, payload }: Place & { payload: Buffer }): Buffer | undefined {
    if (offset > 0 && (id !== this.#id || offset !== this.#start.length)) return undefined;
    this.#id = id;
    this.#start = Buffer.concat([this.#start.subarray(0, offset), payload]);
    return isLast ? this.#start : undefined;
  }
}

export interface Datagram {
  readonly from: number;
  readonly fromPort: number;
  readonly to: number;
  readonly toPort: number;
  readonly data: Buffer;
}

function udpChecksum({ from, to, payload }: Packet): number {
  const rest = Uint8Array.of(0, Protocol.udp, payload.length >> 8, payload.length);
  return checksum(Buffer.concat([addressBytes(from), addressBytes(to), rest, payload]));
}

export function buildUdp({ from, fromPort, to, toPort, data }: Datagram): Packet {
  const payload = Buffer.concat([Buffer.alloc(UdpField.end), data]);
  const packet = { from, to, protocol: Protocol.udp, payload };
  payload.writeUInt16BE(fromPort, UdpField.fromPort);
  payload.writeUInt16BE(toPort, UdpField.toPort);
  payload.writeUInt16BE(payload.length, UdpField.length);
  payload.writeUInt16BE(udpChecksum(packet) || 0xffff, UdpField.checksum);
  return packet;
}

export function parseUdp(packet: Packet): Datagram | undefined {
  const { from, to, protocol, payload } = packet;
  if (protocol !== Protocol.udp || payload.length < UdpField.end) return undefined;
  if (payload.readUInt16BE(UdpField.checksum) !== 0 && udpChecksum(packet) !== 0) return undefined;
  return {
    from,
    to,
    fromPort: payload.readUInt16BE(UdpField.fromPort),
    toPort: payload.readUInt16BE(UdpField.toPort),
    data: payload.subarray(UdpField.end),
  };
}

export function buildEcho(type: number, from: number, to: number, data: Uint8Array): Packet {
  const payload = Buffer.concat([Buffer.alloc(IcmpField.end), data]);
  payload.writeUInt8(type);
  payload.writeUInt16BE(checksum(payload), IcmpField.checksum);
  return { from, to, protocol: Protocol.icmp, payload };
}

/** The data of a sound echo reply. */
export function parseEchoReply({ protocol, payload }: Packet): Buffer | undefined {
  const isReply = protocol === Protocol.icmp && payload[0] === IcmpType.echoReply;
  return isReply && checksum(payload) === 0 ? payload.subarray(IcmpField.end) : undefined;
}
