import { rmSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { type Command, Option } from 'commander';
import type { FirmwareEngine } from '../firmware/boards.ts';
import { cmakeImport } from '../firmware/cmake-import.ts';
import { loadBoardConfig } from '../firmware/provision.ts';
import { findToolchain } from '../firmware/toolchain.ts';
import { writeOwnObjects } from '../objects/index.ts';
import { makeFolder, protectInputs, saveFiles } from '../output.ts';
import { engineOption } from './firmware-options.ts';

interface CmakeOptions {
  readonly engine: FirmwareEngine;
  readonly out: string;
  readonly objectsOf?: string;
}

export function register(program: Command): void {
  program
    .command('cmake')
    .description('write the file through which your own Pico SDK project finds dot3')
    .addOption(engineOption())
    .option('--out <file>', 'the file to write', 'dot3_import.cmake')
    .addOption(new Option('--objects-of <config>').hideHelp())
    .addHelpText('after', '\nExample:\n  dot3 cmake --engine aot --out dot3_import.cmake')
    .action(run);
}

/** For `dot3_add_agent`. Unlike `dot3 generate`, it takes a configuration that declares nothing. */
function updateObjects(config: string, folder: string): void {
  if (writeOwnObjects(folder, loadBoardConfig(config), [config]).length > 0) return;
  const stale = join(folder, 'dot3_objects.c');
  protectInputs([stale], [config]);
  rmSync(stale, { force: true });
}

async function run({ engine, out, objectsOf }: CmakeOptions): Promise<void> {
  if (objectsOf !== undefined) return updateObjects(objectsOf, out);
  findToolchain();
  const text = await cmakeImport(engine);
  makeFolder(dirname(out));
  saveFiles([{ path: out, content: text }]);
  console.log(`Wrote ${out}. Include it before project(), then call dot3_add_agent().`);
}
