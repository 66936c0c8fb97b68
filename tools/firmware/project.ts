/** Builds a Pico SDK project with the firmware's compiler and flags, in a folder that is kept. */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { basename, join } from 'node:path';
import { createInterface } from 'node:readline';
import { UserError } from '../../host/user-error.ts';
import { writeIfChanged } from '../build/files.ts';
import { lwipSources, picoSdkSources, withLock } from '../sources/index.ts';
import type { FirmwareEngine } from './boards.ts';
import { cmakeImport, cmakePath, workFolder } from './cmake-import.ts';
import { Elf } from './elf.ts';
import { type ProcessorName, PROCESSORS } from './processors.ts';
import type { Progress } from './progress.ts';
import { findToolchain } from './toolchain.ts';

const RELEASE_FLAGS = '-O2 -DNDEBUG';
const REPORTED_LINES = 40;
/** As Ninja and Make print it. */
const STEP = /^\[ *(\d+)(?:\/(\d+)|%)\]/;
const PERCENT = 100;

export interface Project {
  /** Has a CMakeLists.txt that does `include("${DOT3_IMPORT}")` before `project()`. */
  readonly folder: string;
  /** An executable. */
  readonly target: string;
  readonly engine: FirmwareEngine;
  /** Left out: the RP2040. */
  readonly processor?: ProcessorName;
  /** CMake variables. */
  readonly variables?: Readonly<Record<string, string>>;
  readonly progress?: Progress;
  /** Gets the compiler's warnings. */
  readonly warn?: (text: string) => void;
}

/** Returns what it printed besides its progress. */
async function cmake(args: string[], progress?: Progress): Promise<string[]> {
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
  throw new UserError(`the firmware did not build:\n${messages.slice(-REPORTED_LINES).join('\n')}`);
}

/** Configuring takes a second, so it is done only when the arguments have changed. */
async function configure(folder: string, args: string[]): Promise<void> {
  const stamp = join(folder, 'dot3-arguments');
  const wanted = JSON.stringify(args);
  if (existsSync(stamp) && readFileSync(stamp, 'utf8') === wanted) return;
  rmSync(stamp, { force: true });
  await cmake(['-B', folder, ...args]);
  writeFileSync(stamp, wanted);
}

/** A processor's boards and engines share one folder, and so the objects of the SDK and of lwIP. */
export async function buildProject(project: Project): Promise<Elf> {
  const { compiler, generator } = findToolchain();
  const { sdkBoard, sdkPlatform } = PROCESSORS[project.processor ?? 'rp2040'];
  const compilerVersion = String(statSync(compiler).mtimeMs);
  const sources = [project.folder, picoSdkSources(), await lwipSources()];
  const folder = workFolder(
    `${basename(project.folder)}-${sdkPlatform}`,
    compiler,
    compilerVersion,
    generator,
    ...sources,
  );

  return withLock(folder, async () => {
    const importFile = join(folder, `dot3-${project.engine}.cmake`);
    writeIfChanged(importFile, await cmakeImport(project.engine));
    const variables = {
      CMAKE_BUILD_TYPE: 'Release',
      CMAKE_C_FLAGS_RELEASE: RELEASE_FLAGS,
      CMAKE_CXX_FLAGS_RELEASE: RELEASE_FLAGS,
      PICO_BOARD: sdkBoard,
      PICO_PLATFORM: sdkPlatform,
      PICO_NO_PICOTOOL: '1',
      DOT3_IMPORT: cmakePath(importFile),
      ...project.variables,
    };
    const definitions = Object.entries(variables).map(([name, value]) => `-D${name}=${value}`);
    await configure(folder, ['-S', project.folder, '-G', generator, ...definitions]);

    const jobs = String(availableParallelism());
    const args = ['--build', folder, '--target', project.target, '--parallel', jobs];
    const messages = await cmake(args, project.progress);
    if (messages.some((line) => line.includes('warning:'))) project.warn?.(messages.join('\n'));
    return new Elf(readFileSync(join(folder, `${project.target}.elf`)));
  });
}
