/** Which of the core's functions a poller's requests run. tools/build/profile.ts measures it. */
import { readFileSync } from 'node:fs';
import { CORE_PROFILE, CORE_WASM } from '../lib/paths.ts';

export interface Profile {
  /** By the function's index in the module. 0 for one that may stay in flash. */
  callsOf(index: number): number;
}

/** Of a module other than the core, all counts alike. */
export function profileOf(wasmPath: string): Profile {
  if (wasmPath !== CORE_WASM) return { callsOf: () => 1 };
  const calls = JSON.parse(readFileSync(CORE_PROFILE, 'utf8')) as Record<number, number>;
  return { callsOf: (index) => calls[index] ?? 0 };
}
