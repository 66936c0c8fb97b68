/** The ENC28J60's 10BASE-T PHY, which cannot negotiate. */
import { Mode } from '../../../host/abi/port.ts';
import { ChipMisuse, type Clock, type Medium } from '../../wire/wire.ts';
import { hex, wireMicroseconds } from '../spi-chip.ts';
import type { Enc28j60Habits } from './habits.ts';

const PhyReg = {
  PHCON1: 0x00,
  PHSTAT1: 0x01,
  PHID1: 0x02,
  PHID2: 0x03,
  PHCON2: 0x10,
  PHSTAT2: 0x11,
} as const;

export const PHCON1 = { PRST: 0x8000, PLOOPBK: 0x4000, PPWRSV: 0x0800, PDPXMD: 0x0100 } as const;
export const PHSTAT1 = { PFDPX: 0x1000, PHDPX: 0x0800, LLSTAT: 0x0004, JBSTAT: 0x0002 } as const;
const PHCON2 = { TXDIS: 0x2000, HDLDIS: 0x0100 } as const;
const PHSTAT2 = { RXSTAT: 0x1000, LSTAT: 0x0400, DPXSTAT: 0x0200 } as const;

const IDENTIFIER = { high: 0x0083, low: 0x1400 } as const;
export const MEGABITS = 10;

export class Phy {
  readonly #medium: Medium;
  readonly #clock: Clock;
  readonly #habits: Enc28j60Habits;
  #control1 = 0;
  #control2 = 0;
  #link = false;
  #linkWasDown = true;
  #jabber = false;
  #jabberWasOn = false;
  #resetEndsAt = 0;
  #frameEndsAt = 0;

  constructor(medium: Medium, clock: Clock, habits: Enc28j60Habits) {
    this.#medium = medium;
    this.#clock = clock;
    this.#habits = habits;
  }

  get fullDuplex(): boolean {
    return (this.#control1 & PHCON1.PDPXMD) !== 0;
  }

  /** In half duplex the MAC hears its own frames, unless told otherwise. */
  get echoes(): boolean {
    return !this.fullDuplex && !(this.#control2 & PHCON2.HDLDIS);
  }

  reset(): void {
    this.#control1 = this.#control2 = 0;
    this.#linkWasDown = true;
    this.#jabberWasOn = false;
    this.#signal();
  }

  setLink(up: boolean): void {
    this.#link = up;
    if (!up) this.#linkWasDown = true;
  }

  setJabber(jabbering: boolean): void {
    this.#jabber = jabbering;
    if (jabbering) this.#jabberWasOn = true;
  }

  /** A frame is on the line, whatever the MAC makes of it. */
  hear(frame: Uint8Array): void {
    this.#frameEndsAt = this.#clock.nowMicroseconds() + wireMicroseconds(frame, MEGABITS);
  }

  read(register: number): number {
    switch (register) {
      case PhyReg.PHCON1:
        return this.#control1 | (this.#resetting ? PHCON1.PRST : 0);
      case PhyReg.PHSTAT1:
        return this.#releaseLatches();
      case PhyReg.PHID1:
        return IDENTIFIER.high;
      case PhyReg.PHID2:
        return IDENTIFIER.low;
      case PhyReg.PHCON2:
        return this.#control2;
      case PhyReg.PHSTAT2:
        return (
          (this.#receiving ? PHSTAT2.RXSTAT : 0) |
          (this.#link ? PHSTAT2.LSTAT : 0) |
          (this.fullDuplex ? PHSTAT2.DPXSTAT : 0)
        );
      default:
        throw new ChipMisuse(`PHY register ${hex(register)} is reserved, or not modelled`);
    }
  }

  write(register: number, value: number): void {
    if (this.#resetting) throw new ChipMisuse('the PHY was written before PHCON1.PRST had cleared');
    const before = this.#mode;
    if (register === PhyReg.PHCON1) {
      if (value & PHCON1.PRST) return this.#softReset();
      if (value & PHCON1.PLOOPBK) throw new ChipMisuse('loopback is unreliable (errata 9 and 10)');
      this.#control1 = checked('PHCON1', value, PHCON1.PPWRSV | PHCON1.PDPXMD);
    } else if (register === PhyReg.PHCON2) {
      this.#control2 = checked('PHCON2', value, PHCON2.TXDIS | PHCON2.HDLDIS);
    } else {
      throw new ChipMisuse(`PHY register ${hex(register)} is read-only, reserved or not modelled`);
    }
    if (this.#mode !== before) this.#signal();
  }

  get #receiving(): boolean {
    return this.#clock.nowMicroseconds() < this.#frameEndsAt;
  }

  get #resetting(): boolean {
    return this.#clock.nowMicroseconds() < this.#resetEndsAt;
  }

  /** A cable has one link for both ends, so a silent transmitter takes down ours too. */
  get #mode(): number {
    if (this.#control1 & PHCON1.PPWRSV || this.#control2 & PHCON2.TXDIS) return Mode.none;
    return this.fullDuplex ? Mode.full10 : Mode.half10;
  }

  #signal(): void {
    const mode = this.#mode;
    this.#medium.signal(mode === Mode.none ? { kind: 'off' } : { kind: 'forced', mode });
  }

  #softReset(): void {
    this.#resetEndsAt = this.#clock.nowMicroseconds() + this.#habits.phyResetMicroseconds;
    this.reset();
  }

  #releaseLatches(): number {
    const link = this.#linkWasDown ? 0 : PHSTAT1.LLSTAT;
    const jabber = this.#jabberWasOn ? PHSTAT1.JBSTAT : 0;
    this.#linkWasDown = !this.#link;
    this.#jabberWasOn = this.#jabber;
    return PHSTAT1.PFDPX | PHSTAT1.PHDPX | link | jabber;
  }
}

function checked(name: string, value: number, writable: number): number {
  if (value & ~writable) {
    throw new ChipMisuse(`bits ${hex(value & ~writable)} of ${name} are reserved, or not modelled`);
  }
  return value;
}
