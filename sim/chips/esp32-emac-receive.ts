/** The receive list of the ESP32's EMAC: its descriptors, their buffers, and the DMA that fills them. */
import { EtherType, Frame, typeOf } from '../wire/frames.ts';
import { ChipMisuse, type WireFrame } from '../wire/wire.ts';

const Rdes = {
  extendedStatus: 1 << 0, // has the result of the checksums
  badFcs: 1 << 1,
  dribble: 1 << 2,
  phyError: 1 << 3,
  watchdog: 1 << 4,
  giant: 1 << 7,
  last: 1 << 8,
  first: 1 << 9,
  overflow: 1 << 11,
  truncated: 1 << 14,
  anyError: 1 << 15,
  lengthShift: 16,
  ownedByDma: 1 << 31,
} as const;

/** ESP-IDF's defaults, and addresses in the chip's data RAM. */
const List = { descriptors: 10, descriptorBytes: 32, at: 0x3ffb8000 } as const;
const Buffers = { bytes: 512, at: 0x3ffb9000 } as const;
const Word = { status: 0, size: 4, buffer: 8, next: 12 } as const;
const CHAINED = 1 << 14;

/** With FCS. */
const Longest = { untagged: 1518, tagged: 1522, beforeWatchdog: 2048 } as const;

function errorsOf({ bytes, badFcs, symbolError, overrun, badChecksum }: WireFrame): number {
  const length = bytes.length + Frame.fcsBytes;
  const longest = typeOf(bytes) === EtherType.vlan ? Longest.tagged : Longest.untagged;
  const cutOff = length > Longest.beforeWatchdog;
  return (
    (badFcs || symbolError || cutOff ? Rdes.badFcs : 0) |
    (symbolError ? Rdes.phyError : 0) |
    (cutOff ? Rdes.watchdog : 0) |
    (length > longest ? Rdes.giant : 0) |
    (overrun ? Rdes.overflow : 0) |
    (badChecksum ? Rdes.extendedStatus : 0)
  );
}

export class ReceiveList {
  readonly start: number = List.at;
  readonly #statuses = new Int32Array(List.descriptors).fill(Rdes.ownedByDma);
  readonly #memory = new Uint8Array(List.descriptors * Buffers.bytes);
  #next = 0;

  reset(): void {
    this.#statuses.fill(Rdes.ownedByDma);
    this.#next = 0;
  }

  holds(address: number): boolean {
    return address >= List.at && address < List.at + List.descriptors * List.descriptorBytes;
  }

  read(address: number): number {
    const { index, word } = this.#locate(address);
    if (word === Word.status) return this.#statuses[index] as number;
    if (word === Word.size) return CHAINED | Buffers.bytes;
    if (word === Word.buffer) return Buffers.at + index * Buffers.bytes;
    if (word === Word.next)
      return List.at + ((index + 1) % List.descriptors) * List.descriptorBytes;
    throw new ChipMisuse(`a read of word ${word} of a receive descriptor, which is not modelled`);
  }

  write(address: number, value: number): void {
    const { index, word } = this.#locate(address);
    if (word !== Word.status || this.#isFree(index) || !(value & Rdes.ownedByDma)) {
      throw new ChipMisuse('a write to a receive descriptor that does not hand it back');
    }
    this.#statuses[index] = value;
  }

  copy(address: number, into: Uint8Array): void {
    const offset = address - Buffers.at;
    const index = Math.floor(offset / Buffers.bytes);
    const overruns = (offset % Buffers.bytes) + into.length > Buffers.bytes;
    if (index < 0 || index >= List.descriptors || overruns || this.#isFree(index)) {
      throw new ChipMisuse(`a read at 0x${address.toString(16)} of more than a filled buffer`);
    }
    into.set(this.#memory.subarray(offset, offset + into.length));
  }

  /** Returns false if the frame is missed for want of a first descriptor. */
  store(frame: WireFrame, forwardsBad: boolean): boolean {
    const errors = errorsOf(frame);
    if (errors && !forwardsBad) return true;
    if (!this.#isFree(this.#next)) return false;

    const length = Math.min(frame.bytes.length + Frame.fcsBytes, Longest.beforeWatchdog);
    let index = this.#next;
    let stored = 0;
    for (; stored < length && this.#isFree(this.#next); stored += Buffers.bytes) {
      index = this.#next;
      this.#memory.set(frame.bytes.subarray(stored, stored + Buffers.bytes), index * Buffers.bytes);
      this.#statuses[index] = stored === 0 ? Rdes.first : 0;
      this.#next = (index + 1) % List.descriptors;
    }
    const faults = errors | (stored < length ? Rdes.truncated : 0);
    this.#statuses[index] =
      (this.#statuses[index] as number) |
      Rdes.last |
      (faults ? faults | Rdes.anyError : 0) |
      (frame.dribble ? Rdes.dribble : 0) |
      (length << Rdes.lengthShift);
    return true;
  }

  #isFree(index: number): boolean {
    return ((this.#statuses[index] as number) & Rdes.ownedByDma) !== 0;
  }

  #locate(address: number): { index: number; word: number } {
    const offset = address - List.at;
    return {
      index: Math.floor(offset / List.descriptorBytes),
      word: offset % List.descriptorBytes,
    };
  }
}
