/** How the boards' flash chip is changed. Each processor has its own way of asking it. */
import { Flash } from '../firmware/flash-image.ts';
import type { FlashListener } from './chip.ts';
import { hex, ProcessorFault } from './fault.ts';

/** Typical times of the boards' W25Q16JV. */
const SECTOR_ERASE_MICROSECONDS = 45_000;
const PAGE_PROGRAM_MICROSECONDS = 400;

export class FlashChip {
  readonly #memory: Uint8Array;
  readonly #onChange: FlashListener;
  readonly #canBeFetchedFrom: () => boolean;

  /** `canBeFetchedFrom` says whether the core might now run code in flash, such as a handler. */
  constructor(memory: Uint8Array, onChange: FlashListener, canBeFetchedFrom: () => boolean) {
    this.#memory = memory;
    this.#onChange = onChange;
    this.#canBeFetchedFrom = canBeFetchedFrom;
  }

  erase(offset: number, length: number): void {
    this.#checkChange(offset, length, Flash.sectorBytes);
    this.#memory.fill(Flash.erased, offset, offset + length);
    this.#onChange(offset, length, (length / Flash.sectorBytes) * SECTOR_ERASE_MICROSECONDS);
  }

  /** Programming only clears bits. */
  program(offset: number, length: number, byteAt: (index: number) => number): void {
    this.#checkChange(offset, length, Flash.pageBytes);
    const target = this.#memory.subarray(offset, offset + length);
    target.set(target.map((byte, at) => byte & byteAt(at)));
    this.#onChange(offset, length, (length / Flash.pageBytes) * PAGE_PROGRAM_MICROSECONDS);
  }

  /** While flash is busy a real chip cannot fetch from it. */
  #checkChange(offset: number, length: number, unit: number): void {
    if (this.#canBeFetchedFrom()) {
      throw new ProcessorFault('flash was changed while code could run from it');
    }
    if (offset % unit !== 0 || length % unit !== 0 || offset + length > Flash.bytes) {
      throw new ProcessorFault(`cannot change ${length} bytes of flash at ${hex(offset)}`);
    }
  }
}
