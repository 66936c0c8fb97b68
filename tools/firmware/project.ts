/** Builds a Pico SDK project with the firmware's compiler and flags, and keeps what it has built. */
import { existsSync, readdirSync, readFileSync, rmSync, statSync } from 'node:fs';
import { basename, join, relative } from 'node:path';
import { writeIfChanged } from '../../lib/files.ts';
import { MANIFEST, ROOT, wasm3Sources } from '../../lib/paths.ts';
import { lwipSources, mbedtlsSources, picoSdkSources } from '../sources/index.ts';
import { withLock } from '../../lib/lock.ts';
import type { FirmwareEngine } from './boards.ts';
import { cmakeImport, cmakePath } from './cmake-import.ts';
import { cacheFolder, contentsDigest, digest, workFolder } from '../../lib/cache.ts';
import { inputsDigest } from './build-inputs.ts';
import { type CmakeBuild, runCmake } from './cmake.ts';
import { Elf } from './elf.ts';
import { type ProcessorName, PROCESSORS } from './processors.ts';
import type { Progress } from './progress.ts';
import { findToolchain, type Toolchain } from './toolchain.ts';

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
  /** The files and folders outside dot3 that the variables name. */
  readonly inputs?: readonly string[];
  /** It has the user's C, of which only the compiler knows what it includes. */
  readonly hasUnknownInputs?: boolean;
  readonly progress?: Progress;
  /** Gets the compiler's warnings. */
  readonly warn?: (text: string) => void;
}

interface Built {
  readonly elf: Buffer;
  /** Empty if the compiler had none. */
  readonly warnings: string;
}

/** A processor's boards and engines share one folder, and so the objects of the SDK and of lwIP. */
async function buildFolder(project: Project, { compiler, generator }: Toolchain): Promise<string> {
  const { sdkPlatform } = PROCESSORS[project.processor ?? 'rp2040'];
  const compilerVersion = String(statSync(compiler).mtimeMs);
  const sources = [project.folder, picoSdkSources(), await lwipSources()];
  const name = `${basename(project.folder)}-${sdkPlatform}`;
  return workFolder(name, compiler, compilerVersion, generator, ...sources);
}

async function compile(
  project: Project,
  build: Pick<CmakeBuild, 'buildFolder' | 'generator' | 'revision'>,
): Promise<Built> {
  const { sdkBoard, sdkPlatform } = PROCESSORS[project.processor ?? 'rp2040'];
  const importFile = join(build.buildFolder, `dot3-${project.engine}.cmake`);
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
    ...build,
    title: 'the firmware',
    sourceFolder: project.folder,
    variables,
    target: project.target,
    progress: project.progress,
  });
  return {
    elf: readFileSync(join(build.buildFolder, `${project.target}.elf`)),
    warnings: messages.some((line) => line.includes('warning:')) ? messages.join('\n') : '',
  };
}

/** The last image that was built of a project. Copies of dot3 with the same sources share it. */
class KeptImage {
  readonly #folder: string;
  readonly #path: string;

  constructor(project: Project, revision: string) {
    const { folder, target, engine, processor, variables, inputs = [] } = project;
    const choices = JSON.stringify([relative(ROOT, folder), engine, processor, variables]);
    this.#folder = cacheFolder('images', `${target}-${digest([choices])}`);
    this.#path = join(this.#folder, digest([revision, contentsDigest([folder, ...inputs])]));
  }

  read(): Built | undefined {
    if (!existsSync(`${this.#path}.elf`)) return undefined;
    const warnings = readFileSync(`${this.#path}.log`, 'utf8');
    return { elf: readFileSync(`${this.#path}.elf`), warnings };
  }

  replace(built: Built): Built {
    for (const name of readdirSync(this.#folder)) rmSync(join(this.#folder, name), { force: true });
    writeIfChanged(`${this.#path}.log`, built.warnings);
    writeIfChanged(`${this.#path}.elf`, built.elf);
    return built;
  }
}

async function findOrCompile(project: Project): Promise<Built> {
  const toolchain = findToolchain();
  const libraries = [picoSdkSources(), await lwipSources(), await mbedtlsSources(), wasm3Sources()];
  const revision = `${MANIFEST.version} ${inputsDigest([toolchain.compiler, ...libraries])}`;
  const kept = project.hasUnknownInputs ? undefined : new KeptImage(project, revision);
  const found = kept?.read();
  if (found) return found;

  const folder = await buildFolder(project, toolchain);
  return withLock(folder, async () => {
    // Whoever had the lock may have built the same.
    const meanwhile = kept?.read();
    if (meanwhile) return meanwhile;
    const { generator } = toolchain;
    const built = await compile(project, { buildFolder: folder, generator, revision });
    return kept?.replace(built) ?? built;
  });
}

export async function buildProject(project: Project): Promise<Elf> {
  const { elf, warnings } = await findOrCompile(project);
  if (warnings) project.warn?.(warnings);
  return new Elf(elf);
}
