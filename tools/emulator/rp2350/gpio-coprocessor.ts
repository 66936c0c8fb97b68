/**
 * The SDK drives pins through this coprocessor. It is a short way to the SIO's registers; the SDK's
 * hardware/gpio_coproc.h lists its instructions, which rp2350js decodes otherwise.
 */
import type { RP2350 } from 'rp2350js';
import type { Action, Instruction } from './instruction.ts';

const SIO = 0xd0000000;
/** By the instruction's coprocessor register. An odd one is the high half of the one before. */
const SIO_OFFSETS: Readonly<Record<number, number>> = { 0: 0x10, 4: 0x30, 8: 0x04 };
const HIGH_HALF_BYTES = 4;
const PINS_PER_HALF = 32;
/** The low two bits of an opcode, and where the SIO has the register that does the same. */
const Operation = { write: 0, toggle: 1, set: 2, clear: 3 } as const;
const OPERATION_OFFSETS = [0x00, 0x18, 0x08, 0x10];
/** The opcode's other bits: what the core's registers hold. */
const Operands = { masks: 0, pin: 1, maskAndHalf: 2 } as const;

function access(chip: RP2350, instruction: Instruction, offset: number): void {
  const core = chip.armCore0.regs.r;
  const { movesPair } = instruction;
  const registers = [instruction.field('target')];
  if (movesPair) registers.push(instruction.field('base'));
  const firstHalf = instruction.field('source') % 2;
  const addressOf = (half: number): number => SIO + offset + half * HIGH_HALF_BYTES;
  if (instruction.field('loads')) {
    registers.forEach((register, at) => {
      core[register] = chip.readUint32(addressOf(firstHalf + at));
    });
    return;
  }

  const change = (operation: number, half: number, mask: number): void =>
    chip.writeUint32(addressOf(half) + (OPERATION_OFFSETS[operation] ?? 0), mask);
  const opcode = instruction.field(movesPair ? 'pairOpcode' : 'singleOpcode');
  const operation = opcode % OPERATION_OFFSETS.length;
  const values = registers.map((register) => core[register] ?? 0);
  const [first = 0, second = 1] = values;
  switch (Math.floor(opcode / OPERATION_OFFSETS.length)) {
    case Operands.masks:
      return values.forEach((mask, at) => change(operation, firstHalf + at, mask));
    case Operands.maskAndHalf:
      return change(operation, second, first);
    case Operands.pin: {
      // A second register holds the level to write, or whether to do the operation at all.
      const [half, mask] = [Math.floor(first / PINS_PER_HALF), 1 << (first % PINS_PER_HALF)];
      const isTrue = second % 2 === 1;
      if (operation === Operation.write)
        change(isTrue ? Operation.set : Operation.clear, half, mask);
      else if (isTrue) change(operation, half, mask);
    }
  }
}

export function gpioAccess(instruction: Instruction): Action | undefined {
  const source = instruction.field('source');
  const offset = SIO_OFFSETS[source - (source % 2)];
  if (offset === undefined || !(instruction.movesOne || instruction.movesPair)) return undefined;
  return (chip) => access(chip, instruction, offset);
}
