/** `npm run lint`, and with `--fix`, `npm run format`. Every tool runs, even after one fails. */
import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { ROOT } from '../lib/paths.ts';
import { projectFiles } from './files.ts';
import { breachesIn, projectSources } from './layers.ts';

const fromNpm = (program: string): string => join(ROOT, 'node_modules', '.bin', program);
const cFiles = projectFiles('*.c', '*.h');

const CHECKS = {
  tsc: [fromNpm('tsc')],
  eslint: [fromNpm('eslint'), '--max-warnings=0'],
  prettier: [fromNpm('prettier'), '--check', '--log-level=warn', '.'],
  'clang-format': [fromNpm('clang-format'), '--dry-run', '--Werror', ...cFiles],
  shellcheck: ['shellcheck', ...projectFiles('*.sh', '.ci/run')],
};

const FIXES = {
  prettier: [fromNpm('prettier'), '--write', '--log-level=warn', '.'],
  'clang-format': [fromNpm('clang-format'), '-i', ...cFiles],
};

function report(name: string, failure: string | undefined): void {
  console.log(`${name}: ${failure ?? 'ok'}`);
  if (failure) process.exitCode = 1;
}

function runAll(tools: Record<string, string[]>): void {
  for (const [name, [program = '', ...args]] of Object.entries(tools)) {
    const { status, error } = spawnSync(program, args, { cwd: ROOT, stdio: 'inherit' });
    report(name, status === 0 ? undefined : (error?.message ?? 'FAILED'));
  }
}

function checkLayers(): void {
  const breaches = breachesIn(projectSources());
  for (const breach of breaches) console.error(breach);
  report('layers', breaches.length > 0 ? 'FAILED' : undefined);
}

if (process.argv.includes('--fix')) {
  runAll(FIXES);
} else {
  checkLayers();
  runAll(CHECKS);
}
