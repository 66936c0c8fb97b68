/** The neighbour as a router of IPv6 (RFC 4861). It is silent until it is given a prefix. */
import { EventEmitter } from 'node:events';
import { addressBytes6 } from '../../../lib/addresses.ts';
import { MICROSECONDS_PER_SECOND } from '../../../sim/wire/clock.ts';
import { MacAddress } from '../../../sim/wire/frames.ts';
import type { Clock } from '../../../sim/wire/wire.ts';
import { Reassembly } from './packets.ts';
import * as ipv6 from './packets6.ts';

const Icmp = {
  echoRequest: 128,
  echoReply: 129,
  routerSolicitation: 133,
  routerAdvertisement: 134,
  neighbourSolicitation: 135,
  neighbourAdvertisement: 136,
} as const;
const ICMP_HEADER_BYTES = 8;
const Advertisement = { lifetime: 6, end: 16 } as const;
const Neighbour = { flags: 4, target: 8, end: 24 } as const;
const PrefixField = { valid: 4, preferred: 8, prefix: 16, end: 32 } as const;
const Option = { senderMac: 1, targetMac: 2, prefix: 3, unitBytes: 8 } as const;
const ON_LINK_AND_AUTONOMOUS = 0xc0;
const ROUTER_SOLICITED_OVERRIDE = 0xe0;
const Seconds = { interval: 200, router: 1800, valid: 86_400, preferred: 14_400 } as const;
/** A deprecated prefix stays valid for two hours, so it is still advertised. */
const DEPRECATED_VALID_SECONDS = 7200;
const MOST_DEPRECATED = 4;

export const LINK_LOCAL_PREFIX = addressBytes6('fe80::');
const OWN_ADDRESS = ipv6.automaticAddress(LINK_LOCAL_PREFIX, MacAddress.partner);
const ALL_NODES = Buffer.from(addressBytes6('ff02::1'));

interface RouterEvents {
  /** One that is not part of neighbour discovery. */
  packet: [packet: ipv6.Packet6];
}

function icmp(type: number, length: number): Buffer {
  const message = Buffer.alloc(length);
  message.writeUInt8(type);
  return message;
}

function macOption(type: number): Uint8Array {
  return Uint8Array.of(type, 1, ...MacAddress.partner);
}

function prefixOption(prefix: Buffer, valid: number, preferred: number): Buffer {
  const option = Buffer.alloc(PrefixField.end);
  const units = PrefixField.end / Option.unitBytes;
  option.set([Option.prefix, units, ipv6.PREFIX_BYTES * 8, ON_LINK_AND_AUTONOMOUS]);
  option.writeUInt32BE(valid, PrefixField.valid);
  option.writeUInt32BE(preferred, PrefixField.preferred);
  option.set(prefix, PrefixField.prefix);
  return option;
}

export class Router6 extends EventEmitter<RouterEvents> {
  readonly #clock: Clock;
  readonly #send: (bytes: Buffer, toGroup: boolean) => void;
  readonly #fragments = new Reassembly();
  #prefixes: readonly Buffer[] = [];
  #deprecated: readonly Buffer[] = [];
  #advertiseAt = 0;
  #packetId = 0;

  constructor(clock: Clock, send: (bytes: Buffer, toGroup: boolean) => void) {
    super();
    this.#clock = clock;
    this.#send = send;
  }

  /** Those that it advertised before are deprecated. With none it falls silent. */
  advertise(addresses: readonly Uint8Array[]): void {
    const prefixes = addresses.map((address) => Buffer.from(address.slice(0, ipv6.PREFIX_BYTES)));
    const isGone = (old: Buffer): boolean => !prefixes.some((prefix) => prefix.equals(old));
    const gone = [...this.#deprecated, ...this.#prefixes].filter(isGone);
    this.#deprecated = gone.slice(-MOST_DEPRECATED);
    this.#prefixes = prefixes;
    this.#advertiseAt = 0;
  }

  update(): void {
    if (this.#clock.nowMicroseconds() >= this.#advertiseAt) this.#sendAdvertisement();
  }

  /** From its own address in the prefix of `to`. */
  send(to: Buffer, protocol: number, payload: Buffer): void {
    const from = to === ALL_NODES ? OWN_ADDRESS : ipv6.automaticAddress(to, MacAddress.partner);
    for (const bytes of ipv6.buildIpv6({ from, to, protocol, payload }, this.#packetId++)) {
      this.#send(bytes, to === ALL_NODES);
    }
  }

  /** The reply is a `packet` event. */
  ping(to: Buffer, data: Uint8Array): void {
    const header = icmp(Icmp.echoRequest, ICMP_HEADER_BYTES);
    this.send(to, ipv6.Protocol6.icmp, Buffer.concat([header, data]));
  }

  hear(bytes: Buffer): void {
    const fragment = this.#prefixes.length > 0 ? ipv6.parseIpv6(bytes) : undefined;
    const payload = fragment && this.#fragments.add(fragment);
    const packet = payload && { ...fragment, payload };
    if (!packet || ipv6.checksum6(packet) !== 0) return;
    const type = packet.protocol === ipv6.Protocol6.icmp ? payload[0] : undefined;
    if (type === Icmp.routerSolicitation) this.#sendAdvertisement();
    else if (type === Icmp.neighbourSolicitation) this.#answerNeighbour(packet);
    else if (type === undefined || type === Icmp.echoReply) this.emit('packet', packet);
  }

  #sendAdvertisement(): void {
    this.#advertiseAt = this.#clock.nowMicroseconds() + Seconds.interval * MICROSECONDS_PER_SECOND;
    if (this.#prefixes.length === 0) return;
    const header = icmp(Icmp.routerAdvertisement, Advertisement.end);
    header.writeUInt16BE(Seconds.router, Advertisement.lifetime);
    const message = Buffer.concat([
      header,
      macOption(Option.senderMac),
      ...this.#deprecated.map((prefix) => prefixOption(prefix, DEPRECATED_VALID_SECONDS, 0)),
      ...this.#prefixes.map((prefix) => prefixOption(prefix, Seconds.valid, Seconds.preferred)),
    ]);
    this.send(ALL_NODES, ipv6.Protocol6.icmp, message);
  }

  #answerNeighbour({ from, payload }: ipv6.Packet6): void {
    const target = payload.subarray(Neighbour.target, Neighbour.end);
    if (!ipv6.automaticAddress(target, MacAddress.partner).equals(target)) return;
    const answer = icmp(Icmp.neighbourAdvertisement, Neighbour.end);
    answer.writeUInt8(ROUTER_SOLICITED_OVERRIDE, Neighbour.flags);
    answer.set(target, Neighbour.target);
    this.send(from, ipv6.Protocol6.icmp, Buffer.concat([answer, macOption(Option.targetMac)]));
  }
}
