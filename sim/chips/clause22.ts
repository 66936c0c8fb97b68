/** A twisted-pair PHY, as the registers of IEEE 802.3 clauses 22, 28 and 40 show it. */
import { Ability, Mode } from '../../host/abi/port.ts';
import { ABILITIES_1000, abilityOf } from '../wire/negotiation.ts';
import { ChipMisuse, type Link, type Medium, type Signalling } from '../wire/wire.ts';

export const Mii = {
  bmcr: 0,
  bmsr: 1,
  id1: 2,
  id2: 3,
  anar: 4,
  anlpar: 5,
  aner: 6,
  gigabitControl: 9,
  gigabitStatus: 10,
  extendedStatus: 15,
} as const;

export const Bmcr = {
  reset: 1 << 15,
  loopback: 1 << 14,
  speed100: 1 << 13,
  autoneg: 1 << 12,
  powerDown: 1 << 11,
  isolate: 1 << 10,
  restart: 1 << 9,
  fullDuplex: 1 << 8,
  speed1000: 1 << 6,
} as const;

export const Bmsr = {
  extendedStatus: 1 << 8,
  autonegComplete: 1 << 5,
  remoteFault: 1 << 4,
  autonegAble: 1 << 3,
  link: 1 << 2,
  jabber: 1 << 1,
  extendedRegisters: 1 << 0,
} as const;

export const Page = { acknowledge: 1 << 14, remoteFault: 1 << 13, selector: 1 } as const;
export const Aner = { pageReceived: 1 << 1, partnerNegotiates: 1 << 0 } as const;
const GIGABIT_RECEIVERS_OK = (1 << 13) | (1 << 12);

/** Where a register keeps each ability. */
type AbilityBits = Partial<Record<keyof typeof Ability, number>>;
const BMSR_BITS: AbilityBits = { half10: 11, full10: 12, half100: 13, full100: 14 };
const PAGE_BITS: AbilityBits = {
  half10: 5,
  full10: 6,
  half100: 7,
  full100: 8,
  pause: 10,
  asymmetricPause: 11,
};
const GIGABIT_CONTROL_BITS: AbilityBits = { half1000: 8, full1000: 9 };
const GIGABIT_STATUS_BITS: AbilityBits = { half1000: 10, full1000: 11 };
const EXTENDED_STATUS_BITS: AbilityBits = { half1000: 12, full1000: 13 };

function encode(abilities: number, bits: AbilityBits): number {
  let value = 0;
  for (const [name, bit] of Object.entries(bits)) {
    if (abilities & Ability[name as keyof typeof Ability]) value |= 1 << bit;
  }
  return value;
}

function decode(value: number, bits: AbilityBits): number {
  let abilities = 0;
  for (const [name, bit] of Object.entries(bits)) {
    if (value & (1 << bit)) abilities |= Ability[name as keyof typeof Ability];
  }
  return abilities;
}

export function forcedModeOf(control: number): number {
  const duplex = control & Bmcr.fullDuplex ? 1 : 0;
  if (control & Bmcr.speed1000) return Mode.half1000 + duplex;
  return (control & Bmcr.speed100 ? Mode.half100 : Mode.half10) + duplex;
}

/** A condition that reads true if it has held at any time since the last read. */
export class Latch {
  #held = false;
  #present = false;

  get present(): boolean {
    return this.#present;
  }

  set(present: boolean): void {
    this.#present = present;
    this.#held ||= present;
  }

  read(): boolean {
    const held = this.#held;
    this.#held = this.#present;
    return held;
  }
}

export interface PhyOptions {
  /** Registers 2 and 3, as one number. */
  readonly id: number;
  readonly abilities: number;
  /** What it offers after a reset. */
  readonly advertised: number;
  /** Lets a chip change what the registers ask it to put on the wire. */
  readonly distort?: (signalling: Signalling) => Signalling;
}

/** The model that owns one of these forwards its `Station` calls to it. */
export class Clause22Phy {
  readonly #medium: Medium;
  readonly #options: PhyOptions;
  /** The abilities of BMSR, encoded once: it is read at every tick. */
  readonly #fixedStatus: number;
  readonly #linkDown = new Latch();
  readonly #jabber = new Latch();
  readonly #remoteFault = new Latch();
  #pageReceived = false;
  #control = 0;
  #advertised = 0;
  /** ANAR's remote fault bit, in its place. */
  #advertisedFault = 0;
  #link: Link | undefined;
  /** What the partner's bursts offer. */
  #offer: number | undefined;

  /** The PHY stays silent until its first `reset`. */
  constructor(medium: Medium, options: PhyOptions) {
    this.#medium = medium;
    this.#options = options;
    this.#fixedStatus =
      encode(options.abilities, BMSR_BITS) |
      Bmsr.autonegAble |
      Bmsr.extendedRegisters |
      (this.#gigabit ? Bmsr.extendedStatus : 0);
    this.#linkDown.set(true);
  }

  get control(): number {
    return this.#control;
  }

  /** The mode of the link, or Mode.none. */
  get mode(): number {
    return this.#link?.mode ?? Mode.none;
  }

  /** The mode that BMCR selects while negotiation is off. */
  get forcedMode(): number {
    return forcedModeOf(this.#control);
  }

  get negotiated(): boolean {
    return this.#link !== undefined && (this.#control & Bmcr.autoneg) !== 0;
  }

  /** Whether frames pass between the MAC and the cable. */
  get connected(): boolean {
    return this.#link !== undefined && !(this.#control & Bmcr.isolate);
  }

  get #gigabit(): boolean {
    return (this.#options.abilities & ABILITIES_1000) !== 0;
  }

  reset(): void {
    this.#control = Bmcr.autoneg | Bmcr.speed100;
    this.#advertised = this.#options.advertised;
    this.#advertisedFault = 0;
    this.signal();
    this.#pageReceived = false;
    this.#jabber.read();
    this.#remoteFault.read();
  }

  linkChanged(link: Link | undefined): void {
    this.#link = link;
    this.#linkDown.set(link === undefined);
  }

  offerChanged(abilities: number | undefined): void {
    this.#offer = abilities;
    if (abilities !== undefined) this.#pageReceived = true;
  }

  setJabber(jabbering: boolean): void {
    this.#jabber.set(jabbering && this.mode <= Mode.full10);
  }

  setRemoteFault(signalled: boolean): void {
    this.#remoteFault.set(signalled);
  }

  read(register: number): number {
    switch (register) {
      case Mii.bmcr:
        return this.#control;
      case Mii.bmsr:
        return this.#readStatus();
      case Mii.id1:
        return this.#options.id >>> 16;
      case Mii.id2:
        return this.#options.id & 0xffff;
      case Mii.anar:
        return encode(this.#advertised, PAGE_BITS) | this.#advertisedFault | Page.selector;
      case Mii.anlpar:
        return this.#readPartnerPage();
      case Mii.aner:
        return this.#readExpansion();
      default:
        return this.#readGigabit(register);
    }
  }

  write(register: number, value: number): void {
    if (register === Mii.bmcr) this.#writeControl(value);
    else if (register === Mii.anar) {
      this.#advertise(value, PAGE_BITS);
      this.#advertisedFault = value & Page.remoteFault;
    } else if (register === Mii.gigabitControl && this.#gigabit) {
      this.#advertise(value, GIGABIT_CONTROL_BITS);
    } else throw new ChipMisuse(`PHY register ${register} cannot be written`);
  }

  /** Starts the link anew. */
  signal(): void {
    let signalling: Signalling = { kind: 'forced', mode: this.forcedMode };
    if (this.#control & (Bmcr.powerDown | Bmcr.loopback)) signalling = { kind: 'off' };
    else if (this.#control & Bmcr.autoneg) {
      const remoteFault = this.#advertisedFault !== 0;
      signalling = { kind: 'negotiate', abilities: this.#advertised, remoteFault };
    }
    this.#medium.signal(this.#options.distort?.(signalling) ?? signalling);
  }

  #readStatus(): number {
    return (
      this.#fixedStatus |
      (this.negotiated ? Bmsr.autonegComplete : 0) |
      (this.#remoteFault.read() ? Bmsr.remoteFault : 0) |
      (this.#linkDown.read() ? 0 : Bmsr.link) |
      (this.#jabber.read() ? Bmsr.jabber : 0)
    );
  }

  #readPartnerPage(): number {
    if (this.#offer !== undefined) {
      const fault = this.#remoteFault.present ? Page.remoteFault : 0;
      return encode(this.#offer, PAGE_BITS) | Page.acknowledge | fault | Page.selector;
    }
    // Parallel detection shows the one technology that it found.
    return this.negotiated ? encode(abilityOf(this.mode), PAGE_BITS) | Page.selector : 0;
  }

  #readExpansion(): number {
    const pageReceived = this.#pageReceived ? Aner.pageReceived : 0;
    this.#pageReceived = false;
    return pageReceived | (this.#offer === undefined ? 0 : Aner.partnerNegotiates);
  }

  #readGigabit(register: number): number {
    if (this.#gigabit) {
      const receivers = this.mode >= Mode.half1000 ? GIGABIT_RECEIVERS_OK : 0;
      switch (register) {
        case Mii.gigabitControl:
          return encode(this.#advertised, GIGABIT_CONTROL_BITS);
        case Mii.gigabitStatus:
          return encode(this.#offer ?? 0, GIGABIT_STATUS_BITS) | receivers;
        case Mii.extendedStatus:
          return encode(this.#options.abilities, EXTENDED_STATUS_BITS);
      }
    }
    throw new ChipMisuse(`this PHY has no register ${register}`);
  }

  /** The partner learns of it only at the next negotiation. */
  #advertise(value: number, bits: AbilityBits): void {
    const offered = decode(value, bits);
    if (offered & ~this.#options.abilities) {
      throw new ChipMisuse(`0x${value.toString(16)} advertises an ability that the PHY lacks`);
    }
    this.#advertised = (this.#advertised & ~decode(0xffff, bits)) | offered;
  }

  #writeControl(value: number): void {
    if (value & Bmcr.reset) return this.reset();
    if (value & Bmcr.speed1000 && (value & Bmcr.speed100 || !this.#gigabit)) {
      throw new ChipMisuse(`BMCR 0x${value.toString(16)} selects a speed that the PHY lacks`);
    }
    const changed = this.#control ^ value;
    this.#control = value & ~Bmcr.restart;
    const forcing = Bmcr.speed100 | Bmcr.speed1000 | Bmcr.fullDuplex;
    const restarts = value & Bmcr.autoneg ? value & Bmcr.restart : changed & forcing;
    if (restarts || changed & (Bmcr.autoneg | Bmcr.powerDown | Bmcr.loopback)) this.signal();
  }
}
