import { join } from 'node:path';

/** Where compile.ts puts a file, which is named relative to ROOT. */
export function compiledPath(folder: string, file: string): string {
  return join(folder, file.replace(/\.ts$/, '.js'));
}
