import { spawnSync } from 'node:child_process';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const ROOT = join(dirname(fileURLToPath(import.meta.url)), '..', '..');

/**
 * @param {string} message
 * @returns {never}
 */
export function fail(message) {
  console.error(`dot3: ${message}`);
  process.exit(1);
}

/**
 * Runs one step of the set-up. Standard input and output belong to the command that follows the
 * set-up, so the step reads nothing and writes only to standard error.
 * @param {string} what completes "could not ..."
 * @param {readonly string[]} commandLine
 * @returns {void}
 */
export function runStep(what, [program = '', ...args]) {
  const { error, status } = spawnSync(program, args, {
    cwd: ROOT,
    stdio: ['ignore', process.stderr.fd, process.stderr.fd],
  });
  if (status !== 0) fail(`could not ${what}${error ? `: ${error.message}` : ''}`);
}

/**
 * The command line that runs one of the project's TypeScript files, from ROOT.
 * @param {string[]} fileAndArguments
 * @returns {string[]}
 */
export function typeScript(...fileAndArguments) {
  return [process.execPath, '--import', 'tsx', ...fileAndArguments];
}
