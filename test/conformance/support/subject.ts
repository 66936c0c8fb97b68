/** What the conformance tests run against: the core on every engine, or a mutant of it under V8. */
import { Address, Exchange, Export } from '../../../host/abi/core.ts';
import { CORE_WASM } from '../../../lib/paths.ts';
import { compileCore, instantiateCore } from '../../../sim/v8/instance.ts';
import type { CoreInstance } from '../../../sim/agent/types.ts';
import type { CoreImports } from '../../../sim/agent/types.ts';
import type { EngineName } from '../../../tools/api.ts';
import { Lockstep } from '../../firmware/lockstep.ts';

export interface Subject {
  readonly engines: readonly EngineName[];
  readonly instantiate: (imports: CoreImports) => CoreInstance;
}

let mutant: WebAssembly.Module | undefined;
let lockstep: Lockstep | undefined;

export function useMutant(module: WebAssembly.Module): void {
  mutant = module;
}

export interface SubjectOptions {
  /** For a test of thousands of steps, which would take minutes on the emulated processor. */
  readonly onlyV8?: boolean;
  /** Replaces some of the host's services, which only V8 allows. It is given the true ones. */
  readonly host?: (usual: CoreImports, memory: () => Buffer) => Partial<CoreImports>;
  /** Likewise, replaces fields of the exchange. It is read at every call. */
  readonly exchange?: Partial<Record<keyof typeof Exchange.fields, number>>;
}

function withOtherHost(module: WebAssembly.Module, { host, exchange }: SubjectOptions) {
  return (usual: CoreImports): CoreInstance => {
    const memory = () => Buffer.from(core.memory.buffer);
    const core = instantiateCore(module, { ...usual, ...host?.(usual, memory) });
    if (!exchange) return core;
    const calls = (Object.keys(Export) as (keyof typeof Export)[]).map((name) => {
      const call = () => {
        for (const [field, value] of Object.entries(exchange)) {
          memory().writeUInt32LE(value, Address.exchange + Exchange.fields[field].offset);
        }
        return core[name]();
      };
      return [name, call];
    });
    return { memory: core.memory, ...Object.fromEntries(calls) };
  };
}

export async function subjectFor(options: SubjectOptions): Promise<Subject> {
  if (mutant || options.onlyV8 || options.host || options.exchange) {
    const module = mutant ?? compileCore(CORE_WASM);
    return { engines: ['v8'], instantiate: withOtherHost(module, options) };
  }
  if (process.env.DOT3_QUICK_TESTS) {
    return { engines: ['wasm3', 'v8'], instantiate: withOtherHost(compileCore(CORE_WASM), {}) };
  }
  lockstep ??= await Lockstep.with('w5500-evb-pico', 'wasm3');
  return { engines: ['wasm3', 'aot', 'v8'], instantiate: lockstep.instantiate };
}
