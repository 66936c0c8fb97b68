/** What wasm3's compiler makes of a module. The package carries the core's. */
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { buildAndLoad } from '../../lib/compile-addon.ts';
import { digest } from '../../lib/cache.ts';
import { CORE_WASM, ROOT, wasm3Sources } from '../../lib/paths.ts';

/** Each starts with its address, in words. A function and a global are given by index. */
export type Word =
  | readonly [address: number, kind: 'operation', name: string]
  | readonly [
      address: number,
      kind: 'slot' | 'number' | 'target' | 'function' | 'global',
      value: number,
    ];

/** A frame's slots are the result, the arguments, the locals, the constants and the temporaries. */
export interface ListedCode {
  readonly export?: string;
  readonly firstLocal: number;
  readonly firstConstant: number;
  readonly firstTemporary: number;
  readonly constants: readonly number[];
  /** In the order of their emission. */
  readonly words: readonly Word[];
}

export interface Listing {
  readonly functions: readonly (ListedCode | { readonly import: string })[];
  readonly globals: readonly number[];
  readonly segments: readonly { readonly address: number; readonly bytes: readonly number[] }[];
}

/** All of wasm3 but its compiler, which compiler.c includes. */
const PARTS = ['bind', 'code', 'core', 'env', 'function', 'info', 'module', 'parse'];

function compile(wasm: Buffer): string {
  const compiler = buildAndLoad({
    name: 'dot3_wasm3_compiler',
    description: "wasm3's compiler",
    alternative: 'use --engine aot for a board, or --board reference --engine v8 for the simulator',
    sources: [join(ROOT, 'codegen', 'wasm3', 'compiler.c')],
    foreignSources: PARTS.map((part) => join(wasm3Sources(), `m3_${part}.c`)),
    forcedInclude: join(ROOT, 'host', 'engines', 'wasm3', 'config.h'),
    includes: [wasm3Sources()],
  }) as { list(wasm: Buffer): string };
  return compiler.list(wasm);
}

/** Beside the sources that made it, and named after the module. */
function packedPath(wasm: Buffer): string {
  return join(wasm3Sources(), `listing-${digest([wasm])}.json`);
}

/** For the package, once it has its copy of wasm3. */
export function packCoreListing(): void {
  const wasm = readFileSync(CORE_WASM);
  writeFileSync(packedPath(wasm), compile(wasm));
}

export function listingOf(wasmPath: string): Listing {
  const wasm = readFileSync(wasmPath);
  const packed = packedPath(wasm);
  return JSON.parse(existsSync(packed) ? readFileSync(packed, 'utf8') : compile(wasm)) as Listing;
}
