/** Builds a Pico SDK project with the firmware's compiler and flags, in a folder that is kept. */
import { readFileSync, statSync } from 'node:fs';
import { basename, join } from 'node:path';
import { writeIfChanged } from '../../lib/files.ts';
import { lwipSources, picoSdkSources } from '../sources/index.ts';
import { withLock } from '../../lib/lock.ts';
import type { FirmwareEngine } from './boards.ts';
import { cmakeImport, cmakePath } from './cmake-import.ts';
import { workFolder } from '../../lib/cache.ts';
import { runCmake } from './cmake.ts';
import { Elf } from './elf.ts';
import { type ProcessorName, PROCESSORS } from './processors.ts';
import type { Progress } from './progress.ts';
import { findToolchain } from './toolchain.ts';

const RELEASE_FLAGS = '-O2 -DNDEBUG';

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
    const messages = await runCmake({
      title: 'the firmware',
      sourceFolder: project.folder,
      buildFolder: folder,
      generator,
      variables,
      target: project.target,
      progress: project.progress,
    });
    if (messages.some((line) => line.includes('warning:'))) project.warn?.(messages.join('\n'));
    return new Elf(readFileSync(join(folder, `${project.target}.elf`)));
  });
}
