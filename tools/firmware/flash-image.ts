/** What a UF2 file writes to an RP2040's flash. */
import { readFileSync, statSync } from 'node:fs';
import { blockSize, decodeBlock, encodeBlock, isUF2Block, UF2Flags } from 'uf2';
import { UserError } from '../../host/user-error.ts';
import { Elf, isElf } from './elf.ts';

/** Offsets in flash. boards/rp2040/src/flash.c has the same map. */
export const Flash = {
  address: 0x10000000,
  bytes: 0x200000,
  sectorBytes: 4096,
  pageBytes: 256,
  erased: 0xff,
  configOffset: 0x1f0000,
  journalOffset: 0x1f1000,
  journalBytes: 0x8000,
} as const;

export const Ram = { address: 0x20000000, bytes: 264 * 1024 } as const;

const RP2040_FAMILY = 0xe48bff56;
const MOST_FILE_BYTES = 64 * 1024 * 1024;
const BOOT2_CODE_BYTES = 252;
const CRC_POLYNOMIAL = 0x04c11db7;

/** CRC-32/MPEG-2, which is not the reflected one that zlib offers. */
function bootRomChecksum(bytes: Uint8Array): number {
  let crc = ~0;
  for (const byte of bytes) {
    crc ^= byte << 24;
    for (let bit = 0; bit < 8; bit++) crc = crc < 0 ? (crc << 1) ^ CRC_POLYNOMIAL : crc << 1;
  }
  return crc >>> 0;
}

/** The boot ROM runs the first page of flash only if it ends in its own checksum. */
export function hasValidBoot2(flash: Uint8Array): boolean {
  const page = Buffer.from(flash.subarray(0, Flash.pageBytes));
  const checksum = bootRomChecksum(page.subarray(0, BOOT2_CODE_BYTES));
  return page.readUInt32LE(BOOT2_CODE_BYTES) === checksum;
}

/** A copy, because isUF2Block ignores a view's offset, and Node reads small files into a pool. */
function blockOf(file: Buffer, index: number): Uint8Array {
  return new Uint8Array(file.subarray(index * blockSize, (index + 1) * blockSize));
}

/** Holds whole sectors: the boot ROM mishandles a partial one before a gap (erratum RP2040-E14). */
export class FlashImage {
  readonly #sectors = new Map<number, Buffer>();

  static fromElf(elf: Elf): FlashImage {
    const image = new FlashImage();
    for (const { address, data } of elf.segments) image.write(address - Flash.address, data);
    return image;
  }

  static fromUf2(file: Buffer): FlashImage {
    const image = new FlashImage();
    const blocks = file.length / blockSize;
    if (!isUF2Block(blockOf(file, 0))) throw new UserError('it is not a UF2 file');
    for (let index = 0; index < blocks; index++) {
      const bytes = blockOf(file, index);
      if (!isUF2Block(bytes)) throw new UserError(`block ${index} is damaged`);
      const block = decodeBlock(bytes);
      if (block.boardFamily >>> 0 !== RP2040_FAMILY) throw new UserError('it is not for an RP2040');
      if (block.totalBlocks > blocks) throw new UserError('it is cut short');
      if (block.flags & UF2Flags.notMainFlash) continue;
      image.write(block.flashAddress - Flash.address, block.payload);
    }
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

  /** By offset, in order. */
  get sectors(): [offset: number, bytes: Buffer][] {
    return [...this.#sectors].sort(([left], [right]) => left - right);
  }

  sector(offset: number): Buffer | undefined {
    return this.#sectors.get(offset);
  }

  /** All that lies before the configuration. */
  get firmware(): Buffer {
    const sectors = this.sectors.filter(([offset]) => offset < Flash.configOffset);
    return Buffer.concat(sectors.map(([, bytes]) => bytes));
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
    const pagesPerSector = Flash.sectorBytes / Flash.pageBytes;
    const totalBlocks = this.#sectors.size * pagesPerSector;
    const blocks: Uint8Array[] = [];
    for (const [offset, bytes] of this.sectors) {
      for (let at = 0; at < Flash.sectorBytes; at += Flash.pageBytes) {
        blocks.push(
          encodeBlock({
            flags: UF2Flags.familyIDPresent,
            flashAddress: Flash.address + offset + at,
            payload: bytes.subarray(at, at + Flash.pageBytes),
            blockNumber: blocks.length,
            totalBlocks,
            boardFamily: RP2040_FAMILY,
          }),
        );
      }
    }
    return Buffer.concat(blocks);
  }
}
