/** The link partner's CDP, which it speaks only when it is told to. */
import { Announcer, PARTNER_NAME, short, word } from './announcer.ts';
import { CDP_SNAP, frameAround, MacAddress, readWord } from './frames.ts';
import { isFullDuplex } from './negotiation.ts';
import type { Link } from './wire.ts';

const SECONDS_TO_LIVE = 180;
const Field = {
  deviceId: 1,
  portId: 3,
  capabilities: 4,
  software: 5,
  platform: 6,
  nativeVlan: 10,
  duplex: 11,
  voiceVlan: 14,
  powerAvailable: 26,
};
const FIELD_HEADER_BYTES = 4;
const CHECKSUM_OFFSET = 2;
const SWITCH = 0x08;
const TELEPHONE_APPLIANCE = 1;
const POWER_IDS = [...short(1), ...short(1)];
const NO_MANAGEMENT_LEVEL = word(-1);
const MILLIWATTS_PER_WATT = 1000;
const ALL_ONES = 0xffff;

function field(type: number, value: Iterable<number>): number[] {
  const bytes = [...value];
  return [...short(type), ...short(FIELD_HEADER_BYTES + bytes.length), ...bytes];
}

/** IP's, except that Cisco adds an odd last byte as a signed number. */
function checksumOf(packet: Buffer): number {
  let sum = packet.length % 2 ? packet.readInt8(packet.length - 1) : 0;
  for (let at = 0; at + 1 < packet.length; at += 2) sum += readWord(packet, at);
  return ALL_ONES - (sum % ALL_ONES || ALL_ONES);
}

/** `on` is version 2. Version 1 tells no duplex, VLAN or power. */
export class CdpPartner extends Announcer<'on' | 'v1'> {
  protected readonly intervalSeconds = 60;

  protected announce(link: Link): void {
    this.#send(SECONDS_TO_LIVE, [
      ...field(Field.capabilities, word(SWITCH)),
      ...field(Field.software, Buffer.from('dot3')),
      ...field(Field.platform, Buffer.from('A simulated switch')),
      ...(this.habit === 'v1' ? [] : this.#fieldsOfVersion2(link)),
    ]);
  }

  protected sayGoodbye(): void {
    this.#send(0, []);
  }

  #fieldsOfVersion2({ partnerMode }: Link): number[] {
    const { vlan, voiceVlan, watts } = this.port.advertised;
    const fields = field(Field.duplex, [Number(isFullDuplex(partnerMode))]);
    if (vlan) fields.push(...field(Field.nativeVlan, short(vlan)));
    if (voiceVlan)
      fields.push(...field(Field.voiceVlan, [TELEPHONE_APPLIANCE, ...short(voiceVlan)]));
    if (watts) {
      const available = word(Math.round(watts * MILLIWATTS_PER_WATT));
      fields.push(
        ...field(Field.powerAvailable, [...POWER_IDS, ...available, ...NO_MANAGEMENT_LEVEL]),
      );
    }
    return fields;
  }

  #send(secondsToLive: number, optional: readonly number[]): void {
    const version = this.habit === 'v1' ? 1 : 2;
    const packet = Buffer.from([
      ...[version, secondsToLive, ...short(0)],
      ...field(Field.deviceId, Buffer.from(PARTNER_NAME)),
      ...field(Field.portId, Buffer.from(`GigabitEthernet0/${this.port.number}`)),
      ...optional,
    ]);
    packet.writeUInt16BE(checksumOf(packet), CHECKSUM_OFFSET);
    const data = [...CDP_SNAP, ...packet];
    const header = { to: MacAddress.cdp, from: MacAddress.partner, type: data.length };
    this.port.cable.send({ bytes: frameAround(header, data) });
  }
}
