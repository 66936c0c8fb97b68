import { readFileSync, realpathSync, statSync } from 'node:fs';
import { dirname, resolve } from 'node:path';

const QUOTED_INCLUDE = /^\s*#\s*include\s*"([^"\n]+)"/gm;

/** The user's sources, and the files that they include by a path from their own folders. */
export function withIncludes(sources: readonly string[]): string[] {
  const found = new Map(sources.map((path) => [realpathSync(path), path]));
  // A Map's iterator goes on to what is added.
  for (const path of found.values()) {
    for (const [, name = ''] of readFileSync(path, 'utf8').matchAll(QUOTED_INCLUDE)) {
      const included = resolve(dirname(path), name);
      const isFile = statSync(included, { throwIfNoEntry: false })?.isFile();
      if (isFile) found.set(realpathSync(included), included);
    }
  }
  return [...found.values()];
}
