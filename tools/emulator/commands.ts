/** What `dot3 emulate` takes on standard input besides the simulator's commands. */
import { runCommand, settle } from '../../sim/commands/index.ts';
import { Words } from '../../sim/commands/words.ts';
import type { EmulatedBoard } from './board.ts';
import { HABITS, runLanCommand } from './lan/commands.ts';

export const EMULATOR_HELP = [
  '  restart\n      reset the processor; its flash keeps the stored state',
  ...Object.entries(HABITS).map(
    ([name, { usage, summary }]) => `  lan ${name} ${usage}\n      ${summary}`,
  ),
].join('\n');

export async function runEmulatorCommand(line: string, board: EmulatedBoard): Promise<void> {
  const [name, ...rest] = line.toLowerCase().replace(/#.*/, '').trim().split(/\s+/);
  if (name === 'restart') {
    new Words(rest, 'restart').end();
    board.machine.restart();
    // Another network answers in its own time.
    if (board.lan.answers) await board.waitUntilReachable();
  } else if (name === 'lan') {
    runLanCommand(rest, board.lan);
    await settle(board);
  } else {
    await runCommand(line, board);
    if (name === 'help') console.log(EMULATOR_HELP);
  }
}
