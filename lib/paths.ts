import { existsSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

/** The sources run from the checkout and, compiled, from `dist/`: look upwards for the package. */
function findRoot(): string {
  let folder = dirname(fileURLToPath(import.meta.url));
  while (!existsSync(join(folder, 'package.json'))) {
    if (folder === dirname(folder)) throw new Error("dot3's package.json is missing");
    folder = dirname(folder);
  }
  return folder;
}

export const ROOT = findRoot();
/** A checkout runs its sources. An installed package runs what was compiled from them. */
export const IS_CHECKOUT = import.meta.url.endsWith('.ts');
/** Holds the folders of the code that runs. */
export const PROGRAMS = IS_CHECKOUT ? ROOT : join(ROOT, 'dist');
export const MANIFEST = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8')) as {
  readonly version: string;
  readonly description: string;
};
export const GENERATED = join(ROOT, 'build', 'generated');
export const CORE_OPTIONS = join(ROOT, 'asconfig.json');
export const CORE_WASM = join(GENERATED, 'dot3_core.wasm');
export const NAMED_CORE_WASM = join(GENERATED, 'dot3_core_named.wasm');
export const CORE_PROFILE = join(GENERATED, 'dot3_core_profile.json');
export const MIB_FOLDER = join(ROOT, 'build', 'mibs');
const PACKED_WASM3 = join(ROOT, 'build', 'wasm3');

/** Where wasm3's C sources are: an upstream checkout, our package's copy, or the dev dependency. */
export function wasm3Sources(): string {
  const upstream = process.env.WASM3_PATH;
  if (upstream) return existsSync(join(upstream, 'source')) ? join(upstream, 'source') : upstream;
  return IS_CHECKOUT ? join(ROOT, 'node_modules', 'wasm3-sources', 'cpp') : PACKED_WASM3;
}
