/** IPv6, with its ICMP and UDP. Addresses are their 16 bytes. */
import { checksum, ETHERNET_MTU, FRAGMENT_UNIT, type Place } from './packets.ts';

export const Protocol6 = { udp: 17, fragment: 44, icmp: 58 } as const;
export const PREFIX_BYTES = 8;

const Field = { length: 4, protocol: 6, hopLimit: 7, from: 8, to: 24, end: 40 } as const;
const FragmentField = { offset: 2, id: 4, end: 8 } as const;
const CHECKSUM_OFFSETS: Record<number, number> = { [Protocol6.udp]: 6, [Protocol6.icmp]: 2 };
const VERSION = 0x60;
/** Neighbour discovery takes no other. */
const HOP_LIMIT = 255;
const LOCAL_BIT = 0x02;
const VENDOR_BYTES = 3;
const MAC_FILLING = Uint8Array.of(0xff, 0xfe);

export interface Packet6 {
  readonly from: Buffer;
  readonly to: Buffer;
  readonly protocol: number;
  /** When it is sent, its checksum is filled in. */
  readonly payload: Buffer;
}

/** The address that a host makes of a prefix and its MAC address (RFC 4291, appendix A). */
export function automaticAddress(prefix: Uint8Array, mac: Uint8Array): Buffer {
  const [vendor, serial] = [mac.subarray(0, VENDOR_BYTES), mac.subarray(VENDOR_BYTES)];
  const address = Buffer.concat([prefix.subarray(0, PREFIX_BYTES), vendor, MAC_FILLING, serial]);
  address[PREFIX_BYTES]! ^= LOCAL_BIT;
  return address;
}

/** It is 0 for a packet that holds its own, correct, checksum. */
export function checksum6({ from, to, protocol, payload }: Packet6): number {
  const rest = Uint8Array.of(0, protocol, payload.length >> 8, payload.length);
  return checksum(Buffer.concat([from, to, rest, payload]));
}

function withHeader({ from, to, protocol, payload }: Packet6): Buffer {
  const start = Buffer.alloc(Field.from);
  start.writeUInt8(VERSION);
  start.writeUInt16BE(payload.length, Field.length);
  start.writeUInt8(protocol, Field.protocol);
  start.writeUInt8(HOP_LIMIT, Field.hopLimit);
  return Buffer.concat([start, from, to, payload]);
}

/** As many fragments as Ethernet makes necessary. */
export function buildIpv6(packet: Packet6, id: number): Buffer[] {
  const payload = Buffer.from(packet.payload);
  payload.writeUInt16BE(checksum6(packet) || 0xffff, CHECKSUM_OFFSETS[packet.protocol]);
  if (Field.end + payload.length <= ETHERNET_MTU) return [withHeader({ ...packet, payload })];
  const room = ETHERNET_MTU - Field.end - FragmentField.end;
  const step = room - (room % FRAGMENT_UNIT);
  const fragments: Buffer[] = [];
  for (let at = 0; at < payload.length; at += step) {
    const header = Buffer.alloc(FragmentField.end);
    header.writeUInt8(packet.protocol);
    header.writeUInt16BE(at | Number(at + step < payload.length), FragmentField.offset);
    header.writeUInt32BE(id, FragmentField.id);
    const part = Buffer.concat([header, payload.subarray(at, at + step)]);
    fragments.push(withHeader({ ...packet, protocol: Protocol6.fragment, payload: part }));
  }
  return fragments;
}

export function parseIpv6(bytes: Buffer): (Packet6 & Place) | undefined {
  if (bytes.length < Field.end + FragmentField.end) return undefined;
  const packet = {
    from: bytes.subarray(Field.from, Field.to),
    to: bytes.subarray(Field.to, Field.end),
    protocol: bytes.readUInt8(Field.protocol),
    payload: bytes.subarray(Field.end, Field.end + bytes.readUInt16BE(Field.length)),
  };
  if (packet.protocol !== Protocol6.fragment) return { ...packet, id: 0, offset: 0, isLast: true };
  const place = bytes.readUInt16BE(Field.end + FragmentField.offset);
  return {
    ...packet,
    protocol: bytes.readUInt8(Field.end),
    payload: packet.payload.subarray(FragmentField.end),
    id: bytes.readUInt32BE(Field.end + FragmentField.id),
    offset: place - (place % FRAGMENT_UNIT),
    isLast: !(place & 1),
  };
}
