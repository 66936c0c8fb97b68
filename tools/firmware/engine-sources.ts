/** Generates an engine for CMake, and says how to compile it. */
import { join } from 'node:path';
import { generateEngine } from '../../codegen/core-engine.ts';
import { writeIfChanged } from '../../lib/files.ts';
import { CORE_WASM, GENERATED } from '../../lib/paths.ts';
import type { FirmwareEngine } from './boards.ts';
import { cmakePath } from './cmake-import.ts';

export function writeEngineSources(engine: FirmwareEngine, folder: string, core = CORE_WASM): void {
  const { source, includes } = generateEngine(engine, folder, core);
  const variables = {
    DOT3_GENERATED: [GENERATED],
    DOT3_ENGINE_SOURCE: [source],
    DOT3_ENGINE_INCLUDES: includes,
  };
  const lines = Object.entries(variables).map(
    ([name, paths]) => `set(${name} "${paths.map(cmakePath).join(';')}")\n`,
  );
  writeIfChanged(join(folder, 'dot3_sources.cmake'), lines.join(''));
}
