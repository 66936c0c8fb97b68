/** Integer instructions that gcc emits, and rp2350js lacks or gets wrong. */
import {
  alignedPc,
  type Context,
  type Encodings,
  HALFWORD_BITS,
  register,
  WORD_BITS,
} from './encoding.ts';

const LONG_SHIFT = BigInt(WORD_BITS);
const LOW_HALF = 0xffff;

function setLong({ field, state }: Context, value: bigint): void {
  state.r[field('l')] = Number(BigInt.asUintN(WORD_BITS, value));
  state.r[field('h')] = Number(BigInt.asUintN(WORD_BITS, value >> LONG_SHIFT));
}

/** rp2350js adds in a double, which loses the low bits. */
function accumulate(context: Context, left: number, right: number): void {
  const sum = (BigInt(register(context, 'h')) << LONG_SHIFT) + BigInt(register(context, 'l'));
  setLong(context, sum + BigInt(left) * BigInt(right));
}

function accumulateUnsigned(context: Context): void {
  accumulate(context, register(context, 'n'), register(context, 'm'));
}

function accumulateSigned(context: Context): void {
  accumulate(context, register(context, 'n') | 0, register(context, 'm') | 0);
}

function accumulateHalves(context: Context): void {
  const half = (letter: string, isTop: number): number =>
    (register(context, letter) << (isTop ? 0 : HALFWORD_BITS)) >> HALFWORD_BITS;
  accumulate(context, half('n', context.field('N')), half('m', context.field('M')));
}

function accumulateBoth(context: Context): void {
  const value = (letter: string): bigint => BigInt(register(context, letter));
  setLong(context, value('n') * value('m') + value('l') + value('h'));
}

/** The operand `letter`, shifted left, or right if the field `r` says so. */
function shifted(context: Context, letter: string): number {
  const [value, amount] = [register(context, letter), context.field('i')];
  // To the right, 0 stands for all 32 bits, which leaves the sign as 31 does.
  return context.field('r') ? value >> (amount || WORD_BITS - 1) : value << amount;
}

function saturateUnsigned(context: Context): void {
  const { field, state } = context;
  const value = shifted(context, 'n');
  const saturated = Math.min(Math.max(value, 0), 2 ** field('w') - 1);
  if (saturated !== value) state.setQ();
  state.r[field('d')] = saturated;
}

function packHalves(context: Context): void {
  const kept = context.field('r') ? ~LOW_HALF : LOW_HALF;
  const packed = (register(context, 'n') & kept) | (shifted(context, 'm') & ~kept);
  context.state.r[context.field('d')] = packed;
}

function addressNearPc(context: Context, sign: number): void {
  context.state.r[context.field('d')] = alignedPc(context) + sign * context.field('i');
}

/** rp2350js would store a whole word. With one core, it always succeeds. */
function storeExclusive(write: 'writeUint8' | 'writeUint16') {
  return (context: Context): void => {
    context.chip[write](register(context, 'n'), register(context, 't'));
    context.state.r[context.field('d')] = 0;
  };
}

function doNothing(): void {}

export const INTEGER_INSTRUCTIONS: Encodings = {
  '1111 1011 1110 nnnn llll hhhh 0000 mmmm': accumulateUnsigned, // UMLAL
  '1111 1011 1100 nnnn llll hhhh 0000 mmmm': accumulateSigned, // SMLAL
  '1111 1011 1100 nnnn llll hhhh 10NM mmmm': accumulateHalves, // SMLALxy
  '1111 1011 1110 nnnn llll hhhh 0110 mmmm': accumulateBoth, // UMAAL
  '1111 0011 10r0 nnnn 0iii dddd ii0w wwww': saturateUnsigned, // USAT
  '1110 1010 1100 nnnn 0iii dddd iir0 mmmm': packHalves, // PKHBT, PKHTB
  '1111 0i10 0000 1111 0iii dddd iiii iiii': (context) => addressNearPc(context, 1), // ADR
  '1111 0i10 1010 1111 0iii dddd iiii iiii': (context) => addressNearPc(context, -1), // ADR
  '1110 1000 1100 nnnn tttt 1111 1100 dddd': storeExclusive('writeUint8'), // STLEXB
  '1110 1000 1100 nnnn tttt 1111 1101 dddd': storeExclusive('writeUint16'), // STLEXH
  '1111 0011 1010 1111 1000 0000 0000 0000': doNothing, // NOP.W
  '1111 100. .001 .... 1111 .... .... ....': doNothing, // PLD, PLI
};
