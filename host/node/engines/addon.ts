import { join } from 'node:path';
import { generateEngine, type NativeEngine } from '../../engines/generate.ts';
import { CORE_WASM } from '../../paths.ts';
import { HOST, HOST_INCLUDES } from '../addon.ts';
import { buildAndLoad, cacheFolder, digest } from '../gyp.ts';

const DESCRIPTIONS = { wasm3: 'the wasm3 engine', aot: 'the ahead-of-time engine' };
const SOURCES = ['imports.c', 'crc32.c', 'port.c', 'state.c', 'node/engines/engine_binding.c'];
const engines = new Map<string, object>();

/** The `dot3_engine` that holds this .wasm file, as a board's firmware does. Builds it if need be. */
export function loadEngine(kind: NativeEngine, wasmPath: string): object {
  const name = wasmPath === CORE_WASM ? `dot3_${kind}` : `dot3_${kind}_${digest([wasmPath])}`;
  let engine = engines.get(name);
  if (engine) return engine;
  const { source, includes } = generateEngine(kind, cacheFolder(name), wasmPath);
  ({ engine } = buildAndLoad({
    name,
    description: DESCRIPTIONS[kind],
    sources: [source, ...SOURCES.map((path) => join(HOST, path))],
    includes: [...HOST_INCLUDES, ...includes],
    defines: [`DOT3_ENGINE=dot3_engine_${kind}`],
  }) as { engine: object });
  engines.set(name, engine);
  return engine;
}
