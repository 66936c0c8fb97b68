/** Compiles the tests once. Through tsx, each of their processes would take a second to start. */
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { build, type Plugin } from 'esbuild';
import { ROOT } from '../../lib/paths.ts';

export const RUNNER = 'scripts/tests/run.ts';
/** What is started besides the test files. */
const PROGRAMS = [RUNNER, 'tools/cli/main.ts', 'test/support/command-thread.ts'];

/** A module goes on finding its files from where its source is. */
const keepPlaces: Plugin = {
  name: 'keep places',
  setup(bundler) {
    bundler.onLoad({ filter: /\.[jt]s$/ }, ({ path }) => {
      const contents = readFileSync(path, 'utf8')
        .replace(/\bimport\.meta\.url\b/g, () => JSON.stringify(pathToFileURL(path)))
        .replace(/\bimport\.meta\.dirname\b/g, () => JSON.stringify(dirname(path)));
      return { contents, loader: 'ts' };
    });
  },
};

/** Returns a folder that lasts as long as this process. It is in the checkout, for node_modules. */
export async function compileTests(files: readonly string[]): Promise<string> {
  const folder = mkdtempSync(join(ROOT, 'build', 'tests-'));
  process.on('exit', () => rmSync(folder, { recursive: true, force: true }));
  await build({
    absWorkingDir: ROOT,
    entryPoints: [...PROGRAMS, ...files],
    outbase: ROOT,
    outdir: folder,
    bundle: true,
    splitting: true,
    packages: 'external',
    format: 'esm',
    platform: 'node',
    target: `node${process.versions.node}`,
    sourcemap: true,
    sourcesContent: false,
    // The project's own does not cover the tests.
    tsconfigRaw: {},
    logLevel: 'silent',
    plugins: [keepPlaces],
  });
  return folder;
}
