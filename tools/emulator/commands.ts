/** What `dot3 emulate` takes on standard input besides the simulator's commands. */
import { runCommand } from '../../boards/sim/commands.ts';
import { Words } from '../../boards/sim/commands/words.ts';
import type { EmulatedBoard } from './board.ts';

const MOST_CELSIUS = 125;
/** Long enough for firmware to have sampled its sensor. */
const SAMPLING_MICROSECONDS = 1e6;

export const EMULATOR_HELP = `  restart
      reset the processor; its flash keeps the stored state
  temperature CELSIUS
      set what the processor's own sensor reads`;

export async function runEmulatorCommand(line: string, board: EmulatedBoard): Promise<void> {
  const [name, ...rest] = line.toLowerCase().replace(/#.*/, '').trim().split(/\s+/);
  if (name === 'restart') {
    new Words(rest, 'restart').end();
    board.machine.restart();
    // Another network answers in its own time.
    if (board.lan.answers) await board.waitUntilReachable();
  } else if (name === 'temperature') {
    const words = new Words(rest, 'temperature CELSIUS');
    const celsius = words.decimal('temperature', 0, MOST_CELSIUS);
    words.end();
    board.setTemperature(celsius);
    board.run(SAMPLING_MICROSECONDS);
  } else {
    await runCommand(line, board);
    if (name === 'help') console.log(EMULATOR_HELP);
  }
}
