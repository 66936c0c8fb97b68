/** UF2 files, as the boot ROMs of the RP2040 and the RP2350 take them. */
import { blockSize, decodeBlock, encodeBlock, isUF2Block, UF2Flags } from 'uf2';
import { UserError } from '../../lib/user-error.ts';
import type { ProcessorName } from './processors.ts';

/** From the SDK's boot/uf2.h. An RP2350 writes `absolute` blocks where they say, as plain data. */
const Family = { rp2040: 0xe48bff56, absolute: 0xe48bff57, rp2350Arm: 0xe48bff59 } as const;
const PROCESSOR_OF_FAMILY = new Map<number, ProcessorName>([
  [Family.rp2040, 'rp2040'],
  [Family.absolute, 'rp2350'],
  [Family.rp2350Arm, 'rp2350'],
]);

/**
 * Erratum RP2350-E10: the A2 boot ROM looks for a block's partition before it has set the flash
 * up, unless an absolute block came first. This is picotool's. It is one of two, so that it does
 * not end the download. Later ROMs skip it, and A2 writes it to the last page, which dot3 leaves.
 */
const Primer = {
  address: 0x10ffff00,
  bytes: 256,
  filler: 0xef,
  totalBlocks: 2,
  hasExtensionFlag: 0x8000,
  ignoreTag: 0x9957e304,
  tagOffset: 32 + 256,
} as const;

export interface Page {
  readonly address: number;
  readonly bytes: Uint8Array;
}

export interface Uf2Content {
  readonly processor: ProcessorName;
  readonly pages: readonly Page[];
}

type Block = ReturnType<typeof decodeBlock>;

function primerBlock(): Buffer {
  const block = Buffer.from(
    encodeBlock({
      flags: UF2Flags.familyIDPresent | Primer.hasExtensionFlag,
      flashAddress: Primer.address,
      payload: Buffer.alloc(Primer.bytes, Primer.filler),
      blockNumber: 0,
      totalBlocks: Primer.totalBlocks,
      boardFamily: Family.absolute,
    }),
  );
  block.writeUInt32LE(Primer.ignoreTag, Primer.tagOffset);
  return block;
}

/** picotool can put it at any address. */
function isPrimer({ boardFamily, blockNumber, totalBlocks, payload }: Block): boolean {
  const isLone = blockNumber === 0 && totalBlocks === Primer.totalBlocks;
  const isFiller = payload.every((byte) => byte === Primer.filler);
  return boardFamily >>> 0 === Family.absolute && isLone && isFiller;
}

function blocksOf(file: Buffer): Block[] {
  const blocks: Block[] = [];
  do {
    const start = blocks.length * blockSize;
    // A copy, because isUF2Block ignores a view's offset, and Node reads small files into a pool.
    const bytes = new Uint8Array(file.subarray(start, start + blockSize));
    if (start > 0 && bytes.length < blockSize) throw new UserError('it is cut short');
    if (!isUF2Block(bytes)) {
      throw new UserError(start > 0 ? `block ${blocks.length} is damaged` : 'it is not a UF2 file');
    }
    blocks.push(decodeBlock(bytes));
  } while (blocks.length * blockSize < file.length);
  return blocks;
}

export function readUf2(file: Buffer): Uf2Content {
  const blocks = blocksOf(file).filter((block) => !isPrimer(block));
  const processors = new Set(
    blocks.map(({ boardFamily }) => PROCESSOR_OF_FAMILY.get(boardFamily >>> 0)),
  );
  if (processors.has(undefined)) {
    throw new UserError("it is not for an RP2040, nor for an RP2350's Arm cores");
  }
  if (processors.size > 1) throw new UserError('part of it is not for an RP2040, and part is');
  const [processor] = processors;
  if (!processor || blocks.some(({ totalBlocks }) => totalBlocks > blocks.length)) {
    throw new UserError('it is cut short');
  }
  const pages = blocks
    .filter(({ flags }) => !(flags & UF2Flags.notMainFlash))
    .map(({ flashAddress, payload }) => ({ address: flashAddress, bytes: payload }));
  return { processor, pages };
}

/** `isProgram` is false for data alone, which belongs to no architecture and needs no primer. */
export function writeUf2({ processor, pages }: Uf2Content, isProgram: boolean): Buffer {
  const rp2350Family = isProgram ? Family.rp2350Arm : Family.absolute;
  const boardFamily = processor === 'rp2040' ? Family.rp2040 : rp2350Family;
  const blocks = pages.map(({ address, bytes }, blockNumber) =>
    encodeBlock({
      flags: UF2Flags.familyIDPresent,
      flashAddress: address,
      payload: bytes,
      blockNumber,
      totalBlocks: pages.length,
      boardFamily,
    }),
  );
  return Buffer.concat(boardFamily === Family.rp2350Arm ? [primerBlock(), ...blocks] : blocks);
}
