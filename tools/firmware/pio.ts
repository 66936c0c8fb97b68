/** Turns the user's .pio programs into headers, with the SDK's assembler. */
import { spawnSync } from 'node:child_process';
import { basename, extname, join } from 'node:path';
import { writeIfChanged } from '../../lib/files.ts';
import { UserError } from '../../lib/user-error.ts';
import { picoSdkSources } from '../sources/index.ts';
import { withLock } from '../../lib/lock.ts';
import { workFolder } from '../../lib/cache.ts';
import { runCmake } from './cmake.ts';
import { type ProcessorName, PROCESSORS } from './processors.ts';
import { findToolchain, programFile } from './toolchain.ts';

/** It runs for a moment, so the quickest build serves. It names its version in each header. */
const PIOASM_VARIABLES = { CMAKE_BUILD_TYPE: 'None', PIOASM_VERSION_STRING: '2' };

export function isPioProgram(path: string): boolean {
  return extname(path) === '.pio';
}

/** Once for both processors: the SDK would build it again in each build folder. */
async function buildAssembler(): Promise<string> {
  const { generator } = findToolchain();
  const sourceFolder = join(picoSdkSources(), 'tools', 'pioasm');
  const buildFolder = workFolder('pioasm', sourceFolder, generator);
  await withLock(buildFolder, () =>
    runCmake({
      title: "the SDK's pioasm, which needs a C++ compiler for this machine (on Debian: g++),",
      sourceFolder,
      buildFolder,
      generator,
      variables: PIOASM_VARIABLES,
      target: 'pioasm',
    }),
  );
  return join(buildFolder, programFile('pioasm'));
}

function checkNames(programs: readonly string[]): void {
  const names = programs.map((path) => basename(path));
  const twice = names.find((name, at) => names.indexOf(name) !== at);
  if (twice) throw new UserError(`two programs are named ${twice}, and so would their headers be`);
}

/** Takes absolute paths. Returns the folder that holds NAME.pio.h for each NAME.pio. */
export async function assemble(
  programs: readonly string[],
  processor: ProcessorName,
): Promise<string> {
  checkNames(programs);
  const assembler = await buildAssembler();
  const folder = workFolder('pio', processor, ...programs);
  for (const path of programs) {
    const args = ['-o', 'c-sdk', '-v', String(PROCESSORS[processor].pioVersion), path];
    const { status, stdout, stderr, error } = spawnSync(assembler, args, { encoding: 'utf8' });
    if (status !== 0) {
      throw new UserError(`${path} did not assemble:\n${error?.message ?? stderr.trimEnd()}`);
    }
    writeIfChanged(join(folder, `${basename(path)}.h`), stdout);
  }
  return folder;
}
