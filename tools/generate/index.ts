/** Generates what the user's C needs to serve their own objects, and the MIB. */
import { saveInto } from '../../lib/output.ts';
import { encodeDispatch } from '../catalogue/dispatch.ts';
import type { Config } from '../config/index.ts';
import { ownModuleFiles } from '../mibs/index.ts';
import { ownObjects } from '../objects/model.ts';
import { cHeader } from './c/header.ts';
import { cSource } from './c/source.ts';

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
