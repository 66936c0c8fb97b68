/** Makes instances of the core under V8. */
import { readFileSync } from 'node:fs';
import { instantiateSync } from '@assemblyscript/loader';
import { type Export, IMPORT_MODULE, type ImportName } from '../../host/abi/core.ts';

export type CoreImports = Record<ImportName, (...parameters: number[]) => number | boolean | void>;

export type CoreInstance = Record<keyof typeof Export, () => number> & {
  readonly memory: { readonly buffer: ArrayBuffer };
};

const modules = new Map<string, WebAssembly.Module>();

export function compileCore(path: string): WebAssembly.Module {
  const module = modules.get(path) ?? new WebAssembly.Module(readFileSync(path));
  modules.set(path, module);
  return module;
}

export function instantiateCore(module: WebAssembly.Module, imports: CoreImports): CoreInstance {
  const { instance } = instantiateSync(module, { [IMPORT_MODULE]: imports } as WebAssembly.Imports);
  // The loader's wrappers serve managed objects, which the core does not have.
  return instance.exports as unknown as CoreInstance;
}
