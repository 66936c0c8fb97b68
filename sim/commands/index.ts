/** The commands that `dot3 sim` and `dot3 emulate` read from standard input. */
import { createInterface } from 'node:readline';
import type { Readable } from 'node:stream';
import { UserError } from '../../lib/user-error.ts';
import { ADVANCE_COMMAND } from './advance.ts';
import { FRAME_COMMANDS } from './frames.ts';
import { LINK_COMMANDS } from './link.ts';
import { PERIPHERAL_COMMANDS } from './peripherals.ts';
import type { CommandTarget } from './target.ts';
import { type Command, Words } from './words.ts';
import { choose } from '../../lib/choose.ts';

export { type CommandTarget, settle } from './target.ts';

const HELP_COMMAND: Command = {
  usage: 'help',
  summary: 'list the commands; P is a port, by its ifIndex',
  parse: () => () => Promise.resolve(),
};

const COMMANDS: Record<string, Command> = {
  ...LINK_COMMANDS,
  ...FRAME_COMMANDS,
  ...PERIPHERAL_COMMANDS,
  advance: ADVANCE_COMMAND,
  help: HELP_COMMAND,
};

export function commandHelp(): string {
  const wrap = (text: string): string => text.replace(/(.{1,90})(?: |$)/g, '\n      $1');
  return Object.values(COMMANDS)
    .map(({ usage, summary }) => `  ${usage}${wrap(summary)}`)
    .join('\n');
}

function wordsOf(line: string): string[] {
  const [command = ''] = line.toLowerCase().split('#', 1);
  return command.split(/\s+/).filter((word) => word !== '');
}

/**
 * Runs one command, and resolves once its effect shows over SNMP. A mistake throws UserError and
 * changes nothing. Wait for one command before starting the next.
 */
export async function runCommand(line: string, target: CommandTarget): Promise<void> {
  const [name, ...rest] = wordsOf(line);
  if (name === undefined) return;
  const command = choose('command', name, COMMANDS);
  const words = new Words(rest, command.usage);
  const action = command.parse(words, target);
  words.end();
  await action();
}

/**
 * Runs the lines of `input` in order, and prints `ok` or `error: why` for each that is not blank
 * or a comment. Resolves when the input ends.
 */
export async function serveCommands(
  input: Readable,
  print: (text: string) => void,
  run: (line: string) => Promise<void>,
): Promise<void> {
  for await (const line of createInterface({ input, crlfDelay: Infinity })) {
    const [name] = wordsOf(line);
    if (name === undefined) continue;
    try {
      await run(line);
      if (name === 'help') print(commandHelp());
      print('ok');
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      print(`error: ${error.message}`);
    }
  }
}
