/** The link partner's LLDP agent. It starts to speak when it hears the board, or is told to. */
import { Ability, Medium, Mode } from '../../host/abi/port.ts';
import type { Cable } from './cable.ts';
import { MICROSECONDS_PER_SECOND } from './clock.ts';
import { buildFrame, EtherType, Frame, MacAddress, typeOf } from './frames.ts';
import type { Clock, Link } from './wire.ts';

/** `zeros` and `reversed` are how some real switches fill the MAC/PHY TLV. */
export type LldpHabit = 'on' | 'zeros' | 'reversed' | 'silent' | 'off';

const PARTNER_NAME = 'sim-switch';
const INTERVAL_SECONDS = 30;
const SECONDS_TO_LIVE = 120;

const Tlv = { end: 0, chassis: 1, port: 2, life: 3, name: 5, capabilities: 7, organization: 127 };
const LENGTH_BITS = 9;
const Subtype = { chassisMac: 4, portName: 5 };
const BRIDGE = 1 << 2;
const MAC_PHY = [0x00, 0x12, 0x0f, 0x01];
const MAX_FRAME = [0x00, 0x12, 0x0f, 0x04];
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

const short = (value: number): number[] => [value >> 8, value & 0xff];

function tlv(type: number, ...content: number[]): number[] {
  return [...short((type << LENGTH_BITS) | content.length), ...content];
}

export class LldpPartner {
  readonly #cable: Cable;
  readonly #clock: Clock;
  readonly #portName: string;
  #habit: LldpHabit | undefined;
  /** The link's number and the habit, when it last spoke. */
  #spokenOn = '';
  #dueAt = 0;

  constructor(cable: Cable, clock: Clock, portNumber: number) {
    this.#cable = cable;
    this.#clock = clock;
    this.#portName = `Gi0/${portNumber}`;
    cable.onFrame((frame) => {
      if (typeOf(frame) !== EtherType.lldp) return;
      this.#habit ??= 'on';
      // As a real one does for a new neighbour. The board may have restarted, or dropped its link.
      this.#dueAt = 0;
    });
  }

  set habit(habit: LldpHabit) {
    const spoke = this.#speaks;
    this.#habit = habit;
    if (spoke && habit === 'off') this.#send(0, []);
  }

  update(): void {
    const { link, linkCount } = this.#cable;
    if (!link || !this.#speaks) return;
    const now = this.#clock.nowMicroseconds();
    const occasion = `${linkCount} ${this.#habit}`;
    if (now < this.#dueAt && occasion === this.#spokenOn) return;
    this.#dueAt = now + INTERVAL_SECONDS * MICROSECONDS_PER_SECOND;
    this.#spokenOn = occasion;
    this.#send(SECONDS_TO_LIVE, [
      ...tlv(Tlv.name, ...Buffer.from(PARTNER_NAME)),
      ...tlv(Tlv.capabilities, ...short(BRIDGE), ...short(BRIDGE)),
      ...tlv(Tlv.organization, ...MAC_PHY, ...this.#macPhy(link)),
      ...tlv(Tlv.organization, ...MAX_FRAME, ...short(Frame.maxBytes + Frame.fcsBytes)),
    ]);
  }

  get #speaks(): boolean {
    return this.#habit !== undefined && this.#habit !== 'silent' && this.#habit !== 'off';
  }

  #macPhy({ partnerMode }: Link): number[] {
    if (this.#habit === 'zeros') return [0, ...short(0), ...short(0)];
    const { partner, kind } = this.#cable;
    const offer = partner.kind === 'negotiate' ? partner.abilities : 0;
    const advertised = Object.entries(ABILITY_BITS)
      .filter(([ability]) => offer & Number(ability))
      .reduce(
        (bits, [, bit]) => bits | (1 << (this.#habit === 'reversed' ? bit : LAST_BIT - bit)),
        0,
      );
    const negotiation = Negotiation.supported | (offer ? Negotiation.enabled : 0);
    const mauType = kind === Medium.twistedPair ? MAU_TYPES[partnerMode] : undefined;
    return [negotiation, ...short(advertised), ...short(mauType ?? 0)];
  }

  #send(secondsToLive: number, optional: readonly number[]): void {
    const tlvs = [
      ...tlv(Tlv.chassis, Subtype.chassisMac, ...MacAddress.partner),
      ...tlv(Tlv.port, Subtype.portName, ...Buffer.from(this.#portName)),
      ...tlv(Tlv.life, ...short(secondsToLive)),
      ...optional,
      ...tlv(Tlv.end),
    ];
    const length = Math.max(Frame.headerBytes + tlvs.length, Frame.minBytes);
    const bytes = buildFrame({
      to: MacAddress.lldp,
      from: MacAddress.partner,
      type: EtherType.lldp,
      length,
    });
    bytes.set(tlvs, Frame.headerBytes);
    this.#cable.send({ bytes });
  }
}
