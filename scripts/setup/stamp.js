/** Skips a build whose sources and outputs are as it left them. */
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { ROOT } from './shell.js';

/**
 * @param {string} path a file or a folder, which may be absent
 * @returns {string[]} the name, size and time of each file
 */
function describe(path) {
  const stats = statSync(path, { throwIfNoEntry: false });
  if (!stats) return [];
  if (!stats.isDirectory()) return [`${path} ${stats.size} ${stats.mtimeMs}`];
  return readdirSync(path).flatMap((name) => describe(join(path, name)));
}

/**
 * @param {readonly string[]} paths
 * @returns {string}
 */
function fingerprint(paths) {
  const files = paths.flatMap((path) => describe(join(ROOT, path)));
  return createHash('sha256').update(files.join('\n')).digest('hex');
}

/**
 * @param {{ name: string, sources: readonly string[], outputs: readonly string[] }} target
 * @param {() => void} build
 * @returns {void}
 */
export function buildIfStale({ name, sources, outputs }, build) {
  const stamp = join(ROOT, 'build', `${name}.stamp`);
  // Taken first, so that a file saved during the build is seen the next time.
  const ofSources = fingerprint(sources);
  const state = () => `${ofSources} ${fingerprint(outputs)}`;
  if (existsSync(stamp) && readFileSync(stamp, 'utf8') === state()) return;
  build();
  mkdirSync(dirname(stamp), { recursive: true });
  writeFileSync(stamp, state());
}
