/** Run by CMake with an engine and a folder: generates the engine there, and says how to compile it. */
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { generateEngine } from '../../codegen/core-engine.ts';
import { writeIfChanged } from '../../lib/files.ts';
import { CORE_WASM, GENERATED } from '../../lib/paths.ts';
import { UserError } from '../../lib/user-error.ts';
import { cmakePath } from './cmake-import.ts';

try {
  const [engine, folder = '.', wasmPath = CORE_WASM] = process.argv.slice(2);
  if (!existsSync(CORE_WASM)) throw new UserError('the core is not built: npm run build:core');
  const { source, includes } = generateEngine(engine === 'aot' ? 'aot' : 'wasm3', folder, wasmPath);
  const variables = {
    DOT3_GENERATED: [GENERATED],
    DOT3_ENGINE_SOURCE: [source],
    DOT3_ENGINE_INCLUDES: includes,
  };
  const lines = Object.entries(variables).map(
    ([name, paths]) => `set(${name} "${paths.map(cmakePath).join(';')}")\n`,
  );
  writeIfChanged(join(folder, 'dot3_sources.cmake'), lines.join(''));
} catch (error) {
  if (!(error instanceof UserError)) throw error;
  console.error(`dot3: ${error.message}`);
  process.exitCode = 1;
}
