/** The instructions that rp2350js lacks, or runs wrongly and in silence. */
import type { RP2350 } from 'rp2350js';
import { ProcessorFault } from '../../fault.ts';
import { CARRY_INSTRUCTIONS } from './carry.ts';
import { type Context, decode, type Encodings, HALFWORD_BITS, WORD_BYTES } from './encoding.ts';
import { FLOAT_ARITHMETIC } from './float-arithmetic.ts';
import { FLOAT_MOVES } from './float-moves.ts';
import { GPIO_COPROCESSOR } from './gpio-coprocessor.ts';
import { advance, isSkipped } from './if-then.ts';
import { INTEGER_INSTRUCTIONS } from './integer.ts';

/** Runs the next instruction, and returns its cycles. */
type Step = (chip: RP2350) => number;

/** A first halfword from here on has a second. */
const FIRST_WIDE = 0xe800;
const HALFWORD_BYTES = 2;
const REPLACED_CYCLES = 1;

function refuse(what: string): () => never {
  return () => {
    throw new ProcessorFault(`the emulator lacks ${what}`);
  };
}

const REFUSED: Encodings = {
  // Operands arrive in pairs of registers. The SDK's start-up only reads the status.
  '111. 1100 010. .... .... 0100 .... ....': refuse(
    'the coprocessor for doubles; see dot3_use_firmware_runtime',
  ),
  '1111 0011 .010 .... 0000 .... 0000 ....': refuse('SSAT16 and USAT16'),
  '1111 1011 110. .... .... .... 110. ....': refuse('SMLALD and SMLSLD'),
};

/** All are of 32 bits. The first that fits is taken. */
const REPLACED: Encodings = {
  ...REFUSED,
  ...INTEGER_INSTRUCTIONS,
  ...FLOAT_MOVES,
  ...FLOAT_ARITHMETIC,
  ...GPIO_COPROCESSOR,
};

function runOriginal(chip: RP2350): number {
  return chip.armCore0.executeInstruction();
}

function runInstead(operation: (context: Context) => void, context: Context): number {
  const { chip, state } = context;
  if (isSkipped(state)) return runOriginal(chip);
  state.pc += WORD_BYTES;
  operation(context);
  advance(state);
  chip.armCore0.cycles += REPLACED_CYCLES;
  return REPLACED_CYCLES;
}

function stepFor(halfwords: number[]): Step {
  const digits = halfwords.map((bits) => bits.toString(2).padStart(HALFWORD_BITS, '0')).join('');
  const replaced = decode(REPLACED, digits);
  if (replaced) {
    const { operation, field } = replaced;
    return (chip) => runInstead(operation, { field, chip, state: chip.armCore0.regs });
  }
  const corrected = decode(CARRY_INSTRUCTIONS, digits);
  if (!corrected) return runOriginal;
  const { operation, field } = corrected;
  return (chip) => operation({ field, chip, state: chip.armCore0.regs });
}

/** By the instruction's bits, so that each is decoded once. */
const steps = new Map<number, Step>();

/** Returns its cycles. No interrupt may be due, or rp2350js would take that instead. */
export function runNextInstruction(chip: RP2350): number {
  const { pc } = chip.armCore0.regs;
  const first = chip.readUint16(pc);
  const isWide = first >= FIRST_WIDE;
  const second = isWide ? chip.readUint16(pc + HALFWORD_BYTES) : 0;
  const bits = isWide ? (first << HALFWORD_BITS) | second : first;
  let step = steps.get(bits);
  if (!step) {
    step = stepFor(isWide ? [first, second] : [first]);
    steps.set(bits, step);
  }
  return step(chip);
}
