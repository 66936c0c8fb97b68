/** Runs the core under V8, and writes down all that passes between it and its host. */
import { Address, Exchange, Export, type ImportName } from '../../host/abi/core.ts';
import { CORE_WASM } from '../../lib/paths.ts';
import { compileCore } from '../../sim/v8/instance.ts';
import type { CoreInstance } from '../../sim/agent/types.ts';
import type { CoreImports } from '../../sim/agent/types.ts';
import { instantiateCore } from '../../sim/v8/instance.ts';

export type ExportName = keyof typeof Export;
/** The blocks of memory that were written, by their addresses. */
export type Changes = [address: number, bytes: Buffer][];

/** Control passes to the core or back, with what the side that had it has written. */
export type Step = { readonly changes: Changes } & (
  | { readonly export: ExportName }
  | { readonly import: [ImportName, ...number[]] }
  | { readonly result: number }
);

const BLOCK_BYTES = 1024;

/** Brings `copy` up to date. */
function changesSince(copy: Buffer, memory: Buffer): Changes {
  const changes: Changes = [];
  if (memory.equals(copy)) return changes;
  for (let start = 0; start < memory.length; start += BLOCK_BYTES) {
    const end = Math.min(start + BLOCK_BYTES, memory.length);
    if (memory.compare(copy, start, end, start, end) === 0) continue;
    memory.copy(copy, start, start, end);
    changes.push([start, Buffer.from(memory.subarray(start, end))]);
  }
  return changes;
}

/** `onCall` gets the steps of each call of an export, with those of the calls inside it. */
export function recordedCore(
  imports: CoreImports,
  onCall: (steps: Step[], memoryBytes: number) => void,
): CoreInstance {
  let memory: Buffer | undefined;
  let copy: Buffer;
  let steps: Step[] = [];
  let depth = 0;

  function changes(): Changes {
    if (!memory) {
      const sizeAt = Address.exchange + Exchange.fields.memoryBytes.offset;
      const size = new DataView(core.memory.buffer).getUint32(sizeAt, true);
      [memory, copy] = [Buffer.from(core.memory.buffer, 0, size), Buffer.alloc(size)];
    }
    return changesSince(copy, memory);
  }

  function recordResult(value: unknown): number {
    const result = Number(value ?? 0) >>> 0;
    steps.push({ result, changes: changes() });
    return result;
  }

  const recordedImports = Object.entries(imports).map(([name, serve]) => {
    const call = (...parameters: number[]) => {
      const words = parameters.map((parameter) => parameter >>> 0);
      steps.push({ import: [name as ImportName, ...words], changes: changes() });
      return recordResult(serve(...parameters));
    };
    return [name, call];
  });
  const core = instantiateCore(compileCore(CORE_WASM), Object.fromEntries(recordedImports));

  const recordedExports = (Object.keys(Export) as ExportName[]).map((name) => {
    const call = () => {
      if (depth++ === 0) steps = [];
      let result: number;
      try {
        steps.push({ export: name, changes: changes() });
        result = core[name]();
        recordResult(result);
      } finally {
        depth--;
      }
      if (depth === 0) onCall(steps, copy.length);
      return result;
    };
    return [name, call];
  });
  return { memory: core.memory, ...Object.fromEntries(recordedExports) };
}
