/** LLDP's frames, from IEEE 802.1AB. Each part can also be made wrong. */
export const Tlv = {
  end: 0,
  chassis: 1,
  port: 2,
  life: 3,
  portDescription: 4,
  name: 5,
  description: 6,
  capabilities: 7,
  address: 8,
  organization: 127,
};
const HEADER = Buffer.from('0180c200000e' + '02005e005309' + '88cc', 'hex');
const LENGTH_BITS = 9;

type Part = number | string | Uint8Array;
const bytesOf = (part: Part) => (typeof part === 'number' ? Buffer.of(part) : Buffer.from(part));
export const short = (value: number) => Buffer.of(value >> 8, value & 0xff);

export function tlv(type: number, ...parts: Part[]): Buffer {
  const content = Buffer.concat(parts.map(bytesOf));
  return Buffer.concat([short((type << LENGTH_BITS) | content.length), content]);
}

export const lldpFrame = (...tlvs: Buffer[]) => Buffer.concat([HEADER, ...tlvs]);

/** The three TLVs that start every frame. */
export const identity = (chassis = 'chassis', seconds = 120) => [
  tlv(Tlv.chassis, 7, chassis),
  tlv(Tlv.port, 5, 'Gi0/7'),
  tlv(Tlv.life, short(seconds)),
];

export const macPhy = (negotiation: number, advertised: number, mauType: number) =>
  tlv(Tlv.organization, 0x00, 0x12, 0x0f, 1, negotiation, short(advertised), short(mauType));

/** One of each optional kind. */
export const EVERYTHING = [
  tlv(Tlv.portDescription, 'to the rack'),
  tlv(Tlv.name, 'core-1'),
  tlv(Tlv.description, 'A switch'),
  tlv(Tlv.capabilities, short(0x14), short(0x04)),
  tlv(Tlv.address, 5, 1, 192, 0, 2, 1, 2, 0, 0, 0, 9, 3, 0x2b, 6, 1),
  macPhy(3, 0x6c00, 16),
  tlv(Tlv.organization, 0x00, 0x12, 0x0f, 4, short(9216)),
  tlv(Tlv.organization, 0x00, 0x80, 0xc2, 1, short(10)),
  tlv(9, 'reserved'),
];

/** Each TLV of a frame, as its type and its content. */
export function tlvsOf(frame: Uint8Array): [number, Buffer][] {
  const bytes = Buffer.from(frame);
  const found: [number, Buffer][] = [];
  for (let at = HEADER.length; at < bytes.length && found.at(-1)?.[0] !== Tlv.end;) {
    const head = bytes.readUInt16BE(at);
    const end = at + 2 + (head % 2 ** LENGTH_BITS);
    found.push([head >> LENGTH_BITS, bytes.subarray(at + 2, end)]);
    at = end;
  }
  return found;
}

/** The frame with an IEEE 802.1Q tag. */
export const tagged = (frame: Buffer, control: number) =>
  Buffer.concat([frame.subarray(0, 12), short(0x8100), short(control), frame.subarray(12)]);

export const portVlan = (vlan: number) => tlv(Tlv.organization, 0x00, 0x80, 0xc2, 1, short(vlan));
export const vlanName = (vlan: number, name: string) =>
  tlv(Tlv.organization, 0x00, 0x80, 0xc2, 3, short(vlan), name.length, name);
export const managedAt = (...ipv4: number[]) => tlv(Tlv.address, 5, 1, ...ipv4, 2, 0, 0, 0, 9, 0);

/** LLDP-MED's network policy. Application 1 is voice; the flags are 4 for unknown and 2 for tagged. */
export const policy = (application: number, vlan: number, flags = 2) =>
  tlv(Tlv.organization, 0x00, 0x12, 0xbb, 2, application, short((flags << 13) | (vlan << 1)), 0);
/** The type is 0 for a source of power, and 0x40 for a device that takes it. */
export const medPower = (type: number, deciwatts: number) =>
  tlv(Tlv.organization, 0x00, 0x12, 0xbb, 4, type, short(deciwatts));
/** The flags are 1 for a source of power, 2 for supported and 4 for enabled. */
export const powerViaMdi = (flags: number, ...more: Part[]) =>
  tlv(Tlv.organization, 0x00, 0x12, 0x0f, 2, flags, 1, 5, ...more);
