/** Writes the C that an engine needs of a module. */
import { join } from 'node:path';
import { GENERATED_NOTICE, writeIfChanged } from '../lib/files.ts';
import { CORE_WASM, ROOT, wasm3Sources } from '../lib/paths.ts';
import { aotFiles } from './aot.ts';
import { profileOf } from './profile.ts';
import { wasm3Files } from './wasm3/generate.ts';

export type NativeEngine = 'wasm3' | 'aot';

const FILES = { wasm3: wasm3Files, aot: aotFiles };

/** How to compile an engine. */
export interface EngineSource {
  readonly source: string;
  readonly includes: readonly string[];
}

export function generateEngine(
  engine: NativeEngine,
  folder: string,
  wasmPath: string = CORE_WASM,
): EngineSource {
  const files = FILES[engine](wasmPath, profileOf(wasmPath));
  for (const [name, text] of Object.entries(files)) {
    writeIfChanged(join(folder, name), `/* ${GENERATED_NOTICE} */\n${text}\n`);
  }
  const own = join(ROOT, 'host', 'engines');
  const includes = engine === 'wasm3' ? [join(own, 'wasm3'), wasm3Sources()] : [];
  return { source: join(own, `${engine}.c`), includes: [folder, own, ...includes] };
}
