/** Runs the test files that it is given, which compile.ts has compiled, and sums them up. */
import { execFile } from 'node:child_process';
import { availableParallelism } from 'node:os';
import { join, relative } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { run } from 'node:test';
import { spec } from 'node:test/reporters';
import { stripVTControlCharacters } from 'node:util';
import { ROOT } from '../../lib/paths.ts';
import { compiledPath } from './compiled-path.ts';

/** Many tests wait for a clock or another program, and leave their core to a second. */
const FILES_FOR_EACH_CORE = 2;
/** Ends a file that hangs. */
const FILE_TIMEOUT_MILLISECONDS = 20 * 60 * 1000;
const SLOWEST_SHOWN = 8;
const SPECS = 'assembly/__tests__';

const folder = process.env.DOT3_COMPILED_TESTS ?? '';
const counts = { passed: 0, failed: 0, skipped: 0 };
const failures = new Set<string>();

/** Returns its report. */
function runAsPect(): Promise<string> {
  const program = join(ROOT, 'node_modules', '.bin', 'asp');
  const files = ['--config', `${SPECS}/as-pect.config.js`, '--as-config', `${SPECS}/asconfig.json`];
  return new Promise((resolve) => {
    execFile(program, ['--no-logo', '--summary', ...files], (error, stdout, stderr) => {
      const report = stripVTControlCharacters(stdout + stderr);
      const [, passed = 0, total = 0] = /\[Tests\]: (\d+) \/ (\d+)/.exec(report) ?? [];
      counts.passed += Number(passed);
      if (error || passed === 0) {
        counts.failed += Math.max(Number(total) - Number(passed), 1);
        failures.add(SPECS);
      }
      resolve(report);
    });
  });
}

function sourceOf(file = ''): string {
  const isCompiled = file.startsWith(folder);
  return isCompiled ? relative(folder, file).replace(/\.js$/, '.ts') : relative(ROOT, file);
}

function printSlowest(milliseconds: ReadonlyMap<string, number>): void {
  const slowest = [...milliseconds].sort(([, a], [, b]) => b - a).slice(0, SLOWEST_SHOWN);
  console.log('\nSlowest files:');
  for (const [file, time] of slowest) {
    console.log(`${(time / 1000).toFixed(0).padStart(5)} s  ${file}`);
  }
}

async function runNodeTests(files: readonly string[]): Promise<void> {
  const events = run({
    files: files.map((file) => compiledPath(folder, file)),
    concurrency: FILES_FOR_EACH_CORE * availableParallelism(),
    timeout: FILE_TIMEOUT_MILLISECONDS,
  });
  const milliseconds = new Map<string, number>();
  events.on('test:pass', ({ file, nesting, details, skip }) => {
    if (skip) counts.skipped++;
    else if (details.type !== 'suite') counts.passed++;
    const name = sourceOf(file);
    if (nesting === 0) milliseconds.set(name, (milliseconds.get(name) ?? 0) + details.duration_ms);
  });
  events.on('test:fail', ({ file, name, details }) => {
    // A suite fails with its tests, or else in a hook of its own.
    if (Reflect.get(details.error, 'failureType') === 'subtestsFailed') return;
    counts.failed++;
    failures.add(`${sourceOf(file)}: ${name}`);
  });
  await pipeline(events, new spec(), process.stdout, { end: false });
  printSlowest(milliseconds);
}

const files = process.argv.slice(2);
const nodeTests = files.filter((file) => file.endsWith('.test.ts'));
const asPect = nodeTests.length < files.length ? runAsPect() : undefined;
if (nodeTests.length > 0) await runNodeTests(nodeTests);
if (asPect) console.log(await asPect);

console.log();
if (process.env.DOT3_QUICK_TESTS) console.log(`${process.env.DOT3_QUICK_TESTS}\n`);
for (const failure of failures) console.log(`FAILED ${failure}`);
console.log(`${counts.passed} passed, ${counts.failed} failed, ${counts.skipped} skipped`);
process.exitCode = counts.failed > 0 ? 1 : 0;
