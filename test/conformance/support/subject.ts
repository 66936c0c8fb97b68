/** What the conformance tests run against: the core on every engine, or a mutant of it under V8. */
import { afterEach } from 'node:test';
import { CORE_WASM } from '../../../host/paths.ts';
import {
  compileCore,
  type CoreImports,
  type CoreInstance,
  instantiateCore,
} from '../../../host/v8/instance.ts';
import type { EngineName } from '../../../tools/api.ts';
import { Lockstep } from '../../firmware/lockstep.ts';

export interface Subject {
  readonly engines: readonly EngineName[];
  readonly instantiate: (imports: CoreImports) => CoreInstance;
}

let mutant: WebAssembly.Module | undefined;
let lockstep: Lockstep | undefined;
afterEach(() => lockstep?.release());

export function useMutant(module: WebAssembly.Module): void {
  mutant = module;
}

export interface SubjectOptions {
  /** For a test of thousands of steps, which would take minutes on the emulated processor. */
  readonly onlyV8?: boolean;
  /** Replaces some of the host's services, which only V8 allows. It is given the true ones. */
  readonly host?: (usual: CoreImports) => Partial<CoreImports>;
}

export async function subjectFor({ onlyV8, host }: SubjectOptions): Promise<Subject> {
  if (mutant || onlyV8 || host) {
    const module = mutant ?? compileCore(CORE_WASM);
    const instantiate = (usual: CoreImports) =>
      instantiateCore(module, { ...usual, ...host?.(usual) });
    return { engines: ['v8'], instantiate };
  }
  lockstep ??= await Lockstep.with('w5500-evb-pico', 'wasm3');
  return { engines: ['wasm3', 'aot', 'v8'], instantiate: lockstep.instantiate };
}
