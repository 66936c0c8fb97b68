/** Where downloads and compiled objects go. All of it is safe to delete. */
import { createHash } from 'node:crypto';
import { mkdirSync } from 'node:fs';
import { homedir } from 'node:os';
import { join, resolve } from 'node:path';
import { IS_CHECKOUT, ROOT } from './paths.ts';

const DIGEST_CHARACTERS = 16;

/** A short name for these contents. */
export function digest(parts: readonly (string | Uint8Array)[]): string {
  const hash = createHash('sha256');
  for (const part of parts) hash.update(part).update('\0');
  return hash.digest('hex').slice(0, DIGEST_CHARACTERS);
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
