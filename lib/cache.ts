/** Where downloads and compiled objects go. All of it is safe to delete. */
import { createHash } from 'node:crypto';
import { mkdirSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { homedir } from 'node:os';
import { join, relative, resolve } from 'node:path';
import { IS_CHECKOUT, ROOT } from './paths.ts';

const DIGEST_CHARACTERS = 16;
/** What git and other builds leave among sources. */
const NO_SOURCES = ['.git', 'build', 'managed_components'];

/** A short name for these contents. */
export function digest(parts: readonly (string | Uint8Array)[]): string {
  const hash = createHash('sha256');
  for (const part of parts) hash.update(part).update('\0');
  return hash.digest('hex').slice(0, DIGEST_CHARACTERS);
}

export function filesAt(path: string): string[] {
  const stats = statSync(path, { throwIfNoEntry: false });
  if (!stats?.isDirectory()) return stats ? [path] : [];
  const names = readdirSync(path).filter((name) => !NO_SOURCES.includes(name));
  return names.sort().flatMap((name) => filesAt(join(path, name)));
}

/** Of files and folders. It is the same wherever they are. */
export function contentsDigest(paths: readonly string[]): string {
  const partsOf = (path: string): (string | Buffer)[] =>
    filesAt(path).flatMap((file) => [relative(path, file), readFileSync(file)]);
  return digest(paths.flatMap(partsOf));
}

/** An installed package may be read-only. */
function cacheRoot(): string {
  if (process.env.DOT3_CACHE) return resolve(process.env.DOT3_CACHE);
  if (IS_CHECKOUT) return join(ROOT, '.cache');
  return join(process.env.XDG_CACHE_HOME || join(homedir(), '.cache'), 'dot3');
}

/** Makes the folder if need be. Several copies of dot3 may share it. */
export function cacheFolder(...names: string[]): string {
  const folder = join(cacheRoot(), ...names);
  mkdirSync(folder, { recursive: true });
  return folder;
}

/** A folder for this copy of dot3 and these inputs alone. */
export function workFolder(name: string, ...inputs: string[]): string {
  return cacheFolder('work', `${name}-${digest([ROOT, ...inputs])}`);
}
