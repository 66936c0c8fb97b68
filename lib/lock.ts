/** A lock between processes, which a process that dies does not keep. */
import { linkSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { threadId } from 'node:worker_threads';

export type Unlock = () => void;

const RETRY_MILLISECONDS = 100;

export function errorCode(error: unknown): string | undefined {
  return (error as NodeJS.ErrnoException | undefined)?.code;
}

/** In /proc/PID/stat, counted from the field after the command's name. */
const StatField = { state: 0, startTime: 19 } as const;
/** It has ended, and waits for a parent that may never collect it. */
const DEAD_STATES = ['Z', 'X'];

function statField(pid: number, field: number): string | undefined {
  try {
    const status = readFileSync(`/proc/${pid}/stat`, 'utf8');
    return status.slice(status.lastIndexOf(')') + 2).split(' ')[field];
  } catch {
    return undefined;
  }
}

/** The process ID and, where /proc tells it, the start time, since IDs are used again. */
function identify(pid: number): string {
  const startTime = statField(pid, StatField.startTime);
  return startTime === undefined ? `${pid}` : `${pid} ${startTime}`;
}

function isRunning(identity: string): boolean {
  const pid = Number.parseInt(identity, 10);
  if (!(pid > 0)) return false;
  try {
    process.kill(pid, 0);
  } catch (error) {
    if (errorCode(error) !== 'EPERM') return false;
  }
  if (DEAD_STATES.includes(statField(pid, StatField.state) ?? '')) return false;
  const current = identify(pid);
  return current === identity || current === `${pid}`;
}

function holderOf(path: string): string | undefined {
  try {
    return readFileSync(path, 'utf8');
  } catch (error) {
    if (errorCode(error) === 'ENOENT') return undefined;
    throw error;
  }
}

/** Linking makes the file appear whole, or fails because it exists. */
function create(path: string): boolean {
  const draft = `${path}.${process.pid}.${threadId}`;
  writeFileSync(draft, identify(process.pid));
  try {
    linkSync(draft, path);
    return true;
  } catch (error) {
    if (errorCode(error) === 'EEXIST') return false;
    throw error;
  } finally {
    rmSync(draft);
  }
}

/** Takes the lock, or returns the ID of the process that holds it. */
export function tryLock(path: string): Unlock | number {
  while (!create(path)) {
    const holder = holderOf(path);
    if (holder === undefined) continue;
    if (isRunning(holder)) return Number.parseInt(holder, 10);
    // Of two that find it abandoned, the slower must not remove the faster's new lock.
    const unlock = tryLock(`${path}.takeover`);
    if (typeof unlock === 'number') return unlock;
    if (holderOf(path) === holder) rmSync(path);
    unlock();
  }
  return () => rmSync(path, { force: true });
}

/** Runs `work` while nobody else works on the folder. */
export async function withLock<Result>(
  folder: string,
  work: () => Promise<Result>,
): Promise<Result> {
  let unlock;
  while (typeof (unlock = tryLock(`${folder}.lock`)) === 'number') await sleep(RETRY_MILLISECONDS);
  try {
    return await work();
  } finally {
    unlock();
  }
}

export function withLockSync<Result>(path: string, work: () => Result): Result {
  let unlock = tryLock(path);
  while (typeof unlock === 'number') {
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, RETRY_MILLISECONDS);
    unlock = tryLock(path);
  }
  try {
    return work();
  } finally {
    unlock();
  }
}
