/** Generates for CMake what a configuration declares: objects in C, or an application. */
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { writeAotFiles } from '../../codegen/app-engine.ts';
import { protectInputs, saveInto } from '../../lib/output.ts';
import { writeOwnObjects } from '../generate/index.ts';
import type { FirmwareEngine } from './boards.ts';
import { cmakePath } from './cmake-import.ts';
import { loadBoardConfig } from './provision.ts';

/** Tells `dot3_add_agent` that there is an application, and which files it is made of. */
const APP_LIST = 'dot3_app.cmake';

/** Unlike `dot3 generate`, it takes a configuration that declares nothing. */
export async function writeObjectSources(
  engine: FirmwareEngine,
  folder: string,
  file: string,
): Promise<void> {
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
