/** The LAN8720A and LAN8742A PHYs: registers behind MDIO, and frames to and from a MAC. */
import { Ability, Mode } from '../../host/abi/port.ts';
import type { TestFault } from '../wire/cable.ts';
import { ABILITIES_10_100 } from '../wire/negotiation.ts';
import {
  type ChipFault,
  ChipMisuse,
  type Clock,
  type Link,
  type Medium,
  type Signalling,
  type Station,
  type TransmitOutcome,
  type WireFrame,
} from '../wire/wire.ts';
import { Bmcr, Clause22Phy, Mii } from './clause22.ts';
import { type Lan87xxHabits, USUAL_HABITS } from './lan87xx-habits.ts';
import { Lan87xxTdr } from './lan87xx-tdr.ts';

export type Lan87xxChip = 'lan8720a' | 'lan8742a';

const IDS = { lan8720a: 0x0007c0f1, lan8742a: 0x0007c131 } as const;

const Lan87xxRegister = {
  mmdControl: 0x0d,
  mmdData: 0x0e,
  modeControl: 0x11,
  specialModes: 0x12,
  tdr: 0x19,
  symbolErrors: 0x1a,
  crossover: 0x1b,
  interruptMask: 0x1e,
  specialStatus: 0x1f,
} as const;
const Register = Lan87xxRegister;

const ENERGY_DETECT = 1 << 13;
const CROSSOVER_MANUAL = 1 << 15;
const AUTONEG_DONE = 1 << 12;
const SPEED_SHIFT = 2;
const SPEED_CODES = { [Mode.half10]: 1, [Mode.full10]: 5, [Mode.half100]: 2, [Mode.full100]: 6 };
const StrapMode = { shift: 5, mask: 7, powerDown: 6, allCapable: 7 } as const;
const ALL_ONES = 0xffff;

const LINE_QUIET_MICROSECONDS = 500_000;
const UNHEARD: TransmitOutcome = { collisions: 0, aborted: false };

/** The MAC at the other end of the RMII. */
export interface RmiiMac {
  arrive(frame: WireFrame): void;
  corruptRing(): void;
}

export class Lan87xxModel implements Station {
  mac: RmiiMac | undefined;
  readonly #medium: Medium;
  readonly #clock: Clock;
  readonly #chip: Lan87xxChip;
  readonly #strapMode: number;
  readonly #habits: Lan87xxHabits;
  readonly #phy: Clause22Phy;
  /** The registers that only hold what is written. */
  readonly #plain = new Map<number, number>();
  /** The last answer for each register, which a wedged chip keeps giving. */
  readonly #answers = new Map<number, number>();
  #tdr: Lan87xxTdr | undefined;
  #symbolErrors = 0;
  #fault: ChipFault = 'ok';
  #testFault: TestFault = 'ok';
  #resetEndsAt: number | undefined;
  #muteUntil = 0;
  #lineChangedAt = 0;

  constructor(
    medium: Medium,
    clock: Clock,
    chip: Lan87xxChip,
    strapMode: number = StrapMode.allCapable,
    habits: Partial<Lan87xxHabits> = {},
  ) {
    this.#medium = medium;
    this.#clock = clock;
    this.#chip = chip;
    this.#strapMode = strapMode;
    this.#habits = { ...USUAL_HABITS, ...habits };
    this.#phy = new Clause22Phy(medium, {
      id: IDS[chip],
      abilities: ABILITIES_10_100 | Ability.pause | Ability.asymmetricPause,
      advertised: ABILITIES_10_100,
      distort: (signalling) => this.#distort(signalling),
    });
    medium.attach(this);
    this.#powerOn();
  }

  /** The mode in which the PHY exchanges frames with its MAC; Mode.none when it does not. */
  get rmiiMode(): number {
    if (this.#dead || this.#phy.control & (Bmcr.isolate | Bmcr.powerDown)) return Mode.none;
    return this.#phy.control & Bmcr.loopback ? this.#phy.forcedMode : this.#phy.mode;
  }

  mdioRead(register: number): number {
    if (this.#fault === 'wedged') return this.#answers.get(register) ?? 0;
    if (this.#fault !== 'ok') return ALL_ONES;
    this.#letTimeAct();
    if (this.#mute) return ALL_ONES;
    const value = this.#read(register);
    this.#answers.set(register, value);
    return value;
  }

  mdioWrite(register: number, value: number): void {
    if (this.#fault !== 'ok') return;
    this.#letTimeAct();
    if (this.#resetEndsAt === Infinity) return;
    if (this.#resetting) throw new ChipMisuse('a write during a soft reset');

    if (register === Mii.bmcr) this.#writeControl(value);
    else if (register === Register.crossover) this.#writeCrossover(value);
    else if (this.#plain.has(register)) this.#plain.set(register, value);
    else if (this.#tdr && register === Register.mmdControl) this.#tdr.writeMmdControl(value);
    else if (this.#tdr && register === Register.mmdData) this.#tdr.writeMmdData(value);
    else if (this.#tdr && register === Register.tdr) this.#writeTdr(this.#tdr, value);
    else this.#phy.write(register, value);
  }

  /** A frame from the MAC. */
  transmit(frame: Uint8Array): TransmitOutcome {
    if (this.rmiiMode === Mode.none) return UNHEARD;
    if (!(this.#phy.control & Bmcr.loopback)) return this.#medium.transmit(frame);
    this.mac?.arrive({ bytes: frame, badFcs: this.#testFault === 'corrupt' });
    return UNHEARD;
  }

  linkChanged(link: Link | undefined): void {
    this.#phy.linkChanged(link);
  }

  offerChanged(abilities: number | undefined): void {
    this.#phy.offerChanged(abilities);
  }

  receive(frame: WireFrame): void {
    if (this.#dead) return;
    if (frame.symbolError) this.#countSymbolError();
    if (this.#phy.connected) this.mac?.arrive(frame);
  }

  badIdleSymbol(): void {
    this.#countSymbolError();
  }

  setJabber(jabbering: boolean): void {
    this.#phy.setJabber(jabbering);
  }

  setRemoteFault(signalled: boolean): void {
    this.#phy.setRemoteFault(signalled);
  }

  /** `all-ones` is a fault of the bus alone. From `absent` and `wedged` the chip starts afresh. */
  setFault(fault: ChipFault): void {
    if (fault === 'corrupt-ring') return this.mac?.corruptRing();
    const wasDead = this.#dead;
    this.#fault = fault;
    if (this.#dead) this.#medium.signal({ kind: 'off' });
    else if (wasDead) this.#powerOn();
  }

  setTestFault(fault: TestFault): void {
    this.#testFault = fault;
  }

  get #now(): number {
    return this.#clock.nowMicroseconds();
  }

  get #dead(): boolean {
    return this.#fault === 'absent' || this.#fault === 'wedged';
  }

  get #resetting(): boolean {
    return this.#resetEndsAt !== undefined;
  }

  get #mute(): boolean {
    return this.#now < this.#muteUntil || (this.#resetting && !this.#habits.answersInReset);
  }

  get #autoMdix(): boolean {
    return !((this.#plain.get(Register.crossover) ?? 0) & CROSSOVER_MANUAL);
  }

  #distort(signalling: Signalling): Signalling {
    if (this.#resetting) return { kind: 'off' };
    const hidden = this.#habits.autoMdixHidesForcedMode && this.#autoMdix;
    return signalling.kind === 'forced' ? { ...signalling, hidden } : signalling;
  }

  #letTimeAct(): void {
    if (this.#now < (this.#resetEndsAt ?? Infinity)) return;
    this.#resetEndsAt = undefined;
    this.#phy.signal();
  }

  #countSymbolError(): void {
    if (this.#phy.mode >= Mode.half100) this.#symbolErrors = (this.#symbolErrors + 1) & ALL_ONES;
  }

  #softReset(): void {
    this.#resetEndsAt = this.#now + this.#habits.resetMicroseconds;
    this.#reset();
  }

  #powerOn(): void {
    this.#resetEndsAt = undefined;
    this.#plain.set(Register.specialModes, this.#strapMode << StrapMode.shift);
    this.#reset();
  }

  #reset(): void {
    const mode =
      ((this.#plain.get(Register.specialModes) ?? 0) >> StrapMode.shift) & StrapMode.mask;
    if (mode < StrapMode.powerDown) throw new ChipMisuse(`strap mode ${mode} is not modelled`);
    for (const register of [Register.modeControl, Register.crossover, Register.interruptMask]) {
      this.#plain.set(register, 0);
    }
    this.#symbolErrors = 0;
    this.#tdr = this.#chip === 'lan8742a' ? new Lan87xxTdr() : undefined;
    this.#phy.reset();
    if (mode === StrapMode.powerDown) this.#phy.write(Mii.bmcr, Bmcr.powerDown);
  }

  #read(register: number): number {
    if (register === Mii.bmcr && this.#resetting) return Bmcr.reset;
    if (register === Register.symbolErrors) return this.#symbolErrors;
    if (register === Register.tdr && this.#tdr) return this.#tdr.read(this.#now);
    if (register === Register.specialStatus) {
      const speed = (SPEED_CODES[this.#phy.mode] ?? 0) << SPEED_SHIFT;
      return speed | (this.#phy.negotiated ? AUTONEG_DONE : 0);
    }
    return this.#plain.get(register) ?? this.#phy.read(register);
  }

  #writeControl(value: number): void {
    const before = this.#phy.control;
    if (value & Bmcr.reset) {
      if (value !== Bmcr.reset) throw new ChipMisuse('BMCR reset must be written alone');
      return this.#softReset();
    }
    const wakes = before & ~value & Bmcr.powerDown;
    if (wakes && this.#habits.wakingResetsRegisters) return this.#softReset();
    if (value & Bmcr.powerDown && (before | value) & Bmcr.autoneg) {
      throw new ChipMisuse('negotiation must be switched off before power down');
    }
    if (value & Bmcr.loopback && value & Bmcr.autoneg) {
      throw new ChipMisuse('loopback needs negotiation off');
    }
    if (!(value & Bmcr.autoneg) && (before ^ value) & (Bmcr.autoneg | Bmcr.speed100)) {
      this.#muteUntil = this.#now + this.#habits.speedChangeMicroseconds;
    }
    this.#lineChangedAt = this.#now;
    this.#phy.write(Mii.bmcr, this.#testFault === 'no-start' ? value & ~Bmcr.loopback : value);
  }

  #writeCrossover(value: number): void {
    const wasAutomatic = this.#autoMdix;
    this.#plain.set(Register.crossover, value);
    this.#lineChangedAt = this.#now;
    if (this.#autoMdix !== wasAutomatic && !(this.#phy.control & Bmcr.autoneg)) this.#phy.signal();
  }

  #writeTdr(tdr: Lan87xxTdr, value: number): void {
    if (Lan87xxTdr.starts(value)) this.#checkReadyForTdr();
    const seen = { ok: this.#medium.condition, corrupt: 'noise', 'no-start': 'endless' } as const;
    tdr.write(value, this.#now, seen[this.#testFault]);
  }

  #checkReadyForTdr(): void {
    const needs: [boolean, string][] = [
      [this.#phy.control === (Bmcr.speed100 | Bmcr.fullDuplex), 'a forced 100 Mb/s full duplex'],
      [!this.#autoMdix, 'auto-MDIX off'],
      [!((this.#plain.get(Register.modeControl) ?? 0) & ENERGY_DETECT), 'energy detect off'],
      [this.#now - this.#lineChangedAt >= LINE_QUIET_MICROSECONDS, '500 ms for the line to settle'],
    ];
    for (const [met, need] of needs) if (!met) throw new ChipMisuse(`TDR needs ${need}`);
  }
}
