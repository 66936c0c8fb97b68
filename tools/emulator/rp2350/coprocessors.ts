/** Picks out the coprocessor instructions that rp2350js would run wrongly, and in silence. */
import { ProcessorFault } from '../fault.ts';
import { floatMove } from './float-moves.ts';
import { gpioAccess } from './gpio-coprocessor.ts';
import { type Action, Instruction } from './instruction.ts';

const Coprocessor = { gpio: 0, double: 4, float: 10, floatPair: 11 } as const;

function refuseDoubles(): never {
  throw new ProcessorFault(
    'the emulator lacks the coprocessor for doubles; see dot3_use_firmware_runtime',
  );
}

/** Undefined leaves the instruction to rp2350js. */
export function coprocessorAction(first: number, second: number): Action | undefined {
  const instruction = new Instruction(first, second);
  switch (instruction.field('coprocessor')) {
    case Coprocessor.gpio:
      return gpioAccess(instruction);
    case Coprocessor.float:
      return floatMove(instruction, false);
    case Coprocessor.floatPair:
      return floatMove(instruction, true);
    case Coprocessor.double:
      // Operands arrive in pairs of registers. The SDK's start-up only reads the status.
      return instruction.movesPair ? refuseDoubles : undefined;
    default:
      return undefined;
  }
}
