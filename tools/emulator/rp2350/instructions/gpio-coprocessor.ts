/**
 * The SDK drives pins through this coprocessor. It is a short way to the SIO's registers; the SDK's
 * hardware/gpio_coproc.h lists its instructions, which rp2350js decodes otherwise.
 */
import { type Context, type Encodings, register, WORD_BITS, WORD_BYTES } from './encoding.ts';

const SIO = 0xd0000000;
/** By the field `b`: the outputs, their enables and the inputs. Each has a word for each half. */
const BANK_OFFSETS = [0x10, 0x30, 0x04];
/** The field `o`, and where each bank has the register that does the same. */
const Operation = { write: 0, toggle: 1, set: 2, clear: 3 } as const;
const OPERATION_OFFSETS = [0x00, 0x18, 0x08, 0x10];

function addressOf({ field }: Context, half: number): number {
  return SIO + (BANK_OFFSETS[field('b')] ?? 0) + half * WORD_BYTES;
}

function read(context: Context, letter: string, half: number): void {
  context.state.r[context.field(letter)] = context.chip.readUint32(addressOf(context, half));
}

function change(context: Context, half: number, mask: number, operation: number): void {
  context.chip.writeUint32(addressOf(context, half) + (OPERATION_OFFSETS[operation] ?? 0), mask);
}

function changeHalf(context: Context, letter: string, half: number): void {
  change(context, half, register(context, letter), context.field('o'));
}

function changePin(context: Context, operation: number): void {
  const pin = register(context, 't');
  change(context, Math.floor(pin / WORD_BITS), 1 << (pin % WORD_BITS), operation);
}

/** The second register holds the level to write, or whether to do the operation at all. */
function changePinIf(context: Context): void {
  const operation = context.field('o');
  const isTrue = register(context, 'u') % 2 === 1;
  if (operation === Operation.write) changePin(context, isTrue ? Operation.set : Operation.clear);
  else if (isTrue) changePin(context, operation);
}

function readBoth(context: Context): void {
  read(context, 't', 0);
  read(context, 'u', 1);
}

function changeBoth(context: Context): void {
  changeHalf(context, 't', 0);
  changeHalf(context, 'u', 1);
}

/** MRC and MCR move one register, and MRRC and MCRR two. */
export const GPIO_COPROCESSOR: Encodings = {
  '1110 1110 0001 0000 tttt 0000 0001 bb0h': (context) => read(context, 't', context.field('h')),
  '1110 1110 0oo0 0000 tttt 0000 0001 0b0h': (context) =>
    changeHalf(context, 't', context.field('h')),
  '1110 1110 1oo0 0000 tttt 0000 0001 0b00': (context) => changePin(context, context.field('o')),
  '1110 1100 0101 uuuu tttt 0000 0000 bb00': readBoth,
  '1110 1100 0100 uuuu tttt 0000 00oo 0b00': changeBoth,
  '1110 1100 0100 uuuu tttt 0000 01oo 0b00': changePinIf,
  '1110 1100 0100 uuuu tttt 0000 10oo 0b00': (context) =>
    changeHalf(context, 't', register(context, 'u')),
};
