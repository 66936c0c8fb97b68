/**
 * Sets the checkout up, then runs one of its TypeScript programs.
 *
 *     node scripts/run.js [--needs=GROUP] [FILE [ARGUMENT...]]
 */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { constants } from 'node:os';
import { fileURLToPath } from 'node:url';
import { installDebianPackages, NEEDS } from './setup/debian-packages.js';
import { endWithNpmShell } from './setup/follow-npm.js';
import { setUp } from './setup/index.js';
import { fail, ROOT, typeScript } from './setup/shell.js';

/** A shell's exit status for a command that a signal ended, less the signal's number. */
const SIGNALLED = 128;

endWithNpmShell('scripts/run.js');
const words = process.argv.slice(2);
const group = /^--needs=(.*)/.exec(words[0] ?? '')?.[1];
if (group !== undefined) {
  words.shift();
  const needs = NEEDS[group] ?? fail(`--needs takes ${Object.keys(NEEDS).join(', ')}`);
  // Both apt and npm mostly wait for downloads, so they run side by side.
  let npmSetUp;
  installDebianPackages(needs, () => {
    const thisFile = fileURLToPath(import.meta.url);
    npmSetUp = once(spawn(process.execPath, [thisFile], { stdio: 'inherit' }), 'exit');
  });
  await npmSetUp;
}
setUp();

if (words.length > 0) {
  // A process of its own, whose workers and forks inherit tsx.
  const [node = '', ...args] = typeScript(...words);
  const child = spawn(node, args, { cwd: ROOT, stdio: 'inherit' });
  for (const signal of /** @type {const} */ (['SIGINT', 'SIGTERM', 'SIGHUP'])) {
    process.on(signal, () => child.kill(signal));
  }
  child.on('exit', (status, signal) => {
    process.exit(signal ? SIGNALLED + constants.signals[signal] : status);
  });
}
