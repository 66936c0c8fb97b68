import type { Command } from 'commander';
import { isLinkLocal, withPort } from '../../lib/addresses.ts';
import { UserError } from '../../lib/user-error.ts';
import type { FoundBoard } from '../discover/answers.ts';
import { searchForBoards } from '../discover/search.ts';
import { numberFrom } from '../manager/options.ts';
import { SNMP_PORT } from '../manager/target.ts';

interface DiscoverOptions {
  readonly timeout: number;
  readonly interface?: string;
  readonly json?: boolean;
}

const SECONDS = { usual: 2, least: 0.01, most: 600 };
const MILLISECONDS_PER_SECOND = 1000;

export function register(program: Command): void {
  program
    .command('discover')
    .description('list the boards on the local network that have mDNS switched on')
    .option(
      '-t, --timeout <seconds>',
      'how long to wait for answers',
      numberFrom(SECONDS.least, SECONDS.most),
      SECONDS.usual,
    )
    .option('-i, --interface <name>', "ask on this one of the machine's interfaces only")
    .option('--json', 'print a list as JSON, which may be empty')
    .addHelpText('after', '\nExample:\n  dot3 discover --interface eth0')
    .action(discover);
}

function table(boards: readonly FoundBoard[]): string {
  const rows = [
    ['NAME', 'ADDRESS', 'BOARD ID'],
    ...boards.map(({ name, address, port, boardId = 'unknown' }) => [
      name,
      port === SNMP_PORT ? address : withPort(address, port),
      boardId,
    ]),
  ];
  const widthOf = (column: number): number =>
    rows.reduce((widest, row) => Math.max(widest, row[column]!.length), 0);
  const widths = rows[0]!.map((_, column) => widthOf(column));
  const lines = rows.map((row) => row.map((cell, column) => cell.padEnd(widths[column]!)));
  return lines.map((cells) => cells.join('  ').trimEnd()).join('\n');
}

function leaseNote(boards: readonly FoundBoard[]): string[] {
  if (!boards.some(({ address }) => isLinkLocal(address))) return [];
  return [
    `A board in 169.254.0.0/16 has got no DHCP lease, and dot3 status tells more.
If that gets no answer, give this machine a route to it. On Linux:
  sudo ip route add 169.254.0.0/16 dev INTERFACE`,
  ];
}

async function discover(options: DiscoverOptions): Promise<void> {
  const boards = await searchForBoards(
    options.timeout * MILLISECONDS_PER_SECOND,
    options.interface,
  );
  if (options.json) return console.log(JSON.stringify(boards, undefined, 2));
  if (boards.length > 0) return console.log([table(boards), ...leaseNote(boards)].join('\n\n'));
  throw new UserError(
    'no board answered. A board needs "mdns": true in its configuration and must be on this network, and a firewall must let answers from UDP port 5353 in',
  );
}
