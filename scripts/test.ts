/**
 * `npm test [-- PATH...]`: the core's as-pect tests and every *.test.ts, or those under PATH.
 * `npm run test:slow` runs every *.slow.ts in their place.
 */
import { spawnSync } from 'node:child_process';
import { availableParallelism } from 'node:os';
import { join, relative } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { run } from 'node:test';
import { spec } from 'node:test/reporters';
import { loadAddon } from '../sim/addon/addon.ts';
import { loadAppEngine, loadEngine } from '../sim/addon/engines.ts';
import { CORE_WASM, ROOT } from '../lib/paths.ts';
import { showProgress } from '../tools/firmware/progress.ts';
import { buildFirmware } from '../tools/firmware/rp2040.ts';
import { projectFiles } from './files.ts';
import { fail } from './setup/shell.js';

/** These start first, so that no core is idle while the last long file ends. */
const LONG = /^test\/(package|firmware|fuzz|network)\//;
/** Ends a file that hangs. */
const FILE_TIMEOUT_MILLISECONDS = 10 * 60 * 1000;
const SLOWEST_SHOWN = 8;
const SPECS = 'assembly/__tests__';

/** Tests build what they need, under a lock. Built here, none of it counts against a time-out. */
async function buildShared(): Promise<void> {
  loadAddon();
  loadEngine('wasm3', CORE_WASM);
  loadEngine('aot', CORE_WASM);
  loadAppEngine('wasm3', new Uint8Array());
  for (const board of ['w5500-evb-pico', 'w5500-evb-pico2'] as const) {
    const progress = showProgress(`Compiling for ${board}`);
    await buildFirmware({ board, engine: 'wasm3', progress, warn: console.error });
  }
}

function runAsPect(): boolean {
  const program = join(ROOT, 'node_modules', '.bin', 'asp');
  const files = ['--config', `${SPECS}/as-pect.config.js`, '--as-config', `${SPECS}/asconfig.json`];
  return (
    spawnSync(program, ['--no-logo', '--summary', ...files], { stdio: 'inherit' }).status === 0
  );
}

function printSlowest(milliseconds: ReadonlyMap<string, number>): void {
  const slowest = [...milliseconds].sort(([, a], [, b]) => b - a).slice(0, SLOWEST_SHOWN);
  console.log('\nSlowest files:');
  for (const [file, time] of slowest) {
    console.log(`${(time / 1000).toFixed(0).padStart(5)} s  ${relative(ROOT, file)}`);
  }
}

/** One file a core: more would starve the tests that wait for a reply. */
async function runNodeTests(files: readonly string[]): Promise<boolean> {
  const longFirst = files.toSorted((a, b) => Number(LONG.test(b)) - Number(LONG.test(a)));
  const events = run({
    files: longFirst.map((file) => join(ROOT, file)),
    concurrency: availableParallelism(),
    timeout: FILE_TIMEOUT_MILLISECONDS,
  });
  let passed = true;
  const milliseconds = new Map<string, number>();
  events.on('test:fail', ({ todo }) => (passed &&= Boolean(todo)));
  events.on('test:pass', ({ file = '', nesting, details }) => {
    if (nesting === 0) milliseconds.set(file, (milliseconds.get(file) ?? 0) + details.duration_ms);
  });
  await pipeline(events, new spec(), process.stdout, { end: false });
  printSlowest(milliseconds);
  return passed;
}

const isSlow = process.argv[2] === '--slow';
const paths = process.argv.slice(isSlow ? 3 : 2);
const wanted = isSlow ? /\.slow\.ts$/ : /\.(test|spec)\.ts$/;
const unknown = paths.find((path) => !projectFiles(path).some((file) => wanted.test(file)));
if (unknown !== undefined) fail(`${unknown} holds no test`);

const files = projectFiles(...paths).filter((file) => wanted.test(file));
const nodeTests = files.filter((file) => !file.endsWith('.spec.ts'));
const failed = [];
if (files.some((file) => file.endsWith('.spec.ts')) && !runAsPect()) failed.push('as-pect');
if (paths.length === 0) await buildShared();
if (nodeTests.length > 0 && !(await runNodeTests(nodeTests))) failed.push('node:test');
if (failed.length > 0) {
  console.error(`\nFAILED: ${failed.join(' and ')}`);
  process.exitCode = 1;
}
