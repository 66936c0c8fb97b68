/** What a UF2 file writes to a Pico board's flash. */
import { readFileSync, statSync } from 'node:fs';
import { UserError } from '../../lib/user-error.ts';
import { missingForBoot, processorOf } from './boot-rules.ts';
import { Elf, isElf } from './elf.ts';
import type { ProcessorName } from './processors.ts';
import { type Page, readUf2, writeUf2 } from './uf2.ts';

/** Offsets in flash. boards/rp2040/src/flash.c has the same map. */
export const Flash = {
  address: 0x10000000,
  bytes: 0x200000,
  sectorBytes: 4096,
  pageBytes: 256,
  erased: 0xff,
  slotsOffset: 0x1e0000,
  configOffset: 0x1f0000,
  journalOffset: 0x1f1000,
  journalBytes: 0x8000,
  appOffset: 0x1f9000,
} as const;

const MOST_FILE_BYTES = 64 * 1024 * 1024;

/** Holds whole sectors: the boot ROM mishandles a partial one before a gap (erratum RP2040-E14). */
export class FlashImage {
  readonly #sectors = new Map<number, Buffer>();
  #processor: ProcessorName;

  constructor(processor: ProcessorName = 'rp2040') {
    this.#processor = processor;
  }

  static fromElf(elf: Elf): FlashImage {
    const image = new FlashImage();
    for (const { address, data } of elf.segments) image.write(address - Flash.address, data);
    image.#processor = processorOf(image.firmware);
    return image;
  }

  static fromUf2(file: Buffer): FlashImage {
    const { processor, pages } = readUf2(file);
    const image = new FlashImage(processor);
    for (const { address, bytes } of pages) image.write(address - Flash.address, bytes);
    return image;
  }

  /** Reads a UF2 file, or an ELF executable. */
  static load(path: string): FlashImage {
    try {
      if (statSync(path).size > MOST_FILE_BYTES) throw new UserError('it is too large');
      const file = readFileSync(path);
      return isElf(file) ? FlashImage.fromElf(new Elf(file)) : FlashImage.fromUf2(file);
    } catch (error) {
      const { code, message } = error as NodeJS.ErrnoException;
      throw new UserError(`cannot use ${path}: ${code === 'ENOENT' ? 'no such file' : message}`);
    }
  }

  get processor(): ProcessorName {
    return this.#processor;
  }

  /** What the boot ROM would miss, in words that follow "has no". */
  get missingForBoot(): string | undefined {
    return missingForBoot(this.#processor, this.firmware);
  }

  /** By offset, in order. */
  get sectors(): [offset: number, bytes: Buffer][] {
    return [...this.#sectors].sort(([left], [right]) => left - right);
  }

  sector(offset: number): Buffer | undefined {
    return this.#sectors.get(offset);
  }

  /** All that lies before the configuration, from the start of flash. */
  get firmware(): Buffer {
    const sectors = this.sectors.filter(([offset]) => offset < Flash.configOffset);
    const length = Math.max(0, ...sectors.map(([offset]) => offset + Flash.sectorBytes));
    const firmware = Buffer.alloc(length, Flash.erased);
    for (const [offset, bytes] of sectors) firmware.set(bytes, offset);
    return firmware;
  }

  write(offset: number, data: Uint8Array): void {
    if (offset < 0 || offset + data.length > Flash.bytes) {
      throw new UserError("it has data outside the board's 2 MB of flash");
    }
    for (let done = 0; done < data.length;) {
      const within = (offset + done) % Flash.sectorBytes;
      const start = offset + done - within;
      const sector = this.#sectors.get(start) ?? Buffer.alloc(Flash.sectorBytes, Flash.erased);
      this.#sectors.set(start, sector);
      const part = data.subarray(done, done + Flash.sectorBytes - within);
      sector.set(part, within);
      done += part.length;
    }
  }

  erase(offset: number, length: number): void {
    for (let at = offset; at < offset + length; at += Flash.sectorBytes) this.#sectors.delete(at);
  }

  toUf2(): Buffer {
    const pages: Page[] = [];
    for (const [offset, sector] of this.sectors) {
      for (let at = 0; at < Flash.sectorBytes; at += Flash.pageBytes) {
        const bytes = sector.subarray(at, at + Flash.pageBytes);
        pages.push({ address: Flash.address + offset + at, bytes });
      }
    }
    return writeUf2({ processor: this.#processor, pages }, this.#sectors.has(0));
  }
}
