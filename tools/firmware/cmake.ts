/** Runs CMake in a build folder that is kept. */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { UserError } from '../../lib/user-error.ts';
import type { Progress } from './progress.ts';

const REPORTED_LINES = 40;
/** As Ninja and Make print it. */
const STEP = /^\[ *(\d+)(?:\/(\d+)|%)\]/;
const PERCENT = 100;

export interface CmakeBuild {
  /** What an error calls it. */
  readonly title: string;
  readonly sourceFolder: string;
  readonly buildFolder: string;
  readonly generator: string;
  readonly variables: Readonly<Record<string, string>>;
  /** Of the sources. With another one CMake configures again, and so finds files that are new. */
  readonly revision?: string;
  readonly target: string;
  readonly progress?: Progress;
}

/** Returns what it printed besides its progress. */
async function cmake(title: string, args: string[], progress?: Progress): Promise<string[]> {
  const child = spawn('cmake', args, { stdio: ['ignore', 'pipe', 'pipe'] });
  const messages: string[] = [];
  for (const input of [child.stdout, child.stderr]) {
    createInterface({ input }).on('line', (line) => {
      const step = STEP.exec(line);
      if (step) progress?.(Number(step[1]) / Number(step[2] ?? PERCENT));
      // Ninja repeats a failed command, which runs to several screens.
      else if (!/ -mcpu=|^FAILED:|^ninja:/.test(line)) messages.push(line);
    });
  }
  const [status] = await once(child, 'close');
  if (status === 0) return messages;
  throw new UserError(`${title} did not build:\n${messages.slice(-REPORTED_LINES).join('\n')}`);
}

/** Configuring takes a second, so it is done only when the arguments or the revision have changed. */
async function configure(build: CmakeBuild): Promise<void> {
  const { title, sourceFolder, buildFolder, generator, variables } = build;
  const definitions = Object.entries(variables).map(([name, value]) => `-D${name}=${value}`);
  const args = ['-S', sourceFolder, '-G', generator, ...definitions];
  const stamp = join(buildFolder, 'dot3-arguments');
  const wanted = JSON.stringify([args, build.revision]);
  if (existsSync(stamp) && readFileSync(stamp, 'utf8') === wanted) return;
  rmSync(stamp, { force: true });
  await cmake(title, ['-B', buildFolder, ...args]);
  writeFileSync(stamp, wanted);
}

/** Returns the compilers' messages. The caller holds the folder's lock. */
export async function runCmake(build: CmakeBuild): Promise<string[]> {
  await configure(build);
  const jobs = String(availableParallelism());
  const args = ['--build', build.buildFolder, '--target', build.target, '--parallel', jobs];
  return cmake(build.title, args, build.progress);
}
