/** Names what firmware is built from, so that an image is built again only when that has changed. */
import { existsSync, readdirSync, readFileSync, realpathSync, statSync } from 'node:fs';
import { join, relative } from 'node:path';
import { digest } from '../../lib/cache.ts';
import { GENERATED, PROGRAMS, ROOT } from '../../lib/paths.ts';

/** The C and CMake files, the core, and the code that writes C and runs CMake. */
const OWN_FOLDERS = [
  ...['boards', 'codegen', 'host'].map((name) => join(ROOT, name)),
  GENERATED,
  ...['codegen', 'host', 'tools/firmware', 'tools/sources'].map((name) => join(PROGRAMS, name)),
];
/** What git and other builds leave among sources. */
const NO_SOURCES = ['.git', 'build', 'managed_components'];

function filesAt(path: string): string[] {
  const stats = statSync(path, { throwIfNoEntry: false });
  if (!stats?.isDirectory()) return stats ? [path] : [];
  const names = readdirSync(path).filter((name) => !NO_SOURCES.includes(name));
  return names.sort().flatMap((name) => filesAt(join(path, name)));
}

/** Of files and folders. It is the same wherever they are. */
export function contentsDigest(paths: readonly string[]): string {
  const partsOf = (path: string): (string | Buffer)[] =>
    filesAt(path).flatMap((file) => [relative(path, file), readFileSync(file)]);
  return digest(paths.flatMap(partsOf));
}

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
