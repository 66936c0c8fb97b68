/**
 * Loads, stores and moves of the FPU's registers. gcc copies 64-bit integers through them, and
 * rp2350js moves half of such a register, as a float, which changes some patterns of bits.
 */
import { alignedPc, type Context, type Encodings, register, WORD_BYTES } from './encoding.ts';

const PROGRAM_COUNTER = 15;

/** The FPU's registers, as their bits. */
export function floatWords({ state }: Context): Uint32Array {
  return new Uint32Array(state.s.buffer);
}

/** A register is named by four bits in a small letter, and a lowest bit in its capital. */
export function floatRegister({ field }: Context, letter: string): number {
  return 2 * field(letter) + field(letter.toUpperCase());
}

/** `letters` name the core's registers. */
function moveWithCore(context: Context, ...letters: string[]): void {
  const { field, state } = context;
  const words = floatWords(context).subarray(floatRegister(context, 'f'));
  letters.forEach((letter, at) => {
    if (field('L')) state.r[field(letter)] = words[at] ?? 0;
    else words[at] = register(context, letter);
  });
}

function moveWithMemory(context: Context, address: number, count: number): void {
  const { field, chip } = context;
  const words = floatWords(context).subarray(floatRegister(context, 'f'));
  for (let at = 0; at < count; at++) {
    if (field('L')) words[at] = chip.readUint32(address + at * WORD_BYTES);
    else chip.writeUint32(address + at * WORD_BYTES, words[at] ?? 0);
  }
}

/** `z` is 1 for a double, which is two words. */
function moveOne(context: Context): void {
  const { field } = context;
  const base = field('n') === PROGRAM_COUNTER ? alignedPc(context) : register(context, 'n');
  const offset = field('i') * WORD_BYTES;
  moveWithMemory(context, field('U') ? base + offset : base - offset, 1 + field('z'));
}

function moveUpwards(context: Context): void {
  const { field, state } = context;
  const base = register(context, 'n');
  moveWithMemory(context, base, field('i'));
  if (field('W')) state.r[field('n')] = base + field('i') * WORD_BYTES;
}

function moveDownwards(context: Context): void {
  const { field, state } = context;
  const start = register(context, 'n') - field('i') * WORD_BYTES;
  moveWithMemory(context, start, field('i'));
  state.r[field('n')] = start;
}

function copy(context: Context): void {
  const words = floatWords(context);
  words[floatRegister(context, 'd')] = words[floatRegister(context, 'm')] ?? 0;
}

/** A double's `F` is 0, since this FPU has 16 of them. */
export const FLOAT_MOVES: Encodings = {
  '1110 1110 000L ffff tttt 1010 F001 0000': (context) => moveWithCore(context, 't'), // VMOV
  '1110 1100 010L uuuu tttt 101. 00F1 ffff': (context) => moveWithCore(context, 't', 'u'), // VMOV
  '1110 1110 1D11 0000 dddd 1010 01M0 mmmm': copy, // VMOV
  '1110 1101 UF0L nnnn ffff 101z iiii iiii': moveOne, // VLDR, VSTR
  '1110 1100 1FWL nnnn ffff 101. iiii iiii': moveUpwards, // VLDMIA, VSTMIA, VPOP
  '1110 1101 0F1L nnnn ffff 101. iiii iiii': moveDownwards, // VLDMDB, VSTMDB, VPUSH
};
