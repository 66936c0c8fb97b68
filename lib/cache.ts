import { mkdirSync } from 'node:fs';
import { homedir } from 'node:os';
import { dirname, join, resolve, sep } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { tryLock } from './lock.ts';
import { ROOT } from './paths.ts';

const LOCK_RETRY_MILLISECONDS = 200;

/** Where downloads and compiled objects go. An installed package may be read-only. */
export function cacheFolder(): string {
  if (process.env.DOT3_CACHE) return resolve(process.env.DOT3_CACHE);
  if (!ROOT.split(sep).includes('node_modules')) return join(ROOT, '.cache');
  return join(process.env.XDG_CACHE_HOME || join(homedir(), '.cache'), 'dot3');
}

/** Runs `work` while nobody else works on `path`. */
export async function withLock<T>(path: string, work: () => Promise<T>): Promise<T> {
  mkdirSync(dirname(path), { recursive: true });
  let unlock;
  while (typeof (unlock = tryLock(`${path}.lock`)) === 'number') {
    await sleep(LOCK_RETRY_MILLISECONDS);
  }
  try {
    return await work();
  } finally {
    unlock();
  }
}
