/** Ethernet frames, from the destination address to the end of the data. */

export const Frame = {
  addressBytes: 6,
  typeOffset: 12,
  headerBytes: 14,
  tagBytes: 4,
  fcsBytes: 4,
  minBytes: 60,
  maxBytes: 1514,
  maxDataBytes: 1500,
  firstType: 0x0600,
} as const;

export const EtherType = {
  ipv4: 0x0800,
  arp: 0x0806,
  vlan: 0x8100,
  ipv6: 0x86dd,
  macControl: 0x8808,
  slowProtocols: 0x8809,
  experimental: 0x88b5,
  lldp: 0x88cc,
} as const;

export const Opcode = {
  pause: 0x0001,
  pfc: 0x0101,
  extension: 0xfffe,
  unassigned: 0x7f00,
} as const;

export const MacAddress = {
  partner: Uint8Array.of(0x02, 0xd0, 0x73, 0xff, 0xff, 0x01),
  stranger: Uint8Array.of(0x02, 0xd0, 0x73, 0xff, 0xff, 0x02),
  broadcast: Uint8Array.of(0xff, 0xff, 0xff, 0xff, 0xff, 0xff),
  allHosts: Uint8Array.of(0x01, 0x00, 0x5e, 0x00, 0x00, 0x01),
  macControl: Uint8Array.of(0x01, 0x80, 0xc2, 0x00, 0x00, 0x01),
  slowProtocols: Uint8Array.of(0x01, 0x80, 0xc2, 0x00, 0x00, 0x02),
  lldp: Uint8Array.of(0x01, 0x80, 0xc2, 0x00, 0x00, 0x0e),
  cdp: Uint8Array.of(0x01, 0x00, 0x0c, 0xcc, 0xcc, 0xcc),
  /** How every group of IPv6 starts. */
  ipv6Groups: Uint8Array.of(0x33, 0x33),
} as const;

/** The LLC and SNAP headers, which tell CDP from Cisco's other protocols at its address. */
export const CDP_SNAP: readonly number[] = [0xaa, 0xaa, 0x03, 0x00, 0x00, 0x0c, 0x20, 0x00];

export function readWord(frame: Uint8Array, offset: number): number {
  return ((frame[offset] ?? 0) << 8) | (frame[offset + 1] ?? 0);
}

function writeWord(frame: Uint8Array, offset: number, word: number): void {
  frame[offset] = word >> 8;
  frame[offset + 1] = word;
}

export interface FrameFields {
  readonly to: Uint8Array;
  readonly from: Uint8Array;
  /** The type or length field. */
  readonly type: number;
  /** The data's first 16-bit words; the rest is zero. */
  readonly words?: readonly number[];
  readonly length?: number;
}

export function buildFrame({ to, from, type, words = [], length }: FrameFields): Uint8Array {
  const frame = new Uint8Array(length ?? Frame.minBytes);
  frame.set(to);
  frame.set(from, Frame.addressBytes);
  [type, ...words].forEach((word, at) => writeWord(frame, Frame.typeOffset + 2 * at, word));
  return frame;
}

/** A frame around `data`, padded to the least size. */
export function frameAround(
  header: Pick<FrameFields, 'to' | 'from' | 'type'>,
  data: ArrayLike<number>,
): Uint8Array {
  const length = Math.max(Frame.headerBytes + data.length, Frame.minBytes);
  const frame = buildFrame({ ...header, length });
  frame.set(data, Frame.headerBytes);
  return frame;
}

export function typeOf(frame: Uint8Array): number {
  return readWord(frame, Frame.typeOffset);
}

export function tagBytesOf(frame: Uint8Array): number {
  return typeOf(frame) === EtherType.vlan ? Frame.tagBytes : 0;
}

export function innerTypeOf(frame: Uint8Array): number {
  return readWord(frame, Frame.typeOffset + tagBytesOf(frame));
}

/** Whether it is LLDP or CDP, with or without a tag. */
export function isDiscovery(frame: Uint8Array): boolean {
  const type = innerTypeOf(frame);
  if (type > Frame.maxDataBytes) return type === EtherType.lldp;
  const data = Frame.headerBytes + tagBytesOf(frame);
  return CDP_SNAP.every((octet, at) => frame[data + at] === octet);
}

/** The opcode of a MAC Control frame; undefined for any other frame. */
export function opcodeOf(frame: Uint8Array): number | undefined {
  return typeOf(frame) === EtherType.macControl ? readWord(frame, Frame.headerBytes) : undefined;
}

export function isAddressedTo(frame: Uint8Array, address: Uint8Array): boolean {
  return address.every((octet, at) => frame[at] === octet);
}

export function castOf(frame: Uint8Array): 'unicast' | 'multicast' | 'broadcast' {
  if (!((frame[0] ?? 0) & 1)) return 'unicast';
  return isAddressedTo(frame, MacAddress.broadcast) ? 'broadcast' : 'multicast';
}

/** When a PAUSE frame that is seen at `now` lets the sender go on. */
export function pauseEnd(frame: Uint8Array, now: number, megabits: number): number {
  const bitsPerQuantum = 512;
  return now + (readWord(frame, Frame.headerBytes + 2) * bitsPerQuantum) / megabits;
}
