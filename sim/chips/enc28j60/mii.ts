/** The ENC28J60's way from its MII registers to the PHY. */
import { ChipMisuse, type Clock } from '../../wire/wire.ts';
import type { Enc28j60Habits } from './habits.ts';
import type { Phy } from './phy.ts';
import { type Memory, MICMD, Reg } from './registers.ts';

export class Mii {
  readonly #memory: Memory;
  readonly #phy: Phy;
  readonly #clock: Clock;
  readonly #habits: Enc28j60Habits;
  #busyUntil = 0;

  constructor(memory: Memory, phy: Phy, clock: Clock, habits: Enc28j60Habits) {
    this.#memory = memory;
    this.#phy = phy;
    this.#clock = clock;
    this.#habits = habits;
  }

  get busy(): boolean {
    return this.#clock.nowMicroseconds() < this.#busyUntil;
  }

  reset(): void {
    this.#busyUntil = 0;
  }

  checkResultReady(): void {
    if (this.busy || this.#memory.has(Reg.MICMD, MICMD.MIIRD)) {
      throw new ChipMisuse('MIRD was read before MISTAT.BUSY and MICMD.MIIRD were clear');
    }
  }

  /** Takes a write to MICMD, MIREGADR or MIWR. In a wedged chip an operation never ends. */
  write(register: number, value: number, wedged: boolean): void {
    if (this.busy) throw new ChipMisuse('an MII register was written while MISTAT.BUSY was set');
    const memory = this.#memory;
    const startsRead = register === Reg.MICMD && value !== 0 && !memory.has(Reg.MICMD, MICMD.MIIRD);
    const startsWrite = register === Reg.MIWR + 1;
    memory.set(register, value);
    if (!startsRead && !startsWrite) return;

    this.#busyUntil = wedged
      ? Infinity
      : this.#clock.nowMicroseconds() + this.#habits.miiMicroseconds;
    if (wedged) return;
    const address = memory.get(Reg.MIREGADR);
    if (startsRead) memory.setPair(Reg.MIRD, this.#phy.read(address));
    else this.#phy.write(address, memory.pair(Reg.MIWR));
  }
}
