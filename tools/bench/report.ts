/** The results as Markdown tables, with each target beside its figure. */
import { Timing } from '../../host/abi/core.ts';
import { MISS_CYCLES } from '../emulator/rp2040/flash-cache.ts';
import type { FirmwareEngine } from '../firmware/boards.ts';
import type { ApplicationCosts } from './application.ts';
import { ENGINES, type Figures, type Results } from './measure.ts';
import { CYCLES_PER_MICROSECOND } from './meter.ts';

type Targets = Partial<Record<FirmwareEngine, Record<string, number>>>;

/** dot3's cycles over lwIP's. */
const WARM_TARGETS: Targets = {
  wasm3: { get: 0.7, get10: 0.85, bulk20: 0.52 },
  aot: { get: 0.2, get10: 0.2, bulk20: 0.12 },
};
const NO_MISS_TARGETS: Targets = {
  wasm3: { get: 1.2, get10: 1, bulk20: 0.57, set: 1.9 },
  aot: { get: 0.4, get10: 0.3, bulk20: 0.15 },
};
const MOST_TICK_PERCENT = 1;
const MOST_V3_MILLISECONDS = 10;
const MOST_GROWTH = 1.5;
const CYCLES_PER_MILLISECOND = 1000 * CYCLES_PER_MICROSECOND;
const PROFILE_LINES = 8;

function table(rows: readonly (readonly string[])[]): string {
  const [head = [], ...body] = rows;
  const widths = head.map((_, column) => Math.max(...rows.map((row) => row[column]?.length ?? 0)));
  const pad = (cell: string, column: number): string =>
    column === 0 ? cell.padEnd(widths[0] ?? 0) : cell.padStart(widths[column] ?? 0);
  const rule = widths.map((width, column) => '-'.repeat(width - 1) + (column === 0 ? '-' : ':'));
  return [head, rule, ...body].map((row) => `| ${row.map(pad).join(' | ')} |`).join('\n');
}

function whole(value: number | undefined): string {
  return value?.toLocaleString('en-US') ?? '';
}

function against(value: number, target: number | undefined): string {
  if (target === undefined) return value.toFixed(2);
  return `${value.toFixed(2)} (${value <= target ? 'target' : 'MISSES'} ${target})`;
}

function cycleTable(title: string, cycles: Figures, targets: Targets = {}): string {
  const rows = Object.entries(cycles).map(([workload, counts]) => {
    const ratios = ENGINES.map((engine) =>
      counts.lwip ? against((counts[engine] ?? 0) / counts.lwip, targets[engine]?.[workload]) : '',
    );
    return [workload, ...[counts.lwip, counts.wasm3, counts.aot].map(whole), ...ratios];
  });
  return table([[title, 'lwIP', 'wasm3', 'AOT', 'wasm3 / lwIP', 'AOT / lwIP'], ...rows]);
}

function byteTable(bytes: Figures): string {
  const rows = Object.entries(bytes).map(([what, { lwip, wasm3, aot }]) => [
    what,
    ...[lwip, wasm3, aot].map(whole),
  ]);
  return table([['Bytes', 'lwIP', 'wasm3', 'AOT'], ...rows]);
}

function limitTable({ cached, scaling }: Results): string {
  const row = (title: string, cell: (engine: FirmwareEngine) => string): string[] => [
    title,
    ...ENGINES.map(cell),
  ];
  const milliseconds = (workload: string, engine: FirmwareEngine): number =>
    (cached[workload]?.[engine] ?? NaN) / CYCLES_PER_MILLISECOND;
  const tickPercent = (engine: FirmwareEngine): number => {
    const dearest = Math.max(
      milliseconds('tickW5500', engine),
      milliseconds('tickEnc28j60', engine),
    );
    return (100 * dearest) / Timing.tickMilliseconds;
  };
  const growth = (what: 'ports' | 'objects' | 'objectsSearched') => (engine: FirmwareEngine) =>
    against(scaling[engine]?.[what] ?? NaN, MOST_GROWTH);
  const bulkRows = Object.keys(scaling.wasm3?.bulk ?? {}).map((size) =>
    row(`GetBulk of ${size} varbinds, cycles`, (engine) =>
      whole(scaling[engine]?.bulk[Number(size)]),
    ),
  );
  return table([
    ['At 125 MHz, warm', 'wasm3', 'AOT'],
    row('Idle tick, % of the core', (engine) => against(tickPercent(engine), MOST_TICK_PERCENT)),
    row('v3 authPriv Get, ms', (engine) =>
      against(milliseconds('v3get', engine), MOST_V3_MILLISECONDS),
    ),
    row('Boot, ms', (engine) => milliseconds('boot', engine).toFixed(0)),
    row('Get, 10 times the ports', growth('ports')),
    row('Get, 10 times the objects', growth('objects')),
    row('Search, 10 times the objects', growth('objectsSearched')),
    ...bulkRows,
  ]);
}

function applicationTable({ application }: Results): string {
  const row = (title: string, cell: (costs: ApplicationCosts) => string): string[] => [
    title,
    ...ENGINES.map((engine) => (application[engine] ? cell(application[engine]) : '')),
  ];
  return table([
    ["An application's objects, warm", 'wasm3', 'AOT'],
    row('Get, cycles', ({ get }) => whole(get)),
    row('GetBulk of 20 cells, cycles', ({ bulk }) => whole(bulk)),
    row('The same, 10 times the rows', (costs) =>
      against(costs.bulkOfManyRows / costs.bulk, MOST_GROWTH),
    ),
    row('An endless loop, ms', ({ endless }) => (endless / CYCLES_PER_MILLISECOND).toFixed(0)),
  ]);
}

export function report(results: Results): string {
  const parts = [
    `${results.compiler}; the walk has ${results.instancesWalked} instances; a miss costs ${MISS_CYCLES} cycles`,
    cycleTable('Cycles, warm', results.cached, WARM_TARGETS),
    cycleTable('Cycles, no misses', results.cycles, NO_MISS_TARGETS),
    cycleTable('Cycles, cold', results.cold),
    limitTable(results),
    applicationTable(results),
    byteTable({ ...results.bytes, 'all RAM, largest configuration': results.ram }),
  ];
  if (results.requestsPerSecond) {
    const rows = Object.entries(results.requestsPerSecond).map(([name, rate]) => [
      name,
      whole(rate),
    ]);
    parts.push(table([['On loopback', 'Requests a second'], ...rows]));
  }
  return parts.join('\n\n');
}

export function profileReport({ profiles }: Results): string {
  const tables = Object.entries(profiles).map(([title, functions]) => {
    const rows = functions.slice(0, PROFILE_LINES).map(([name, cycles]) => [name, whole(cycles)]);
    return table([[title, 'Cycles'], ...rows]);
  });
  return tables.join('\n\n');
}
