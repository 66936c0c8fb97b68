/** What `dot3 generate` writes for a configuration with an application. */
import { lstatSync } from 'node:fs';
import { join } from 'node:path';
import { saveFiles, saveInto } from '../../lib/output.ts';
import type { Config } from '../config/index.ts';
import { ownModuleFiles } from '../mibs/index.ts';
import { ownObjects } from '../objects/model.ts';
import { stub, typings, TYPINGS_FILE } from './typings.ts';

/** Writes the typings and the MIB and, if the application does not exist yet, a stub of it. */
export function writeAppFiles(
  folder: string,
  config: Config,
  app: string,
  inputs: readonly string[],
): string[] {
  const own = ownObjects(config);
  const files = { [TYPINGS_FILE]: typings(own, folder), ...ownModuleFiles(config) };
  const paths = saveInto(folder, files, [...inputs, app]);
  if (lstatSync(app, { throwIfNoEntry: false })) return paths;
  saveFiles([{ path: app, content: stub(own, app, join(folder, TYPINGS_FILE)), mustBeNew: true }]);
  return [...paths, app];
}
