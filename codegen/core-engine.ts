/** Writes the C that an engine needs of a module. */
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { contentsDigest, digest } from '../lib/cache.ts';
import { GENERATED_NOTICE, writeIfChanged } from '../lib/files.ts';
import { CORE_PROFILE, CORE_WASM, GENERATED, PROGRAMS, ROOT, wasm3Sources } from '../lib/paths.ts';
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

/** Generating takes half a second, and every start of the simulator asks for it. */
function digestOfInputs(engine: NativeEngine, wasmPath: string): string {
  const files = [wasmPath, CORE_PROFILE, join(GENERATED, 'dot3_abi.h'), join(PROGRAMS, 'codegen')];
  return digest([engine, wasm3Sources(), process.env.WASM2C ?? '', contentsDigest(files)]);
}

export function generateEngine(
  engine: NativeEngine,
  folder: string,
  wasmPath: string = CORE_WASM,
): EngineSource {
  const stamp = join(folder, 'inputs');
  const inputs = digestOfInputs(engine, wasmPath);
  if (!existsSync(stamp) || readFileSync(stamp, 'utf8') !== inputs) {
    for (const [name, text] of Object.entries(FILES[engine](wasmPath, profileOf(wasmPath)))) {
      writeIfChanged(join(folder, name), `/* ${GENERATED_NOTICE} */\n${text}\n`);
    }
    writeIfChanged(stamp, inputs);
  }
  const own = join(ROOT, 'host', 'engines');
  const includes = engine === 'wasm3' ? [join(own, 'wasm3'), wasm3Sources()] : [];
  return { source: join(own, `${engine}.c`), includes: [folder, own, ...includes] };
}
