import { lookup } from 'node:dns/promises';
import { isIPv6 } from 'node:net';
import type { Command } from 'commander';
import { BOARD_NAMES, type BoardName, DEFAULT_BOARD } from '../../sim/boards.ts';
import { commandHelp, serveCommands } from '../../sim/commands/index.ts';
import { Words } from '../../sim/commands/words.ts';
import { LOOPBACK } from '../../lib/networks.ts';
import type { EngineName } from '../../sim/agent/types.ts';
import { UserError } from '../../lib/user-error.ts';
import { OBJECT_COMMANDS } from '../api/board.ts';
import { type Fleet, MOST_BOARDS, startFleet } from '../api/live-board.ts';
import { DEFAULT_ENGINE, ENGINES } from '../api/options.ts';
import { ConfigLimit } from '../config/schema.ts';
import { banner } from './sim-banner.ts';

const DEFAULT_PORT = '16100';
const BOARD_USAGE = 'board N COMMAND';

interface Flags {
  readonly board: BoardName;
  readonly engine: EngineName;
  readonly address: string;
  readonly port: string;
  readonly count: string;
  readonly config?: string;
  readonly state?: string;
  readonly community?: string;
  readonly writeCommunity?: string;
  readonly trap?: string[];
}

const MORE_HELP = [
  ...Object.values(OBJECT_COMMANDS),
  { usage: BOARD_USAGE, summary: 'in a fleet, run the command on one board instead of all' },
]
  .map(({ usage, summary }) => `  ${usage}\n      ${summary}`)
  .join('\n');

const EXAMPLES = `
Examples:
  dot3 sim
  dot3 sim --board w5500-evb-pico --write-community private --trap 127.0.0.1:1620
  dot3 sim --board reference --count 500

Commands on standard input, where P is a port by its ifIndex:
${commandHelp()}
${MORE_HELP}`;

export function register(program: Command): void {
  const collect = (value: string, earlier: string[] = []): string[] => [...earlier, value];
  program
    .command('sim')
    .description('run simulated boards that answer SNMP on UDP')
    .option('--board <name>', BOARD_NAMES.join(', '), DEFAULT_BOARD)
    .option('--engine <name>', Object.keys(ENGINES).join(', '), DEFAULT_ENGINE)
    .option('--address <address>', 'where to listen; 0.0.0.0 or :: for every address', LOOPBACK)
    .option('--port <number>', 'the UDP port; 0 takes a free one', DEFAULT_PORT)
    .option('--count <number>', 'how many boards, on consecutive ports', '1')
    .option('--config <file>', 'a configuration, as for a real board')
    .option('--state <folder>', 'keep stored values, the engine ID and pushes from run to run')
    .option('--community <name>', 'may read (default: "public", unless --config gives access)')
    .option('--write-community <name>', 'may read and write')
    .option('--trap <host:port>', 'send v2c traps there; may be repeated', collect)
    .addHelpText('after', EXAMPLES)
    .action(simulate);
}

function wholeNumber(what: string, word: string, least: number, most: number): number {
  return new Words([word], what).integer(what, least, most);
}

async function resolveHost(host: string): Promise<string> {
  if (isIPv6(host)) return host;
  try {
    return (await lookup(host, { family: 4 })).address;
  } catch {
    throw new UserError(`cannot find the host ${JSON.stringify(host)}: give its address`);
  }
}

async function trapTarget(text: string): Promise<{ address: string; port?: number }> {
  if (isIPv6(text)) return { address: text };
  const [, plain, bracketed, port] = /^(?:([^:[]+)|\[(.+)\])(?::([^:]*))?$/.exec(text) ?? [];
  const host = plain ?? bracketed;
  if (host === undefined) {
    throw new UserError(
      `--trap takes HOST:PORT, as in 127.0.0.1:162 or [::1]:162, not ${JSON.stringify(text)}`,
    );
  }
  return {
    port: port === undefined ? port : wholeNumber('port of --trap', port, 1, ConfigLimit.udpPort),
    address: await resolveHost(host),
  };
}

/** Runs a line on every board or, after `board N`, on one. */
function runOnFleet(fleet: Fleet, line: string): Promise<void> {
  if (!/^\s*board\b/i.test(line)) return fleet.command(line);
  const [, number = '', rest] = /^\s*board\s+(\S+)\s+(\S.*)$/i.exec(line) ?? [];
  if (rest === undefined) throw new UserError(`usage: ${BOARD_USAGE}`);
  const board = fleet.boards[wholeNumber('board', number, 1, fleet.boards.length) - 1];
  return (board ?? fleet).command(rest);
}

async function simulate(flags: Flags): Promise<void> {
  const fleet = await startFleet({
    ...flags,
    address: flags.address === 'localhost' ? LOOPBACK : flags.address.replace(/^\[(.*)\]$/, '$1'),
    port: wholeNumber('port', flags.port, 0, ConfigLimit.udpPort),
    count: wholeNumber('count', flags.count, 1, MOST_BOARDS),
    traps: await Promise.all((flags.trap ?? []).map(trapTarget)),
  });
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) {
    process.once(signal, () => void fleet.stop().then(() => process.exit(0)));
  }
  // A script may read the banner and then close the pipe.
  process.stdout.on('error', () => undefined);
  console.log(banner(fleet, flags));
  const print = (text: string): void =>
    console.log(text === commandHelp() ? `${text}\n${MORE_HELP}` : text);
  await serveCommands(process.stdin, print, (line) => runOnFleet(fleet, line));
}
