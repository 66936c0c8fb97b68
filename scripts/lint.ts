/** `npm run lint`, and with `--fix`, `npm run format`. Every tool runs, even after one fails. */
import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { ROOT } from '../lib/paths.ts';
import { projectFiles } from './files.ts';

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

const tools = process.argv.includes('--fix') ? FIXES : CHECKS;
for (const [name, [program = '', ...args]] of Object.entries(tools)) {
  const { status, error } = spawnSync(program, args, { cwd: ROOT, stdio: 'inherit' });
  console.log(`${name}: ${status === 0 ? 'ok' : (error?.message ?? 'FAILED')}`);
  if (status !== 0) process.exitCode = 1;
}
