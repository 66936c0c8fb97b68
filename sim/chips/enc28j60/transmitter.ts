/** The ENC28J60's transmitter. */
import { Frame, Opcode, opcodeOf, pauseEnd } from '../../wire/frames.ts';
import { ChipMisuse, type Clock, type Medium, type TransmitOutcome } from '../../wire/wire.ts';
import { wireMicroseconds } from '../spi-chip.ts';
import type { Enc28j60Habits } from './habits.ts';
import { MEGABITS } from './phy.ts';
import { ECON1, EIR, ESTAT, MACON1, MACON3, MACON4, type Memory } from './registers.ts';
import { POINTER_MASK, Reg } from './registers.ts';
import { outcomeBits, transmitVector, TSV, TSV_BYTES } from './status-vectors.ts';

const CONTROL_OVERRIDE = 0x01;
const FALSE_LATE_COLLISION: TransmitOutcome = { collisions: 1, lateCollision: true, aborted: true };

interface Ending {
  readonly at: number;
  readonly vector: Uint8Array;
  readonly aborted: boolean;
}

export class Transmitter {
  /** Erratum 13: so many of the next frames in half duplex end in a false late collision. */
  falseLateCollisions = 0;
  /** So many of the next requests stall the transmitter. */
  hangs = 0;
  readonly #memory: Memory;
  readonly #medium: Medium;
  readonly #clock: Clock;
  readonly #habits: Enc28j60Habits;
  readonly #echo: (frame: Uint8Array) => void;
  #waiting: Uint8Array | undefined;
  #ending: Ending | undefined;
  #pausedUntil = 0;
  /** Erratum 12: after an abort in half duplex, nothing more is sent until TXRST. */
  #stalled = false;

  constructor(
    memory: Memory,
    medium: Medium,
    clock: Clock,
    habits: Enc28j60Habits,
    echo: (frame: Uint8Array) => void,
  ) {
    this.#memory = memory;
    this.#medium = medium;
    this.#clock = clock;
    this.#habits = habits;
    this.#echo = echo;
  }

  reset(): void {
    this.cancel();
    this.#stalled = false;
    this.#pausedUntil = 0;
  }

  cancel(): void {
    this.#waiting = this.#ending = undefined;
  }

  /** Erratum 12: the end of TXRST can raise TXERIF. Here it does whenever it cures a stall. */
  leaveReset(): void {
    if (this.#stalled) this.#memory.raise(Reg.EIR, EIR.TXERIF);
    this.#stalled = false;
  }

  /** Sees each good frame that arrives, before any filter. */
  heed(frame: Uint8Array): void {
    const obeys = this.#fullDuplex && this.#memory.has(Reg.MACON1, MACON1.RXPAUS);
    if (obeys && opcodeOf(frame) === Opcode.pause) {
      this.#pausedUntil = pauseEnd(frame, this.#clock.nowMicroseconds(), MEGABITS);
    }
  }

  /** TXRTS was set. */
  request(): void {
    this.#waiting = this.#fetchFrame();
    if (this.hangs === 0) return;
    this.hangs--;
    this.#stalled = true;
  }

  /** Lets time act. */
  update(): void {
    if (!this.#waiting && !this.#ending) return;
    const now = this.#clock.nowMicroseconds();
    if (this.#waiting && !this.#stalled && now >= this.#pausedUntil) this.#send(this.#waiting, now);
    if (this.#ending && now >= this.#ending.at) this.#finish(this.#ending);
  }

  get #fullDuplex(): boolean {
    return this.#memory.has(Reg.MACON3, MACON3.FULDPX);
  }

  #fetchFrame(): Uint8Array {
    const memory = this.#memory;
    const [start, end] = [memory.pair(Reg.ETXST), memory.pair(Reg.ETXND)];
    if (end <= start) throw new ChipMisuse('ETXND is not beyond ETXST');
    const last = end + TSV_BYTES;
    if (
      last > POINTER_MASK ||
      (start <= memory.pair(Reg.ERXND) && last >= memory.pair(Reg.ERXST))
    ) {
      throw new ChipMisuse('the frame to send, or its status vector, overlaps the receive ring');
    }
    if ((memory.buffer[start] as number) & CONTROL_OVERRIDE) {
      throw new ChipMisuse('a control byte that overrides MACON3 is not modelled');
    }
    if (!memory.has(Reg.MACON3, MACON3.TXCRCEN)) {
      throw new ChipMisuse('a frame that brings its own FCS is not modelled');
    }
    const shortest = memory.has(Reg.MACON3, MACON3.PAD_TO_60) ? Frame.minBytes : 0;
    const frame = new Uint8Array(Math.max(end - start, shortest));
    frame.set(memory.buffer.subarray(start + 1, end + 1));
    return frame;
  }

  #send(frame: Uint8Array, now: number): void {
    const memory = this.#memory;
    this.#waiting = undefined;
    const tooLong = frame.length + Frame.fcsBytes > memory.pair(Reg.MAMXFL);
    if (tooLong && !memory.has(Reg.MACON3, MACON3.HFRMEN)) {
      this.#ending = { at: now, vector: transmitVector(frame, TSV.giant), aborted: true };
      return;
    }
    const outcome = this.#putOnWire(frame);
    const onWire = wireMicroseconds(frame, MEGABITS, outcome.collisions);
    this.#ending = {
      at: now + onWire + this.#habits.transmitMicroseconds,
      vector: transmitVector(frame, outcomeBits(outcome)),
      aborted: outcome.aborted,
    };
    if (!outcome.aborted) this.#echo(frame);
  }

  #putOnWire(frame: Uint8Array): TransmitOutcome {
    if (this.falseLateCollisions > 0 && !this.#fullDuplex) {
      this.falseLateCollisions--;
      return FALSE_LATE_COLLISION;
    }
    const outcome = this.#medium.transmit(frame);
    const waitsOn = outcome.excessiveDeferral && this.#memory.has(Reg.MACON4, MACON4.DEFER);
    if (!outcome.aborted || !waitsOn) return outcome;
    return { ...this.#medium.transmit(frame), excessiveDeferral: true };
  }

  /** Erratum 15: ESTAT.LATECOL cannot be trusted. Here it never rises. */
  #finish({ vector, aborted }: Ending): void {
    const memory = this.#memory;
    this.#ending = undefined;
    memory.buffer.set(vector, memory.pair(Reg.ETXND) + 1);
    memory.lower(Reg.ECON1, ECON1.TXRTS);
    memory.raise(Reg.EIR, aborted ? EIR.TXIF | EIR.TXERIF : EIR.TXIF);
    if (aborted) memory.raise(Reg.ESTAT, ESTAT.TXABRT);
    this.#stalled = aborted && !this.#fullDuplex;
  }
}
