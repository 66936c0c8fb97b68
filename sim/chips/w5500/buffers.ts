/** A W5500 socket's two buffers. Pointers run freely over 16 bits; the chip wraps them. */
import { ChipMisuse } from '../../wire/wire.ts';

const POINTER_MASK = 0xffff;
const LENGTH_BYTES = 2;
/** Makes any frame's length an impossible one. */
const CORRUPTION = 0x5500;

abstract class Ring {
  readPointer = 0;
  writePointer = 0;
  readonly #bytes: Uint8Array;

  constructor(size: number) {
    this.#bytes = new Uint8Array(size);
  }

  get size(): number {
    return this.#bytes.length;
  }

  get(pointer: number): number {
    return this.#bytes[pointer & (this.size - 1)] as number;
  }

  set(pointer: number, byte: number): void {
    this.#bytes[pointer & (this.size - 1)] = byte;
  }

  protected distance(from: number, to: number): number {
    return (to - from) & POINTER_MASK;
  }
}

export class ReceiveBuffer extends Ring {
  /** The read pointer as the last RECV found it: only that frees space. */
  #freedUpTo = 0;

  get waitingBytes(): number {
    return this.distance(this.#freedUpTo, this.writePointer);
  }

  /** Returns whether there was room. */
  store(frame: Uint8Array, corrupt: boolean): boolean {
    const entryBytes = LENGTH_BYTES + frame.length;
    if (entryBytes > this.size - this.waitingBytes) return false;
    const length = corrupt ? entryBytes ^ CORRUPTION : entryBytes;
    this.set(this.writePointer, length >> 8);
    this.set(this.writePointer + 1, length);
    frame.forEach((byte, at) => this.set(this.writePointer + LENGTH_BYTES + at, byte));
    this.writePointer = (this.writePointer + entryBytes) & POINTER_MASK;
    return true;
  }

  free(): void {
    if (this.distance(this.#freedUpTo, this.readPointer) > this.waitingBytes) {
      throw new ChipMisuse('Sn_RX_RD was moved past what has been received');
    }
    this.#freedUpTo = this.readPointer;
  }
}

export class TransmitBuffer extends Ring {
  get queuedBytes(): number {
    return this.distance(this.readPointer, this.writePointer);
  }

  take(): Uint8Array {
    const frame = new Uint8Array(this.queuedBytes).map((_, at) => this.get(this.readPointer + at));
    this.readPointer = this.writePointer;
    return frame;
  }
}
