/** What an application's objects cost on the shipping image, and how a walk grows with its rows. */
import { join } from 'node:path';
import { aotFolder } from '../../codegen/app-engine.ts';
import { writeIfChanged } from '../../lib/files.ts';
import { DEFAULT_ENTERPRISE } from '../catalogue/oid.ts';
import { openConfig } from '../config/index.ts';
import type { FirmwareEngine } from '../firmware/boards.ts';
import { workFolder } from '../../lib/cache.ts';
import { buildFirmware } from '../firmware/rp2040.ts';
import { compileApp } from '../app/compile.ts';
import { Firmware } from './firmware.ts';
import { withMisses } from './meter.ts';
import { answersIn, communityMessage, type Request } from './requests.ts';
import { BENCH_CONFIG } from './workloads.ts';

const OWN = `${DEFAULT_ENTERPRISE}.3`;
const [FEW_ROWS, MANY_ROWS] = [100, 1000];
const REPETITIONS = 20;
const SOURCE = `import { addCellRow } from 'dot3/objects';
export const level: i32 = 1;
export function getCellLevel(row: i32): i32 { return 1; }
export function getEndless(): i32 { let turns = 1; while (turns) turns += 2; return turns; }
for (let row = 1; addCellRow(row); row++);`;

/** In warm cycles. */
export interface ApplicationCosts {
  readonly get: number;
  /** A GetBulk from the middle of a table. */
  readonly bulk: number;
  readonly bulkOfManyRows: number;
  /** A Get that never returns, until it is stopped. */
  readonly endless: number;
}

async function bootWith(rows: number, engine: FirmwareEngine): Promise<Firmware> {
  const app = join(workFolder('bench-app', SOURCE), 'app.ts');
  writeIfChanged(app, SOURCE);
  const index = [{ name: 'cellNumber', type: 'integer' }];
  const columns = [{ name: 'cellLevel', type: 'integer' }];
  const objects = {
    scalars: [
      { name: 'level', oid: `${OWN}.1`, type: 'integer' },
      { name: 'endless', oid: `${OWN}.2`, type: 'integer' },
    ],
    tables: [{ name: 'cellTable', oid: `${OWN}.3`, rows, index, columns }],
  };
  const config = { ...BENCH_CONFIG, app, objects };
  const appImage = (await compileApp(openConfig(config)))?.image ?? new Uint8Array();
  const appFolder = engine === 'aot' ? aotFolder(appImage) : undefined;
  const elf = await buildFirmware({ board: 'w5500-evb-pico', engine, appFolder });
  return Firmware.boot(elf, { config, appImage });
}

function warmCycles(firmware: Firmware, request: Request): number {
  firmware.ask(communityMessage(request));
  const { reply, cost } = firmware.ask(communityMessage(request));
  const ones = answersIn(reply).filter(({ value }) => value === 1);
  if (ones.length !== (request.repetitions ?? 1)) throw new Error('the application is not served');
  return withMisses(cost.cycles, cost.misses);
}

function bulkCycles(firmware: Firmware, rows: number): number {
  const middle = `${OWN}.3.1.2.${rows / 2}`;
  return warmCycles(firmware, { type: 'getBulk', oids: [middle], repetitions: REPETITIONS });
}

export async function measureApplication(engine: FirmwareEngine): Promise<ApplicationCosts> {
  const firmware = await bootWith(FEW_ROWS, engine);
  const get = warmCycles(firmware, { type: 'get', oids: [`${OWN}.1.0`] });
  const bulk = bulkCycles(firmware, FEW_ROWS);
  const { cost } = firmware.ask(communityMessage({ type: 'get', oids: [`${OWN}.2.0`] }));
  return {
    get,
    bulk,
    bulkOfManyRows: bulkCycles(await bootWith(MANY_ROWS, engine), MANY_ROWS),
    endless: withMisses(cost.cycles, cost.misses),
  };
}
