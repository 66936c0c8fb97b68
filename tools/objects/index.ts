/** Generates what firmware needs to serve the user's own objects. */
import { encodeDispatch } from '../catalogue/dispatch.ts';
import { ownObjects, type Config } from '../config/index.ts';
import { ownModuleFiles } from '../mibs/index.ts';
import { saveInto } from '../output.ts';
import { cHeader } from './c-header.ts';
import { cSource } from './c-source.ts';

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
