/** The ENC28J60's receive filter and ring. */
import { crc32 } from 'node:zlib';
import { castOf, Frame, opcodeOf } from '../../wire/frames.ts';
import { ChipMisuse, type WireFrame } from '../../wire/wire.ts';
import type { Enc28j60Habits } from './habits.ts';
import { ECON1, EIR, ERXFCON, ESTAT, MACON1, MACON3, type Memory, Reg } from './registers.ts';
import { receiveStatus } from './status-vectors.ts';

const HEAD_BYTES = 6;
const SHORTEST_STORED_BYTES = 18;
const MOST_FRAMES = 255;
/** Turns a next pointer into another that is just as even, and often still inside the ring. */
const CORRUPTION = 0x0154;
const ADDRESS_REGISTERS = [Reg.MAADR1, Reg.MAADR3, Reg.MAADR5].flatMap((low) => [low, low + 1]);

type Cure = Enc28j60Habits['overflowCure'];
/** Each does all that those before it do. */
const CURES: readonly Cure[] = ['room', 'clearing-flags', 'receiver-reset', 'chip-reset'];

export class Receiver {
  readonly #memory: Memory;
  readonly #habits: Enc28j60Habits;
  #deaf = false;
  #readPointerLow = 0;
  #arrivals = 0;

  constructor(memory: Memory, habits: Enc28j60Habits) {
    this.#memory = memory;
    this.#habits = habits;
  }

  get enabled(): boolean {
    const memory = this.#memory;
    const control = memory.get(Reg.ECON1) & (ECON1.RXEN | ECON1.RXRST);
    return control === ECON1.RXEN && memory.has(Reg.MACON1, MACON1.MARXEN);
  }

  /** Erratum 6: the flag cannot be trusted. Here it misses every second frame. */
  get packetFlag(): boolean {
    return this.#memory.get(Reg.EPKTCNT) > 0 && this.#arrivals % 2 === 1;
  }

  /** Erratum 5: the write pointer goes to 0, where it should follow ERXST. */
  ringMoved(): void {
    this.#memory.setPair(Reg.ERXWRPT, 0);
  }

  /** The low byte waits for the high one. */
  writeReadPointer(register: number, value: number): void {
    if (register === Reg.ERXRDPT) {
      this.#readPointerLow = value;
      return;
    }
    const pointer = (value << 8) | this.#readPointerLow;
    if (pointer % 2 === 0) throw new ChipMisuse('an even ERXRDPT corrupts the ring (erratum 14)');
    if (pointer < this.#memory.pair(Reg.ERXST) || pointer > this.#memory.pair(Reg.ERXND)) {
      throw new ChipMisuse('ERXRDPT is outside the ring');
    }
    this.#memory.setPair(Reg.ERXRDPT, pointer);
  }

  applyCure(cure: Cure): void {
    if (CURES.indexOf(cure) >= CURES.indexOf(this.#habits.overflowCure)) this.#deaf = false;
  }

  flagsWritten(): void {
    const flagged =
      this.#memory.has(Reg.EIR, EIR.RXERIF) || this.#memory.has(Reg.ESTAT, ESTAT.BUFER);
    if (!flagged) this.applyCure('clearing-flags');
  }

  decrementCount(): void {
    this.#memory.set(Reg.EPKTCNT, Math.max(0, this.#memory.get(Reg.EPKTCNT) - 1));
  }

  /** Returns whether the frame went into the ring. */
  store(frame: WireFrame, corrupt: boolean): boolean {
    const memory = this.#memory;
    if (!this.#passes(frame)) return false;
    if (this.#deaf) {
      if (this.#habits.flagsWhileDeaf) this.#flagOverflow();
      return false;
    }
    const length = frame.bytes.length + Frame.fcsBytes;
    const entryBytes = HEAD_BYTES + length + (length % 2);
    if (frame.overrun || entryBytes > this.#freeBytes || memory.get(Reg.EPKTCNT) === MOST_FRAMES) {
      this.#flagOverflow();
      this.#deaf = this.#habits.overflowCure !== 'room';
      return false;
    }

    const start = memory.pair(Reg.ERXWRPT);
    const end = start + entryBytes;
    const next = end > memory.pair(Reg.ERXND) ? end - this.#ringBytes : end;
    const fcs = frame.badFcs ? ~crc32(frame.bytes) : crc32(frame.bytes);
    let at = this.#putWords(
      start,
      corrupt ? next ^ CORRUPTION : next,
      length,
      receiveStatus(frame),
    );
    at = this.#put(at, frame.bytes);
    this.#putWords(at, fcs, fcs >>> 16);
    memory.setPair(Reg.ERXWRPT, next);
    memory.set(Reg.EPKTCNT, memory.get(Reg.EPKTCNT) + 1);
    this.#arrivals++;
    return true;
  }

  #flagOverflow(): void {
    this.#memory.raise(Reg.EIR, EIR.RXERIF);
    this.#memory.raise(Reg.ESTAT, ESTAT.BUFER);
  }

  get #ringBytes(): number {
    return this.#memory.pair(Reg.ERXND) - this.#memory.pair(Reg.ERXST) + 1;
  }

  get #freeBytes(): number {
    const ahead = this.#memory.pair(Reg.ERXRDPT) - this.#memory.pair(Reg.ERXWRPT);
    return ahead > 0 ? ahead - 1 : this.#ringBytes - 1 + ahead;
  }

  #put(address: number, bytes: Uint8Array): number {
    for (const byte of bytes) {
      this.#memory.buffer[address] = byte;
      address = this.#memory.following(address);
    }
    return address;
  }

  #putWords(address: number, ...words: number[]): number {
    return this.#put(address, Uint8Array.from(words.flatMap((word) => [word, word >> 8])));
  }

  #passes({ bytes, badFcs }: WireFrame): boolean {
    const memory = this.#memory;
    const length = bytes.length + Frame.fcsBytes;
    if (length < SHORTEST_STORED_BYTES) return false;
    if (length > memory.pair(Reg.MAMXFL) && !memory.has(Reg.MACON3, MACON3.HFRMEN)) return false;
    if (opcodeOf(bytes) !== undefined && !memory.has(Reg.MACON1, MACON1.PASSALL)) return false;
    if (badFcs && memory.has(Reg.ERXFCON, ERXFCON.CRCEN)) return false;
    return this.#passesAddressFilter(bytes);
  }

  #passesAddressFilter(frame: Uint8Array): boolean {
    const memory = this.#memory;
    const filters = memory.get(Reg.ERXFCON) & ~ERXFCON.CRCEN;
    if (filters === 0) return true;
    const cast = castOf(frame);
    // The multicast filter looks at the group bit alone, so it passes broadcasts too.
    if (cast === 'broadcast') return (filters & (ERXFCON.BCEN | ERXFCON.MCEN)) !== 0;
    if (cast === 'multicast') return (filters & ERXFCON.MCEN) !== 0;
    const ours = ADDRESS_REGISTERS.every((register, at) => memory.get(register) === frame[at]);
    return ours && (filters & ERXFCON.UCEN) !== 0;
  }
}
