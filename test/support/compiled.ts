/** Starts the project's programs: as `npm test` has compiled them, or else through tsx. */
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { SHARE_ENV, Worker } from 'node:worker_threads';
import { ROOT } from '../../lib/paths.ts';
import { compiledPath } from '../../scripts/tests/compiled-path.ts';

const folder = process.env.DOT3_COMPILED_TESTS;

/** `file` is relative to ROOT, and one of the PROGRAMS of scripts/tests/compile.ts. */
export function commandLineOf(file: string): string[] {
  if (folder) return [process.execPath, compiledPath(folder, file)];
  return [process.execPath, '--import', import.meta.resolve('tsx'), join(ROOT, file)];
}

export function startThread(file: string): Worker {
  if (folder) return new Worker(compiledPath(folder, file), { env: SHARE_ENV });
  // A thread does not inherit tsx.
  const [api, source] = [import.meta.resolve('tsx/esm/api'), pathToFileURL(join(ROOT, file))];
  const script = `import { register } from ${JSON.stringify(api)};
    register();
    await import(${JSON.stringify(source)});`;
  const url = new URL(`data:text/javascript,${encodeURIComponent(script)}`);
  return new Worker(url, { env: SHARE_ENV, execArgv: [] });
}
