import { rmSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { type Command, Option } from 'commander';
import { writeAotFiles } from '../../codegen/app-engine.ts';
import type { FirmwareEngine } from '../firmware/boards.ts';
import { cmakeImport, cmakePath } from '../firmware/cmake-import.ts';
import { loadBoardConfig } from '../firmware/provision.ts';
import { findToolchain } from '../firmware/toolchain.ts';
import { writeOwnObjects } from '../generate/index.ts';
import { makeFolder, protectInputs, saveFiles, saveInto } from '../../lib/output.ts';
import { engineOption } from './firmware-options.ts';

interface CmakeOptions {
  readonly engine: FirmwareEngine;
  readonly out: string;
  readonly objectsOf?: string;
}

/** Tells `dot3_add_agent` that there is an application, and which files it is made of. */
const APP_LIST = 'dot3_app.cmake';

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
async function updateObjects(file: string, folder: string, engine: FirmwareEngine): Promise<void> {
  const { config, appImage, appInputs } = await loadBoardConfig(file);
  const list = `set(DOT3_APP_INPUTS "${appInputs.map(cmakePath).join(';')}")\n`;
  const written = appImage
    ? saveInto(folder, { [APP_LIST]: list }, [file])
    : writeOwnObjects(folder, config, [file]);
  if (appImage && engine === 'aot') writeAotFiles(folder, appImage);
  const stale = [APP_LIST, 'dot3_objects.c']
    .map((name) => join(folder, name))
    .filter((path) => !written.includes(path));
  protectInputs(stale, [file]);
  for (const path of stale) rmSync(path, { force: true });
}

async function run({ engine, out, objectsOf }: CmakeOptions): Promise<void> {
  if (objectsOf !== undefined) return updateObjects(objectsOf, out, engine);
  findToolchain();
  const text = await cmakeImport(engine);
  makeFolder(dirname(out));
  saveFiles([{ path: out, content: text }]);
  console.log(`Wrote ${out}. Include it before project(), then call dot3_add_agent().`);
}
