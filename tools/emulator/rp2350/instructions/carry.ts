/**
 * ADCS and SBCS, on which comparisons of 64 bits rest. rp2350js has their result right, but loses
 * C or V when adding the carry to an operand overflows.
 */
import { type Context, type Encodings, register } from './encoding.ts';
import { isSkipped } from './if-then.ts';

/** Runs it, and returns its cycles. Both add an operand, or its inverse, which the result shows. */
function runAndCorrect(context: Context, firstLetter: string, setsFlags: boolean): number {
  const { chip, state } = context;
  const first = register(context, firstLetter);
  const carry = Number(state.C);
  const cycles = chip.armCore0.executeInstruction();
  if (setsFlags) {
    const result = register(context, 'd');
    const second = (result - first - carry) >>> 0;
    state.C = first + second + carry !== result;
    state.V = (first | 0) + (second | 0) + carry !== (result | 0);
  }
  return cycles;
}

/** In an IT block this form sets no flags. */
function narrow(context: Context): number {
  return runAndCorrect(context, 'd', context.state.itState === 0);
}

function wide(context: Context): number {
  return runAndCorrect(context, 'n', !isSkipped(context.state));
}

export const CARRY_INSTRUCTIONS: Encodings<(context: Context) => number> = {
  '0100 0001 01.. .ddd': narrow, // ADCS
  '0100 0001 10.. .ddd': narrow, // SBCS
  '1110 1011 01.1 nnnn 0... dddd .... ....': wide, // with a register
  '1111 0.01 01.1 nnnn 0... dddd .... ....': wide, // with a constant
};
