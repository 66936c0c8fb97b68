/** Child processes for tests: one that runs to its end, and one that stays and is watched. */
import assert from 'node:assert/strict';
import { spawn, type ChildProcessWithoutNullStreams } from 'node:child_process';
import { EventEmitter, once } from 'node:events';
import { createInterface } from 'node:readline';
import { text } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import { ROOT } from '../../lib/paths.ts';
import { type Outcome, runOnThread } from './command-threads.ts';
import { commandLineOf } from './compiled.ts';

export type { Outcome };

async function finish(child: ChildProcessWithoutNullStreams): Promise<Outcome> {
  child.stdin.end();
  const [stdout, stderr, [status]] = await Promise.all([
    text(child.stdout),
    text(child.stderr),
    once(child, 'close'),
  ]);
  return { status, stdout, stderr };
}

/** Rejects only if the program cannot be started. */
export function run(command: string, args: readonly string[], env = process.env): Promise<Outcome> {
  return finish(spawn(command, args, { env }));
}

/** Returns the standard output of a program that must have succeeded. */
export function outputOf({ status, stdout, stderr }: Outcome): string {
  assert.equal(status, 0, stdout + stderr);
  return stdout;
}

/** The command line of a `dot3` from the sources. */
export const DOT3 = commandLineOf('tools/cli/main.ts');

/** `env` adds to the test's own environment. */
export function spawnDot3(args: readonly string[], env: NodeJS.ProcessEnv = {}) {
  const [node, ...words] = [...DOT3, ...args];
  return spawn(node, words, { cwd: ROOT, env: { ...process.env, ...env } });
}

/** Runs a command in this process, or in a new one if it is to have another environment. */
export function runDot3(args: readonly string[], env: NodeJS.ProcessEnv = {}): Promise<Outcome> {
  return Object.keys(env).length === 0 ? runOnThread(args) : finish(spawnDot3(args, env));
}

export interface Watched {
  /** Standard output and standard error so far. */
  readonly lines: readonly string[];
  /** The first matching line from `lines[from]` on, past or to come. */
  waitForLine(matches: RegExp | ((line: string) => boolean), from?: number): Promise<string>;
  type(line: string): void;
  stop(): Promise<void>;
}

/** Long enough for a first run that builds the addon on a busy machine. */
const PATIENCE_MILLISECONDS = 120_000;

export function startProcess(child: ChildProcessWithoutNullStreams): Watched {
  const lines: string[] = [];
  const changes = new EventEmitter().setMaxListeners(0);
  let ended = false;
  for (const input of [child.stdout, child.stderr]) {
    createInterface({ input }).on('line', (line) => {
      lines.push(line);
      changes.emit('change');
    });
  }
  const kill = () => child.kill();
  process.on('exit', kill);
  child.on('error', (error) => lines.push(error.message));
  child.on('close', () => {
    ended = true;
    process.off('exit', kill);
    changes.emit('change');
  });

  return {
    lines,
    async waitForLine(matches, from = 0) {
      const test = matches instanceof RegExp ? (line: string) => matches.test(line) : matches;
      const signal = AbortSignal.timeout(PATIENCE_MILLISECONDS);
      for (;;) {
        const found = lines.slice(from).find(test);
        if (found !== undefined) return found;
        if (ended || signal.aborted) {
          throw new Error(`${child.spawnfile} never printed ${matches}:\n${lines.join('\n')}`);
        }
        await once(changes, 'change', { signal }).catch(() => undefined);
      }
    },
    type: (line) => void child.stdin.write(`${line}\n`),
    async stop() {
      kill();
      while (!ended) await once(changes, 'change');
    },
  };
}

const RETRY_MILLISECONDS = 250;

/** Repeats a check of another program until it passes, and throws its last failure if it never does. */
export async function eventually<T>(check: () => Promise<T>): Promise<T> {
  const deadline = performance.now() + PATIENCE_MILLISECONDS;
  for (;;) {
    try {
      return await check();
    } catch (error) {
      if (performance.now() > deadline) throw error;
      await sleep(RETRY_MILLISECONDS);
    }
  }
}
