/** Instructions are written as the architecture manual draws them. */
import type { M33Registers, RP2350 } from 'rp2350js';

/** The bits that a letter marks in the pattern, as one number; 0 if the pattern lacks the letter. */
export type Field = (letter: string) => number;

export interface Context {
  readonly field: Field;
  readonly chip: RP2350;
  readonly state: M33Registers;
}

/** By pattern: 16 or 32 of 0, 1, a field's letter, or a dot for any bit. Spaces do not count. */
export type Encodings<Operation = (context: Context) => void> = Readonly<Record<string, Operation>>;

export const WORD_BYTES = 4;
export const WORD_BITS = 32;
export const HALFWORD_BITS = 16;

/** The first of the encodings that an instruction's binary digits fit. */
export function decode<Operation>(
  encodings: Encodings<Operation>,
  digits: string,
): { operation: Operation; field: Field } | undefined {
  for (const [pattern, operation] of Object.entries(encodings)) {
    const marks = [...pattern.replaceAll(' ', '')];
    const fits = marks.every((mark, at) => !'01'.includes(mark) || mark === digits[at]);
    if (!fits || marks.length !== digits.length) continue;
    const fields = new Map<string, number>();
    marks.forEach((mark, at) => fields.set(mark, 2 * (fields.get(mark) ?? 0) + Number(digits[at])));
    return { operation, field: (letter) => fields.get(letter) ?? 0 };
  }
  return undefined;
}

/** The value of the core register that a field names. */
export function register({ field, state }: Context, letter: string): number {
  return state.r[field(letter)] ?? 0;
}

/** What an instruction of 32 bits reads as the program counter, when it forms an address. */
export function alignedPc({ state }: Context): number {
  return state.pc - (state.pc % WORD_BYTES);
}
