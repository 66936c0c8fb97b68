/**
 * The FPU's conversions, roundings, extremes and unfused multiply-adds, which rp2350js lacks or
 * takes for other instructions. They round to nearest, as C leaves the FPU, and set no flags.
 */
import { type Context, type Encodings, HALFWORD_BITS, WORD_BITS } from './encoding.ts';
import { floatRegister, floatWords } from './float-moves.ts';

type Rounding = (value: number) => number;

function roundAway(value: number): number {
  return Math.sign(value) * Math.round(Math.abs(value));
}

function roundToEven(value: number): number {
  const isTie = Math.abs(value % 1) === 0.5;
  return isTie ? 2 * Math.round(value / 2) : Math.round(value);
}

/** The one that the field `r` names. */
function namedRounding({ field }: Context): Rounding {
  return [roundAway, roundToEven, Math.ceil, Math.floor][field('r')] ?? roundToEven;
}

/** The field `Z` asks to round towards zero. */
function plainRounding({ field }: Context): Rounding {
  return field('Z') ? Math.trunc : roundToEven;
}

function float(context: Context, letter: string): number {
  return context.state.s[floatRegister(context, letter)] ?? 0;
}

function setFloat(context: Context, value: number): void {
  context.state.s[floatRegister(context, 'd')] = value;
}

function integer(context: Context, letter: string, bits: number, isSigned: boolean): number {
  const unused = WORD_BITS - bits;
  const word = (floatWords(context)[floatRegister(context, letter)] ?? 0) << unused;
  return isSigned ? word >> unused : word >>> unused;
}

/** It saturates, and stores NaN as 0. */
function setInteger(context: Context, value: number, bits: number, isSigned: boolean): void {
  const least = isSigned ? -(2 ** (bits - 1)) : 0;
  const saturated = Math.min(Math.max(value, least), least + 2 ** bits - 1);
  floatWords(context)[floatRegister(context, 'd')] = saturated;
}

function multiplyAdd(context: Context): void {
  const product = Math.fround(float(context, 'n') * float(context, 'm'));
  const addend = context.field('a') ? -float(context, 'd') : float(context, 'd');
  setFloat(context, context.field('p') ? addend - product : addend + product);
}

function extreme(context: Context): void {
  const operands = [float(context, 'n'), float(context, 'm')];
  const numbers = operands.filter((value) => !Number.isNaN(value));
  const pick = context.field('l') ? Math.min : Math.max;
  setFloat(context, numbers.length > 0 ? pick(...numbers) : NaN);
}

function round(roundingOf: (context: Context) => Rounding) {
  return (context: Context): void => setFloat(context, roundingOf(context)(float(context, 'm')));
}

function toInteger(roundingOf: (context: Context) => Rounding) {
  return (context: Context): void => {
    const rounded = roundingOf(context)(float(context, 'm'));
    setInteger(context, rounded, WORD_BITS, context.field('s') === 1);
  };
}

function fromInteger(context: Context): void {
  setFloat(context, integer(context, 'm', WORD_BITS, context.field('s') === 1));
}

/** In place. `i` and `I` hold the number of whole bits. */
function convertFixed(context: Context): void {
  const { field } = context;
  const bits = field('w') ? WORD_BITS : HALFWORD_BITS;
  const isSigned = field('u') === 0;
  const scale = 2 ** (bits - (2 * field('i') + field('I')));
  if (field('t')) setInteger(context, Math.trunc(float(context, 'd') * scale), bits, isSigned);
  else setFloat(context, integer(context, 'd', bits, isSigned) / scale);
}

export const FLOAT_ARITHMETIC: Encodings = {
  '1110 1110 0D0a nnnn dddd 1010 NpM0 mmmm': multiplyAdd, // VMLA, VMLS, VNMLA, VNMLS
  '1111 1110 1D00 nnnn dddd 1010 NlM0 mmmm': extreme, // VMAXNM, VMINNM
  '1110 1110 1D11 0110 dddd 1010 Z1M0 mmmm': round(plainRounding), // VRINTR, VRINTZ
  '1110 1110 1D11 0111 dddd 1010 01M0 mmmm': round(plainRounding), // VRINTX
  '1111 1110 1D11 10rr dddd 1010 01M0 mmmm': round(namedRounding), // VRINTA, N, P, M
  '1110 1110 1D11 110s dddd 1010 Z1M0 mmmm': toInteger(plainRounding), // VCVT, VCVTR
  '1111 1110 1D11 11rr dddd 1010 s1M0 mmmm': toInteger(namedRounding), // VCVTA, N, P, M
  '1110 1110 1D11 1000 dddd 1010 s1M0 mmmm': fromInteger, // VCVT
  '1110 1110 1D11 1t1u dddd 1010 w1I0 iiii': convertFixed, // VCVT
};
