/** The reference port's PHY on a medium that has no negotiation. */
import { Ability, LineState, Medium as MediumKind } from '../../host/abi/port.ts';
import { MediumRegister, Mode } from '../../host/abi/port.ts';
import { Bmcr, Bmsr, forcedModeOf, Latch, Mii } from '../chips/clause22.ts';
import { abilityOf } from '../wire/negotiation.ts';
import { ChipMisuse, type FaultReason, type Link, type Medium } from '../wire/wire.ts';
import type { TransmitOutcome } from '../wire/wire.ts';
import { type MediumNature, natureOf } from './media.ts';

const REASONS: Record<FaultReason, number> = {
  jabber: LineState.remoteJabber,
  'link-loss': LineState.remoteLinkLoss,
  test: LineState.remoteTest,
};

export class FixedPhy {
  readonly #medium: Medium;
  readonly #nature: MediumNature;
  readonly #namesFaults: boolean;
  readonly #linkDown = new Latch();
  readonly #jabber = new Latch();
  readonly #remoteFault = new Latch();
  #control = 0;
  #link: Link | undefined;
  #loopback: number = LineState.untested;
  #faultReason: FaultReason | undefined;
  #invalidSignal = false;

  /** The PHY stays silent until its first `reset`. */
  constructor(medium: Medium) {
    this.#medium = medium;
    this.#nature = natureOf(medium.kind);
    this.#namesFaults = medium.kind === MediumKind.baseFb;
    this.#linkDown.set(true);
  }

  get mode(): number {
    return this.#link?.mode ?? Mode.none;
  }

  get connected(): boolean {
    return this.#link !== undefined && !(this.#control & Bmcr.isolate);
  }

  reset(): void {
    this.#control = this.#nature.speeds & Ability.half100 ? Bmcr.speed100 : 0;
    this.#signal();
    this.#jabber.read();
    this.#remoteFault.read();
  }

  linkChanged(link: Link | undefined): void {
    this.#link = link;
    this.#linkDown.set(link === undefined);
  }

  /** A frame that was given up never went out without a collision, so it tests nothing. */
  noteSent({ aborted, carrierLost }: TransmitOutcome): void {
    if (!aborted) this.#loopback = carrierLost ? LineState.noLoopback : LineState.normal;
  }

  /** These two show whatever the cable does. It is for the agent to know what a medium lacks. */
  setJabber(jabbering: boolean): void {
    this.#jabber.set(jabbering);
  }

  setRemoteFault(signalled: boolean, reason?: FaultReason): void {
    this.#remoteFault.set(signalled);
    this.#faultReason = signalled ? reason : undefined;
  }

  setInvalidSignal(invalid: boolean): void {
    this.#invalidSignal = invalid;
  }

  read(register: number): number {
    if (register === Mii.bmcr) return this.#control;
    if (register === Mii.bmsr) return this.#readStatus();
    if (register === MediumRegister.lineState && this.#nature.shared) return this.#loopback;
    if (register === MediumRegister.lineState && this.#namesFaults) return this.#readFault();
    throw new ChipMisuse(`a ${this.#nature.title} PHY has no register ${register}`);
  }

  write(register: number, value: number): void {
    if (register !== Mii.bmcr) throw new ChipMisuse(`PHY register ${register} cannot be written`);
    if (value & Bmcr.reset) return this.reset();
    const lacked = Bmcr.autoneg | Bmcr.restart | Bmcr.speed1000;
    const hasMode = value & Bmcr.powerDown || this.#nature.speeds & abilityOf(forcedModeOf(value));
    if (value & lacked || !hasMode || (value & Bmcr.isolate && this.#nature.shared)) {
      throw new ChipMisuse(`${this.#nature.title} cannot do BMCR 0x${value.toString(16)}`);
    }
    const changed = this.#control ^ value;
    this.#control = value;
    if (changed & ~Bmcr.isolate) this.#signal();
  }

  #readStatus(): number {
    return (
      (this.#remoteFault.read() ? Bmsr.remoteFault : 0) |
      (this.#linkDown.read() ? 0 : Bmsr.link) |
      (this.#jabber.read() ? Bmsr.jabber : 0)
    );
  }

  #readFault(): number {
    if (this.#invalidSignal) return LineState.invalidSignal;
    return this.#faultReason ? REASONS[this.#faultReason] : LineState.normal;
  }

  #signal(): void {
    this.#loopback = LineState.untested;
    if (this.#control & Bmcr.powerDown) this.#medium.signal({ kind: 'off' });
    else if (this.#nature.shared) this.#medium.signal({ kind: 'shared' });
    else this.#medium.signal({ kind: 'fixed', mode: forcedModeOf(this.#control) });
  }
}
