/** Makes instances of the core under V8. */
import { readFileSync } from 'node:fs';
import { IMPORT_MODULE } from '../../host/abi/core.ts';
import type { CoreImports, CoreInstance } from '../agent/types.ts';

/** The core misbehaved in a way that V8 itself cannot see. It counts as a trap. */
export class CoreFault extends Error {}

const modules = new Map<string, WebAssembly.Module>();

export function compileCore(path: string): WebAssembly.Module {
  const module = modules.get(path) ?? new WebAssembly.Module(readFileSync(path));
  modules.set(path, module);
  return module;
}

export function instantiateCore(module: WebAssembly.Module, imports: CoreImports): CoreInstance {
  const { exports } = new WebAssembly.Instance(module, { [IMPORT_MODULE]: imports });
  return exports as unknown as CoreInstance;
}
