/** Names what firmware is built from, so that an image is built again only when that has changed. */
import { existsSync, realpathSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { contentsDigest, digest, filesAt } from '../../lib/cache.ts';
import { GENERATED, PROGRAMS, ROOT } from '../../lib/paths.ts';

/** The C and CMake files, the core, and the code that writes C and runs CMake. */
const OWN_FOLDERS = [
  ...['boards', 'codegen', 'host'].map((name) => join(ROOT, name)),
  GENERATED,
  ...['codegen', 'host', 'tools/firmware', 'tools/sources'].map((name) => join(PROGRAMS, name)),
];

/** Third parties' files are too many to read, so their sizes and times stand for them. */
export function inputsDigest(thirdParties: readonly string[]): string {
  const files = thirdParties.flatMap((path) =>
    existsSync(path) ? filesAt(realpathSync(path)) : [],
  );
  const stamps = files.map((file) => {
    const { size, mtimeMs } = statSync(file);
    return `${file} ${size} ${mtimeMs}`;
  });
  return digest([contentsDigest(OWN_FOLDERS), ...stamps]);
}
