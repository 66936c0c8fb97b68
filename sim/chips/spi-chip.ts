/** What the models of SPI chips share: the select line, power, and the ways to fail. */
import { Frame } from '../wire/frames.ts';
import {
  type ChipFault,
  ChipMisuse,
  type Link,
  type Medium,
  type SpiDevice,
  type Station,
  type WireFrame,
} from '../wire/wire.ts';

const ALL_ONES = 0xff;
const PREAMBLE_BYTES = 8;
const SLOT_BITS = 512;

export function hex(value: number): string {
  return `0x${value.toString(16).padStart(2, '0')}`;
}

/** How long a frame keeps the line busy, had it drawn the shortest back-offs. */
export function wireMicroseconds(frame: Uint8Array, megabits: number, collisions = 0): number {
  const bits = (PREAMBLE_BYTES + frame.length + Frame.fcsBytes) * 8;
  return (bits + collisions * SLOT_BITS) / megabits;
}

export abstract class SpiChip implements SpiDevice, Station {
  /** Registers still answer, but nothing that takes the chip's own work ever ends. */
  protected wedged = false;
  /** The next frame is stored with a damaged head. */
  protected corruptNextFrame = false;
  readonly #medium: Medium;
  #fault: ChipFault = 'ok';
  #selected = false;
  #position = 0;
  /** Power came back unannounced, so until the next reset the host may rightly be mistaken. */
  #hostUnaware = false;

  protected constructor(medium: Medium) {
    this.#medium = medium;
  }

  abstract linkChanged(link: Link | undefined): void;
  abstract setJabber(jabbering: boolean): void;
  /** Takes the byte at `position` of a transaction, and returns the one that goes out meanwhile. */
  protected abstract shift(byte: number, position: number): number;
  protected abstract powerOn(): void;
  protected abstract store(frame: WireFrame): void;

  select(selected: boolean): void {
    if (selected && !this.#selected) this.#position = 0;
    this.#selected = selected;
  }

  exchange(byte: number): number {
    if (!this.#selected) throw new ChipMisuse('a byte was clocked while the chip was not selected');
    if (this.#fault === 'absent') return 0;
    const answer = this.#shiftLeniently(byte);
    return this.#fault === 'all-ones' ? ALL_ONES : answer;
  }

  hardwareReset(): void {
    if (this.#fault === 'absent') return;
    this.noteReset();
    this.powerOn();
  }

  receive(frame: WireFrame): void {
    if (!this.wedged && this.#fault !== 'absent') this.store(frame);
  }

  /** Neither chip can show it. */
  setRemoteFault(): void {}

  /**
   * `absent` cuts the power and reads zeros. `all-ones` breaks only the line from the chip, so
   * writes still arrive. `wedged` outlasts `ok` until the chip is reset.
   */
  setFault(fault: ChipFault): void {
    if (fault === 'corrupt-ring') {
      this.corruptNextFrame = true;
      return;
    }
    const powerReturns = this.#fault === 'absent' && fault !== 'absent';
    this.#fault = fault;
    if (powerReturns) {
      this.hardwareReset();
      this.#hostUnaware = true;
    }
    if (fault === 'wedged') this.wedged = true;
    if (fault === 'absent') this.#medium.signal({ kind: 'off' });
  }

  protected noteReset(): void {
    this.wedged = this.#fault === 'wedged';
    this.#hostUnaware = false;
  }

  #shiftLeniently(byte: number): number {
    try {
      return this.shift(byte, this.#position++);
    } catch (error) {
      if (this.#hostUnaware && error instanceof ChipMisuse) return 0;
      throw error;
    }
  }
}
