/** A cable, and the link partner at its far end. */
import { Ability, Medium as MediumKind } from '../../host/abi/port.ts';
import { Opcode, opcodeOf, pauseEnd } from './frames.ts';
import {
  ABILITIES_10_100,
  isFullDuplex,
  megabitsOf,
  obeysPause,
  resolveLink,
} from './negotiation.ts';
import type {
  CableCondition,
  ChipFault,
  Clock,
  FaultReason,
  Link,
  Medium,
  Partner,
  Signalling,
  Station,
  TransmitOutcome,
  WireFrame,
} from './wire.ts';

export const DEFAULT_PARTNER: Partner = {
  kind: 'negotiate',
  abilities: ABILITIES_10_100 | Ability.pause,
};

/** Real links take a second or two. These are short, yet the agent's tick sees them. */
const LinkTime = { negotiateMicroseconds: 300_000, forceMicroseconds: 50_000 } as const;

const DEFAULT_METRES = 10;
const SENT: TransmitOutcome = { collisions: 0, aborted: false };
const NOT_LOOPED_BACK: TransmitOutcome = { ...SENT, carrierLost: true };
const ANY_FRAME: (frame: Uint8Array) => boolean = () => true;

/** How a chip's loopback and TDR tests go wrong. */
export type TestFault = 'ok' | 'no-start' | 'corrupt';

/** What only some chip models can be told. */
export interface StationExtras {
  falseCarrier(): void;
  /** An invalid symbol arrives between frames. */
  badIdleSymbol(): void;
  lowPowerIdle(direction: 'transmit' | 'receive', microseconds: number): void;
  /** While starved, the station has no buffer for a good frame, in either direction. */
  setStarved(starved: boolean): void;
  setTestFault(fault: TestFault): void;
  /** There is a signal, but nothing that the station can lock on to. */
  setInvalidSignal(invalid: boolean): void;
}

/** How the two ends' signalling turns out. */
interface Meeting {
  readonly link?: Link;
  /** What the partner offers, if both negotiate. */
  readonly offer?: number;
}

export class Cable implements Medium {
  readonly kind: number;
  readonly #clock: Clock;
  readonly #listeners: ((frame: Uint8Array) => void)[] = [];
  readonly #arrivalListeners: ((frame: WireFrame) => void)[] = [];
  #linkCount = 0;
  #station: (Station & Partial<StationExtras>) | undefined;
  #signalling: Signalling = { kind: 'off' };
  #partner = DEFAULT_PARTNER;
  #plugged = true;
  #condition: CableCondition = { kind: 'ok', metres: DEFAULT_METRES };
  #garbled = false;
  #link: Link | undefined;
  #offer: number | undefined;
  #coming: (Meeting & { readonly at: number }) | undefined;
  #jabber = false;
  #remoteFault: boolean | FaultReason = false;
  #nextOutcome: TransmitOutcome | undefined;
  #isOutcomeFor = ANY_FRAME;
  #chipFailed = false;
  #awaitsRestart = false;
  #partnerPausedUntil = 0;

  constructor(clock: Clock, kind = MediumKind.twistedPair) {
    this.kind = kind;
    this.#clock = clock;
  }

  get link(): Link | undefined {
    return this.#link;
  }

  /** Grows each time that the link comes or goes. */
  get linkCount(): number {
    return this.#linkCount;
  }

  get partner(): Partner {
    return this.#partner;
  }

  /** A link will come up, or a negotiation fail, once enough time has passed. */
  get linking(): boolean {
    return this.#coming !== undefined;
  }

  /** A fault of the chip has ended, and the chip has not started its link anew since. */
  get awaitsRestart(): boolean {
    return this.#awaitsRestart;
  }

  get condition(): CableCondition {
    const open = !this.#plugged && this.#condition.kind === 'ok';
    return open ? { kind: 'open', metres: this.#condition.metres } : this.#condition;
  }

  get extras(): Partial<StationExtras> {
    return this.#station ?? {};
  }

  /** The partner has been asked to hold its frames, and obeys. */
  get partnerPaused(): boolean {
    return this.#clock.nowMicroseconds() < this.#partnerPausedUntil;
  }

  /** Lets time act. Call it whenever the clock has moved. */
  update(): void {
    if (!this.#coming || this.#clock.nowMicroseconds() < this.#coming.at) return;
    const meeting = this.#coming;
    this.#coming = undefined;
    this.#meet(meeting);
  }

  // The station's side

  attach(station: Station): void {
    this.#station = station;
  }

  signal(signalling: Signalling): void {
    this.#signalling = signalling;
    this.#awaitsRestart = false;
    this.#relink();
  }

  transmit(frame: Uint8Array): TransmitOutcome {
    // With no link a frame still leaves the MAC; nobody hears it.
    if (!this.#link) return SENT;
    if (!this.#whole) return NOT_LOOPED_BACK;
    const outcome = this.#takeOutcome(frame);
    if (outcome.aborted) return outcome;
    if (opcodeOf(frame) === Opcode.pause) this.#pausePartner(frame, this.#link);
    for (const listener of this.#listeners) listener(frame.slice());
    return outcome;
  }

  // The partner's side

  /** Sends a frame to the station. It is lost if there is no link. */
  send(frame: WireFrame): void {
    const arrives = this.#link && this.#whole && this.#partner.kind !== 'off';
    if (!arrives) return;
    for (const listener of this.#arrivalListeners) listener(frame);
    this.#station?.receive(frame);
  }

  /** Calls `listener` with each frame that reaches the station. */
  onArrival(listener: (frame: WireFrame) => void): void {
    this.#arrivalListeners.push(listener);
  }

  /** Calls `listener` with each frame that reaches the partner. */
  onFrame(listener: (frame: Uint8Array) => void): void {
    this.#listeners.push(listener);
  }

  setPartner(partner: Partner): void {
    this.#partner = partner;
    this.#disturb();
  }

  // Faults

  setPlugged(plugged: boolean): void {
    if (plugged === this.#plugged) return;
    this.#plugged = plugged;
    this.#disturb();
  }

  setGarbled(garbled: boolean): void {
    if (garbled === this.#garbled) return;
    this.#garbled = garbled;
    this.#disturb();
  }

  /** `metres` is the distance to the fault, or the length of a sound cable. */
  setCondition(kind: CableCondition['kind'], metres = this.#condition.metres): void {
    const changed = kind !== this.#condition.kind;
    this.#condition = { kind, metres };
    if (changed) this.#disturb();
  }

  /** The link drops and is back in no time, so that only a latch can show it. */
  flap(): void {
    const link = this.#link;
    if (!link || this.#signalling.kind === 'shared') return;
    this.#linkCount++;
    this.#station?.linkChanged(undefined);
    this.#station?.linkChanged(link);
  }

  setJabber(jabbering: boolean): void {
    this.#jabber = jabbering;
    this.#showLineFaults();
  }

  setRemoteFault(fault: boolean | FaultReason): void {
    this.#remoteFault = fault;
    this.#showLineFaults();
  }

  setChipFault(fault: ChipFault): void {
    this.#station?.setFault(fault);
    if (fault === 'corrupt-ring') return;
    this.#awaitsRestart = fault === 'ok' && this.#chipFailed;
    this.#chipFailed = fault !== 'ok';
  }

  /** Decides what happens to the station's next frame that `isFor` picks; undefined lets it pass. */
  setNextOutcome(outcome: TransmitOutcome | undefined, isFor = ANY_FRAME): void {
    this.#nextOutcome = outcome;
    this.#isOutcomeFor = isFor;
  }

  #takeOutcome(frame: Uint8Array): TransmitOutcome {
    const outcome = this.#nextOutcome;
    if (!outcome || !this.#isOutcomeFor(frame)) return SENT;
    this.#nextOutcome = undefined;
    return outcome;
  }

  get #whole(): boolean {
    return this.condition.kind === 'ok' && !this.#garbled;
  }

  /** After a change to the cable or its far end, which a shared medium does not notice. */
  #disturb(): void {
    if (this.#signalling.kind !== 'shared') this.#relink();
  }

  #relink(): void {
    const [station, partner] = [this.#signalling, this.#partner];
    const reaches = this.#whole || station.kind === 'shared';
    const link = reaches ? resolveLink(station, partner) : undefined;
    const negotiate = reaches && station.kind === 'negotiate' && partner.kind === 'negotiate';
    const offer = negotiate ? partner.abilities : undefined;
    const forced = station.kind === 'forced' && partner.kind === 'forced';
    const delay = forced ? LinkTime.forceMicroseconds : LinkTime.negotiateMicroseconds;
    const at = this.#clock.nowMicroseconds() + delay;
    this.#coming = link || negotiate ? { link, offer, at } : undefined;
    this.#meet({});
  }

  #meet({ link, offer }: Meeting): void {
    if (offer !== this.#offer) {
      this.#offer = offer;
      this.#station?.offerChanged?.(offer);
    }
    if (link !== this.#link) {
      this.#link = link;
      this.#linkCount++;
      this.#nextOutcome = undefined;
      this.#partnerPausedUntil = 0;
      this.#station?.linkChanged(link);
    }
    this.#showLineFaults();
  }

  #showLineFaults(): void {
    const [link, fault] = [this.#link, this.#remoteFault];
    const hearsPartner = link !== undefined || this.#offer !== undefined;
    const hasSignal = this.condition.kind === 'ok' && this.#partner.kind !== 'off';
    this.#station?.setJabber(this.#jabber && link !== undefined && megabitsOf(link.mode) === 10);
    const reason = typeof fault === 'string' ? fault : undefined;
    this.#station?.setRemoteFault(fault !== false && hearsPartner, reason);
    this.#station?.setInvalidSignal?.(this.#garbled && hasSignal);
  }

  #pausePartner(frame: Uint8Array, { mode, partnerAbilities }: Link): void {
    if (this.#signalling.kind !== 'negotiate' || !isFullDuplex(mode)) return;
    if (!obeysPause(partnerAbilities ?? 0, this.#signalling.abilities)) return;
    this.#partnerPausedUntil = pauseEnd(frame, this.#clock.nowMicroseconds(), megabitsOf(mode));
  }
}
