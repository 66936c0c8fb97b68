/** `npm run bench`. docs/performance.md describes the method. */
import { Command } from 'commander';
import { UserError } from '../../lib/user-error.ts';
import { baselineFor, recordBaseline, regressions } from './baseline.ts';
import { measure, type Results } from './measure.ts';
import { profileReport, report } from './report.ts';
import { measureThroughput } from './throughput.ts';

interface Options {
  readonly json?: boolean;
  readonly profile?: boolean;
  readonly check?: boolean;
  readonly record?: boolean;
}

function announce(step: string): void {
  console.error(`bench: ${step}`);
}

function check(results: Results): void {
  const { compiler } = results;
  const baseline = baselineFor(compiler);
  if (!baseline) return announce(`NOT CHECKED: ${compiler} has no baseline; --record writes one`);
  const found = regressions(results, baseline);
  if (found.length > 0) throw new UserError(`slower than the baseline:\n${found.join('\n')}`);
  announce('every count is within 5% of its baseline');
}

async function run(options: Options): Promise<void> {
  const results = await measure(announce);
  if (!options.check && !options.record) {
    announce('requests a second on loopback');
    results.requestsPerSecond = await measureThroughput();
  }
  const profiles = options.profile ? results.profiles : undefined;
  if (options.json) console.log(JSON.stringify({ ...results, profiles }, null, 2));
  else console.log(profiles ? `${report(results)}\n\n${profileReport(results)}` : report(results));
  if (options.record) recordBaseline(results);
  if (options.check) check(results);
}

const program = new Command('npm run bench --')
  .description("counts Cortex-M0+ cycles for dot3 and for lwIP's SNMP agent")
  .option('--json', 'print the results as JSON')
  .option('--profile', 'also print the dearest functions of each workload')
  .option('--check', 'fail if a count is over 5% above the baseline; skips the timed part')
  .option('--record', 'make these counts the baseline for this compiler; skips the timed part');

try {
  await run(program.parse().opts<Options>());
} catch (error) {
  if (!(error instanceof UserError)) throw error;
  announce(error.message);
  process.exitCode = 1;
}
