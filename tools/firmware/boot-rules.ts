/** What each processor's boot ROM asks of the start of flash before it runs anything. */
import type { ProcessorName } from './processors.ts';

export const BOOT2_BYTES = 256;
const WORD_BYTES = 4;
const CRC_POLYNOMIAL = 0x04c11db7;

/** The RP2350's metadata, from the SDK's boot/picobin.h. */
const Block = {
  startMarker: 0xffffded3,
  endMarker: 0xab123579,
  firstWithin: 4096,
  mostBytes: 0x280,
} as const;
const Item = { imageType: 0x42, last: 0xff, hasWideSize: 0x80 } as const;
const ImageType = {
  chipMask: 0x7000,
  rp2350: 0x1000,
  /** The kind of image, its security and its architecture. */
  useMask: 0x073f,
  secureArmProgram: 0x0021,
} as const;

/** CRC-32/MPEG-2, which is not the reflected one that zlib offers. */
function bootRomChecksum(bytes: Uint8Array): number {
  let crc = ~0;
  for (const byte of bytes) {
    crc ^= byte << 24;
    for (let bit = 0; bit < 8; bit++) crc = crc < 0 ? (crc << 1) ^ CRC_POLYNOMIAL : crc << 1;
  }
  return crc >>> 0;
}

/** An RP2040 runs the first page of flash only if it ends in its own checksum. */
function hasValidBoot2(flash: Buffer): boolean {
  if (flash.length < BOOT2_BYTES) return false;
  const codeBytes = BOOT2_BYTES - WORD_BYTES;
  return flash.readUInt32LE(codeBytes) === bootRomChecksum(flash.subarray(0, codeBytes));
}

interface ParsedBlock {
  readonly imageType: number | undefined;
  /** Where the next block of the loop starts. */
  readonly next: number;
}

/** A block is a marker, items, a last item with their length, a link, and another marker. */
function blockAt(flash: Buffer, start: number): ParsedBlock | undefined {
  if (start < 0 || start % WORD_BYTES !== 0) return undefined;
  const block = flash.subarray(start, start + Block.mostBytes);
  if (block.length < WORD_BYTES || block.readUInt32LE() !== Block.startMarker) return undefined;
  let imageType: number | undefined;
  for (let at = WORD_BYTES; at + 3 * WORD_BYTES <= block.length;) {
    const kind = block.readUInt8(at);
    const words = kind & Item.hasWideSize ? block.readUInt16LE(at + 1) : block.readUInt8(at + 1);
    if (kind === Item.last) {
      const isClosed = block.readUInt32LE(at + 2 * WORD_BYTES) === Block.endMarker;
      if (!isClosed || (1 + words) * WORD_BYTES !== at) return undefined;
      return { imageType, next: start + block.readInt32LE(at + WORD_BYTES) };
    }
    if (words === 0) return undefined;
    if (kind === Item.imageType) imageType = block.readUInt16LE(at + 2);
    at += words * WORD_BYTES;
  }
  return undefined;
}

/** The type in the last image definition of the loop of blocks, if the loop is whole. */
function imageTypeOf(flash: Buffer): number | undefined {
  let first = 0;
  while (first < Block.firstWithin && !blockAt(flash, first)) first += WORD_BYTES;
  if (first >= Block.firstWithin) return undefined;
  let imageType: number | undefined;
  const seen = new Set<number>();
  let at = first;
  while (!seen.has(at)) {
    const block = blockAt(flash, at);
    if (!block) return undefined;
    seen.add(at);
    imageType = block.imageType ?? imageType;
    at = block.next;
  }
  return at === first ? imageType : undefined;
}

/** For an executable, which has no UF2 family to say so. */
export function processorOf(flash: Buffer): ProcessorName {
  const chip = (imageTypeOf(flash) ?? 0) & ImageType.chipMask;
  return chip === ImageType.rp2350 ? 'rp2350' : 'rp2040';
}

/** What the flash lacks, in words that follow "has no", or undefined if it would boot. */
export function missingForBoot(processor: ProcessorName, flash: Buffer): string | undefined {
  if (processor === 'rp2040') return hasValidBoot2(flash) ? undefined : 'valid second-stage boot';
  const type = (imageTypeOf(flash) ?? 0) & (ImageType.chipMask | ImageType.useMask);
  const isBootable = type === (ImageType.rp2350 | ImageType.secureArmProgram);
  return isBootable ? undefined : "valid image definition for the RP2350's Arm cores";
}
