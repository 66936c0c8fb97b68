/** Generates what the user's code needs to serve their own objects, and the MIB. */
import { lstatSync } from 'node:fs';
import { join } from 'node:path';
import { encodeDispatch } from '../catalogue/dispatch.ts';
import type { Config } from '../config/index.ts';
import { ownModuleFiles } from '../mibs/index.ts';
import { saveFiles, saveInto } from '../../lib/output.ts';
import { stub, typings, TYPINGS_FILE } from '../app/typings.ts';
import { cHeader } from './c/header.ts';
import { cSource } from './c/source.ts';
import { ownObjects } from '../objects/model.ts';

/** Writes dot3_objects.c, dot3_objects.h and the MIB. Returns their paths: none if nothing is declared. */
export function writeOwnObjects(
  folder: string,
  config: Config,
  inputs?: readonly string[],
): string[] {
  const own = ownObjects(config);
  if (!own) return [];
  const files = {
    'dot3_objects.c': cSource(own, encodeDispatch(own.catalogue, config.enterprise)),
    'dot3_objects.h': cHeader(own),
    ...ownModuleFiles(config),
  };
  return saveInto(folder, files, inputs);
}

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
