/** How to compile what runs an application. */
import { join } from 'node:path';
import { AppExport } from '../host/abi/app.ts';
import { translate } from './aot.ts';
import type { EngineSource, NativeEngine } from './core-engine.ts';
import { digest, workFolder } from '../lib/cache.ts';
import { GENERATED_NOTICE, writeIfChanged } from '../lib/files.ts';
import { ROOT, wasm3Sources } from '../lib/paths.ts';
import { partsOfImage } from '../host/abi/app-image.ts';

const ENGINES = join(ROOT, 'host', 'app', 'engines');

/** Says which application is compiled in, to its engine and to the firmware's record. */
export const APP_IDENTITY_HEADER = 'dot3_app_identity.h';

/** The C that engines/aot.c includes. */
export function writeAotFiles(folder: string, image: Uint8Array): void {
  const { code, codeChecksum, memoryBytes } = partsOfImage(image);
  const wasmPath = join(folder, 'dot3_app.wasm');
  writeIfChanged(wasmPath, code);
  const { header, source } = translate(wasmPath, Object.keys(AppExport), () => false);
  const definitions = [header, `#include "${APP_IDENTITY_HEADER}"`];
  const notice = `/* ${GENERATED_NOTICE} */`;
  const identity = `#define APP_MEMORY_BYTES ${memoryBytes}u\n#define APP_CODE_CHECKSUM ${codeChecksum}u`;
  writeIfChanged(join(folder, APP_IDENTITY_HEADER), `${notice}\n${identity}\n`);
  writeIfChanged(join(folder, 'dot3_app_aot.h'), `${[notice, ...definitions].join('\n')}\n`);
  writeIfChanged(join(folder, 'dot3_app_aot.inc'), `${notice}\n${source}\n`);
}

/** Writes that C into the cache, and returns its folder. */
export function aotFolder(image: Uint8Array): string {
  const folder = workFolder('app', digest([image]));
  writeAotFiles(folder, image);
  return folder;
}

/** `folder` takes what is generated. */
export function generateAppEngine(
  engine: NativeEngine,
  folder: string,
  image: Uint8Array,
): EngineSource {
  if (engine === 'aot') writeAotFiles(folder, image);
  const includes = engine === 'aot' ? [folder, join(ROOT, 'host', 'engines')] : [wasm3Sources()];
  return { source: join(ENGINES, `${engine}.c`), includes };
}
