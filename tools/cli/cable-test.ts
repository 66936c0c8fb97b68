import type { Command } from 'commander';
import { UserError } from '../../lib/user-error.ts';
import {
  addConnectionOptions,
  connect,
  interfaceList,
  numberFrom,
  type ConnectionOptions,
} from '../manager/options.ts';
import {
  runCheck,
  usageErrorsAreUnknown,
  withoutBars,
  worst,
  type State,
} from '../status/nagios.ts';
import { DeviceReader } from '../status/read/device.ts';
import { listPorts } from '../status/read/names.ts';
import { isSwitchedOff, isUp, type PortReading } from '../status/reading.ts';
import { verdict } from '../status/show/render.ts';
import { terminalStyle } from '../status/show/style.ts';
import { CableTest, type CableResult } from '../status/tdr.ts';
import { HOUR } from '../status/words.ts';

interface Options extends ConnectionOptions {
  readonly interface?: string[];
  readonly wait: number;
  readonly json?: boolean;
}

interface PortResult extends CableResult {
  readonly ifIndex: number;
  readonly name?: string;
  readonly status: State;
}

const DEFAULT_WAIT_SECONDS = 30;

const FAULTS = { open: 'open circuit', short: 'short circuit', fault: 'cable fault' };

function stateOf({ cable }: CableResult): State {
  return cable === 'ok' || cable === 'unknown' ? cable : 'critical';
}

function describe({ cable, metres, uncertaintyMetres, reason }: CableResult): string {
  if (cable === 'ok') return 'no fault in the cable';
  if (cable === 'unknown') return reason ?? 'no result';
  const margin = uncertaintyMetres ? `, give or take ${uncertaintyMetres} m` : '';
  const place = metres === undefined ? '' : ` ${metres} m from the port${margin}`;
  const hint = cable === 'open' ? ': a break, or an end that is not plugged in' : '';
  return `${FAULTS[cable]}${place}${hint}`;
}

/** A test drops the link, so among several ports a working one is tested only when named. */
function defaultPorts(ports: readonly PortReading[]): readonly PortReading[] {
  if (ports.length === 1) return ports;
  const able = ports.filter(({ functions }) => functions?.includes('tdr') ?? true);
  if (able.length === 0) throw new UserError('no port of this device has TDR');
  const down = able.filter((port) => port.functions && !isUp(port) && !isSwitchedOff(port));
  if (down.length > 0) return down;
  throw new UserError(`the test drops the link, so name the port: ${listPorts(able)}`);
}

async function cableTest(target: string, words: string[], options: Options): Promise<State> {
  const client = await connect(target, options, 'write');
  const reader = new DeviceReader(client, { interfaces: words });
  const { ports, enterprise } = await reader.read().finally(() => client.close());
  const chosen = words.length > 0 ? ports : defaultPorts(ports);

  const once = client.withoutRetries();
  const results: PortResult[] = [];
  for (const { ifIndex, name, label } of chosen) {
    const test = new CableTest(once, ifIndex, enterprise, options.wait);
    const result = await test.run().catch((error: unknown): CableResult => {
      if (error instanceof UserError) return { cable: 'unknown', reason: error.message };
      throw error;
    });
    const status = stateOf(result);
    results.push({ ifIndex, name, status, ...result });
    if (options.json) continue;
    const summary = `${label}: ${describe(result)}`;
    console.log(withoutBars(verdict({ status, summary }, terminalStyle())));
  }
  once.close();

  const status = worst(results.map((result) => result.status));
  const report = { status, target: client.name, ports: results };
  if (options.json) console.log(JSON.stringify(report, undefined, 2));
  return status;
}

export function register(program: Command): void {
  const command = program
    .command('cable-test')
    .description('find the distance to a cable fault by TDR; the link drops while it runs')
    .argument('<host[:port]>', 'a dot3 board, or any device with ifTestTable')
    .argument('[ports]', 'indexes or names (default: the only port, or those without a link)')
    .option('-i, --interface <ports>', 'the same, as an option', interfaceList)
    .option(
      '--wait <seconds>',
      "how long to wait for another manager's test, and for the result",
      numberFrom(0, HOUR),
      DEFAULT_WAIT_SECONDS,
    )
    .option('--json', 'print JSON');
  usageErrorsAreUnknown(addConnectionOptions(command))
    .addHelpText(
      'after',
      `
It needs write access. Exit codes: 0 sound, 2 a fault, 3 no result or a usage error.

Example:
  dot3 cable-test 127.0.0.1:16100 5 --community private`,
    )
    .action((target: string, ports: string | undefined, options: Options) => {
      const words =
        ports === undefined ? options.interface : interfaceList(ports, options.interface);
      return runCheck(options.json, () => cableTest(target, words ?? [], options));
    });
}
