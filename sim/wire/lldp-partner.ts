/** The link partner's LLDP agent. It starts to speak when it hears the board, or is told to. */
import { Ability, Medium, Mode } from '../../host/abi/port.ts';
import { Announcer, PARTNER_NAME, type PartnerPort, short } from './announcer.ts';
import { EtherType, Frame, frameAround, MacAddress, typeOf } from './frames.ts';
import type { Link } from './wire.ts';

const SECONDS_TO_LIVE = 120;

const Tlv = { end: 0, chassis: 1, port: 2, life: 3, name: 5, capabilities: 7, organization: 127 };
const LENGTH_BITS = 9;
const Subtype = { chassisMac: 4, portName: 5 };
const BRIDGE = 1 << 2;
const MAC_PHY = [0x00, 0x12, 0x0f, 0x01];
const MAX_FRAME = [0x00, 0x12, 0x0f, 0x04];
const PORT_VLAN = [0x00, 0x80, 0xc2, 0x01];
const VOICE_POLICY = [0x00, 0x12, 0xbb, 0x02, 0x01];
const Policy = { tagged: 0x4000, vlanShift: 1, noPriority: 0 };
/** A source that is switched on, over the signal pairs, of class 4 and type 2. */
const POWER_SOURCE = [0x00, 0x12, 0x0f, 0x02, 0x07, 0x01, 0x05, 0x10];
const DECIWATTS_PER_WATT = 10;
const Negotiation = { supported: 1, enabled: 2 };

/** IANA's types of twisted pair. */
const MAU_TYPES = {
  [Mode.half10]: 10,
  [Mode.full10]: 11,
  [Mode.half100]: 15,
  [Mode.full100]: 16,
  [Mode.half1000]: 29,
  [Mode.full1000]: 30,
};
/** Each ability's bit in IANAifMauAutoNegCapBits, where bit 0 is the highest. */
const ABILITY_BITS = {
  [Ability.half10]: 1,
  [Ability.full10]: 2,
  [Ability.half100]: 4,
  [Ability.full100]: 5,
  [Ability.pause]: 8,
  [Ability.asymmetricPause]: 9,
  [Ability.half1000]: 14,
  [Ability.full1000]: 15,
};
const LAST_BIT = 15;

function tlv(type: number, ...content: number[]): number[] {
  return [...short((type << LENGTH_BITS) | content.length), ...content];
}

/** `zeros` and `reversed` are how some real switches fill the MAC/PHY TLV. */
export class LldpPartner extends Announcer<'on' | 'zeros' | 'reversed'> {
  protected readonly intervalSeconds = 30;

  constructor(port: PartnerPort) {
    super(port);
    port.cable.onFrame((frame) => {
      if (typeOf(frame) !== EtherType.lldp) return;
      this.habit ??= 'on';
      // As a real one does for a new neighbour. The board may have restarted, or dropped its link.
      this.hurry();
    });
  }

  protected announce(link: Link): void {
    this.#send(SECONDS_TO_LIVE, [
      ...tlv(Tlv.name, ...Buffer.from(PARTNER_NAME)),
      ...tlv(Tlv.capabilities, ...short(BRIDGE), ...short(BRIDGE)),
      ...tlv(Tlv.organization, ...MAC_PHY, ...this.#macPhy(link)),
      ...tlv(Tlv.organization, ...MAX_FRAME, ...short(Frame.maxBytes + Frame.fcsBytes)),
      ...this.#advertisedTlvs(),
    ]);
  }

  protected sayGoodbye(): void {
    this.#send(0, []);
  }

  #advertisedTlvs(): number[] {
    const { vlan, voiceVlan, watts } = this.port.advertised;
    const tlvs = vlan ? tlv(Tlv.organization, ...PORT_VLAN, ...short(vlan)) : [];
    if (voiceVlan) {
      const policy = short(Policy.tagged | (voiceVlan << Policy.vlanShift));
      tlvs.push(...tlv(Tlv.organization, ...VOICE_POLICY, ...policy, Policy.noPriority));
    }
    if (watts) {
      const allocated = short(Math.round(watts * DECIWATTS_PER_WATT));
      tlvs.push(...tlv(Tlv.organization, ...POWER_SOURCE, ...allocated, ...allocated));
    }
    return tlvs;
  }

  #macPhy({ partnerMode }: Link): number[] {
    if (this.habit === 'zeros') return [0, ...short(0), ...short(0)];
    const { partner, kind } = this.port.cable;
    const offer = partner.kind === 'negotiate' ? partner.abilities : 0;
    const advertised = Object.entries(ABILITY_BITS)
      .filter(([ability]) => offer & Number(ability))
      .reduce(
        (bits, [, bit]) => bits | (1 << (this.habit === 'reversed' ? bit : LAST_BIT - bit)),
        0,
      );
    const negotiation = Negotiation.supported | (offer ? Negotiation.enabled : 0);
    const mauType = kind === Medium.twistedPair ? MAU_TYPES[partnerMode] : undefined;
    return [negotiation, ...short(advertised), ...short(mauType ?? 0)];
  }

  #send(secondsToLive: number, optional: readonly number[]): void {
    const tlvs = [
      ...tlv(Tlv.chassis, Subtype.chassisMac, ...MacAddress.partner),
      ...tlv(Tlv.port, Subtype.portName, ...Buffer.from(`Gi0/${this.port.number}`)),
      ...tlv(Tlv.life, ...short(secondsToLive)),
      ...optional,
      ...tlv(Tlv.end),
    ];
    const header = { to: MacAddress.lldp, from: MacAddress.partner, type: EtherType.lldp };
    this.port.cable.send({ bytes: frameAround(header, tlvs) });
  }
}
