/** What the conformance tests run against: the core on every engine, or a mutant of it under V8. */
import { afterEach } from 'node:test';
import { instantiateCore } from '../../../host/v8/instance.ts';
import type { EngineName, OfflineOptions } from '../../../tools/api.ts';
import { Lockstep } from '../../firmware/lockstep.ts';

export interface Subject {
  readonly engines: readonly EngineName[];
  readonly instantiate?: NonNullable<OfflineOptions['overrides']>['instantiate'];
}

let mutant: WebAssembly.Module | undefined;
let lockstep: Lockstep | undefined;
afterEach(() => lockstep?.release());

export function useMutant(module: WebAssembly.Module): void {
  mutant = module;
}

export async function subjectFor({ onlyV8 = false }): Promise<Subject> {
  const module = mutant;
  if (module) return { engines: ['v8'], instantiate: (host) => instantiateCore(module, host) };
  if (onlyV8) return { engines: ['v8'] };
  lockstep ??= await Lockstep.with('w5500-evb-pico', 'wasm3');
  return { engines: ['wasm3', 'aot', 'v8'], instantiate: lockstep.instantiate };
}
