/**
 * Loads, stores and moves of the FPU's registers. gcc copies 64-bit integers through them, and
 * rp2350js moves half of such a register, as a float, which changes some patterns of bits.
 */
import type { RP2350 } from 'rp2350js';
import { type Action, Group, type Instruction } from './instruction.ts';

const WORD_BYTES = 4;
const PROGRAM_COUNTER = 15;
const WORDS_PER_BANK = 32;

function wordsOf(chip: RP2350): Uint32Array {
  return new Uint32Array(chip.armCore0.regs.s.buffer);
}

/** A register's number is four bits and one more: the lowest of a single, the top of a double. */
function firstWord(number: number, bit: number, isDouble: boolean): number {
  return 2 * number + (isDouble ? bit * WORDS_PER_BANK : bit);
}

function coreMove(instruction: Instruction, registers: number[], first: number): Action {
  return (chip) => {
    const [core, words] = [chip.armCore0.regs.r, wordsOf(chip)];
    registers.forEach((register, at) => {
      if (instruction.field('loads')) core[register] = words[first + at] ?? 0;
      else words[first + at] = core[register] ?? 0;
    });
  };
}

/** VLDR and VSTR, and VLDM and VSTM, of which VPUSH and VPOP are cases. */
function memoryMove(instruction: Instruction, isDouble: boolean): Action {
  const first = firstWord(instruction.field('target'), instruction.field('targetBit'), isDouble);
  const isOneRegister = instruction.field('indexesFirst') && !instruction.field('writesBack');
  const registerWords = isDouble ? 2 : 1;
  const count = isOneRegister ? registerWords : instruction.field('words');
  const offset = instruction.field('words') * (instruction.field('adds') ? 1 : -1) * WORD_BYTES;
  const baseRegister = instruction.field('base');
  return (chip) => {
    const [core, words] = [chip.armCore0.regs.r, wordsOf(chip)];
    let base = core[baseRegister] ?? 0;
    if (baseRegister === PROGRAM_COUNTER) base -= base % WORD_BYTES;
    const start = instruction.field('indexesFirst') ? base + offset : base;
    for (let at = 0; at < count; at++) {
      const address = start + at * WORD_BYTES;
      if (instruction.field('loads')) words[first + at] = chip.readUint32(address);
      else chip.writeUint32(address, words[first + at] ?? 0);
    }
    if (instruction.field('writesBack')) core[baseRegister] = base + offset;
  };
}

export function floatMove(instruction: Instruction, isDouble: boolean): Action | undefined {
  const [target, base] = [instruction.field('target'), instruction.field('base')];
  if (instruction.movesPair) {
    const first = firstWord(instruction.field('source'), instruction.field('sourceBit'), isDouble);
    return coreMove(instruction, [target, base], first);
  }
  if (instruction.movesOne && !isDouble && instruction.field('singleOpcode') === 0) {
    return coreMove(instruction, [target], firstWord(base, instruction.field('baseBit'), false));
  }
  const hasAddress = instruction.field('indexesFirst') || instruction.field('adds');
  const isMemory = instruction.field('group') === Group.memory && hasAddress;
  return isMemory ? memoryMove(instruction, isDouble) : undefined;
}
