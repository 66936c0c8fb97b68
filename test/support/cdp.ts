/** CDP's frames, as Wireshark reads them. Each part can also be made wrong. */
import { short } from './lldp.ts';

export const Cdp = {
  deviceId: 1,
  addresses: 2,
  portId: 3,
  capabilities: 4,
  software: 5,
  platform: 6,
  vtpDomain: 9,
  nativeVlan: 10,
  duplex: 11,
  voiceVlan: 14,
  systemName: 20,
  managementAddresses: 22,
  powerAvailable: 26,
};

type Part = number | string | Uint8Array;
const bytesOf = (part: Part) => (typeof part === 'number' ? Buffer.of(part) : Buffer.from(part));
const hex = (text: string) => Buffer.from(text, 'hex');
export const word = (value: number) => Buffer.concat([short(value >>> 16), short(value & 0xffff)]);

export function field(type: number, ...parts: Part[]): Buffer {
  const content = Buffer.concat(parts.map(bytesOf));
  return Buffer.concat([short(type), short(4 + content.length), content]);
}

export const ipv4 = (...octets: number[]) => Buffer.of(1, 1, 0xcc, 0, 4, ...octets);
export const ipv6 = (address: string) => hex(`0208aaaa0300000086dd0010${address}`);
export const addresses = (type: number, ...list: Buffer[]) =>
  field(type, word(list.length), ...list);

/** What the last byte of an odd number adds to the checksum. */
export const OddByte = {
  cisco: (byte: number) => (byte < 0x80 ? byte : 0xff00 + byte - 1),
  unsigned: (byte: number) => byte,
  standard: (byte: number) => byte << 8,
};

export interface CdpOptions {
  readonly version?: number;
  readonly seconds?: number;
  readonly source?: string;
  readonly protocol?: number;
  readonly oddByte?: (byte: number) => number;
}

export function cdpFrame(fields: Buffer[], options: CdpOptions = {}): Buffer {
  const { version = 2, seconds = 180, source = '02005e005377', protocol = 0x2000 } = options;
  const packet = Buffer.concat([Buffer.of(version, seconds, 0, 0), ...fields]);
  let sum = packet.length % 2 ? (options.oddByte ?? OddByte.cisco)(packet.at(-1)!) : 0;
  for (let at = 0; at + 1 < packet.length; at += 2) sum += packet.readUInt16BE(at);
  while (sum > 0xffff) sum = (sum & 0xffff) + (sum >> 16);
  packet.writeUInt16BE(0xffff - sum, 2);
  const data = Buffer.concat([hex('aaaa0300000c'), short(protocol), packet]);
  return Buffer.concat([hex(`01000ccccccc${source}`), short(data.length), data]);
}

/** The two fields without which a frame names no neighbour. */
export const device = (id = 'core-1.example.net') => [
  field(Cdp.deviceId, id),
  field(Cdp.portId, 'GigabitEthernet1/0/7'),
];

/** What an access port of a switch adds. */
export const ACCESS_PORT = [
  field(Cdp.software, 'Version 15.2'),
  field(Cdp.platform, 'cisco WS-C2960X'),
  addresses(Cdp.addresses, ipv4(192, 0, 2, 1), ipv6('20010db8000000000000000000000001')),
  field(Cdp.capabilities, word(0x29)),
  field(Cdp.vtpDomain),
  field(Cdp.nativeVlan, short(42)),
  field(Cdp.duplex, 1),
  field(Cdp.voiceVlan, 1, short(70)),
  addresses(Cdp.managementAddresses, ipv4(192, 0, 2, 1), ipv4(192, 0, 2, 2)),
  field(Cdp.powerAvailable, short(1), short(2), word(15_400), word(0xffffffff)),
];
