/**
 * `npm test [-- PATH...]`: the core's as-pect tests and every *.test.ts, or those under PATH.
 * `npm run test:quick` runs those of tests/quick.ts.
 */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { projectFiles } from './files.ts';
import { fail } from './setup/shell.js';
import { buildShared } from './tests/build-shared.ts';
import { compileTests, RUNNER } from './tests/compile.ts';
import { compiledPath } from './tests/compiled-path.ts';
import { candidateFiles, describeOmissions, isQuick } from './tests/quick.ts';

const TEST = /\.(test|spec)\.ts$/;
/** These start first, so that no core is idle while the last long file ends. */
const LONG = ['test/package/', 'test/push/', 'test/firmware/', 'test/fuzz/', 'test/network/'];

async function runTests(
  files: readonly string[],
  settings: NodeJS.ProcessEnv = {},
): Promise<number> {
  const nodeTests = files.filter((file) => file.endsWith('.test.ts'));
  const folder = await compileTests(nodeTests).catch(({ message }: Error) => fail(message));
  const long = LONG.flatMap((path) => files.filter((file) => file.startsWith(path)));
  const longFirst = new Set([...long, ...files]);
  const args = ['--enable-source-maps', compiledPath(folder, RUNNER), ...longFirst];
  const env = { ...process.env, ...settings, DOT3_COMPILED_TESTS: folder };
  const runner = spawn(process.execPath, args, { env, stdio: 'inherit' });
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP'] as const) {
    process.on(signal, () => runner.kill(signal));
  }
  const [status] = (await once(runner, 'exit')) as [number | null];
  return status ?? 1;
}

function runQuickTests(): Promise<number> {
  const files = candidateFiles().filter((file) => TEST.test(file));
  const omissions = describeOmissions(files.filter((file) => !isQuick(file)));
  return runTests(files.filter(isQuick), { DOT3_QUICK_TESTS: omissions });
}

async function runTestsUnder(paths: readonly string[]): Promise<number> {
  const unknown = paths.find((path) => !projectFiles(path).some((file) => TEST.test(file)));
  if (unknown !== undefined) fail(`${unknown} holds no test`);
  if (paths.length === 0) await buildShared();
  return runTests(projectFiles(...paths).filter((file) => TEST.test(file)));
}

const words = process.argv.slice(2);
if (words[0] === '--quick' && words.length > 1) fail('test:quick takes no paths; npm test does');
process.exitCode = await (words[0] === '--quick' ? runQuickTests() : runTestsUnder(words));
