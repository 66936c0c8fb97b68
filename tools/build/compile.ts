/** Compiles assembly/ to the one WebAssembly module that every engine runs. */
import { existsSync, readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { Address, Limit } from '../../host/abi/core.ts';
import { CORE_OPTIONS, ROOT } from '../../lib/paths.ts';
import { asc, binaryen } from '../../codegen/compilers.ts';

interface Options {
  readonly memoryBase: number;
  readonly optimizeLevel: number;
  readonly shrinkLevel: number;
}

/**
 * The largest functions to inline, in expressions. Under wasm3 a call costs as much as several
 * operations, but each copy of a function takes memory. `npm run bench` shows the balance.
 */
const INLINE_LIMITS = { always: 20, withoutCalls: 30, oneCaller: 250 };

export interface Compiled {
  readonly wasm: Uint8Array;
  /** The same module with its functions' names, for profiling. */
  readonly named: Uint8Array;
}

function readOptions(): Options {
  const { options } = JSON.parse(readFileSync(CORE_OPTIONS, 'utf8')) as { options: Options };
  const requestEnd = Address.request + Limit.frameBytes;
  if (options.memoryBase >= requestEnd) return options;
  throw new Error(`${CORE_OPTIONS}: memoryBase must be at least ${requestEnd}, past the request`);
}

/**
 * `compileCore` optimises this, at the configured levels but with its own passes. `edit` may give
 * a text to compile in place of a file's.
 */
export async function compileUnoptimised(
  edit?: (path: string) => string | undefined,
): Promise<Uint8Array> {
  let binary: Uint8Array | undefined;
  const unoptimised = ['--optimizeLevel', '0', '--shrinkLevel', '0'];
  const { error, stderr } = await asc.main(
    ['--baseDir', ROOT, '--config', CORE_OPTIONS, ...unoptimised],
    {
      readFile(name, folder) {
        const path = resolve(folder, name);
        return edit?.(path) ?? (existsSync(path) ? readFileSync(path, 'utf8') : null);
      },
      writeFile(name, content) {
        if (name.endsWith('.wasm') && content instanceof Uint8Array) binary = content;
      },
    },
  );
  const diagnostics = stderr.toString();
  if (error || !binary || diagnostics) throw new Error(`the core does not compile\n${diagnostics}`);
  return binary;
}

export async function compileCore(): Promise<Compiled> {
  const { optimizeLevel, shrinkLevel } = readOptions();
  const module = binaryen.readBinary(await compileUnoptimised());
  const { BulkMemory, BulkMemoryOpt, SignExt, MutableGlobals } = binaryen.Features;
  module.setFeatures(BulkMemory | BulkMemoryOpt | SignExt | MutableGlobals);
  binaryen.setOptimizeLevel(optimizeLevel);
  binaryen.setShrinkLevel(shrinkLevel);
  binaryen.setAlwaysInlineMaxSize(INLINE_LIMITS.always);
  binaryen.setFlexibleInlineMaxSize(INLINE_LIMITS.withoutCalls);
  binaryen.setOneCallerInlineMaxSize(INLINE_LIMITS.oneCaller);
  module.optimize();
  // host/engines/wasm3/machine.h gives wasm3 a register of 32 bits.
  module.runPasses(['flatten', 'i64-to-i32-lowering']);
  module.optimize();
  module.optimize();
  if (/\bi64\b/.test(module.emitText())) throw new Error('the core has a 64-bit instruction');
  // Hosts restart the core by resetting its memory and globals, and run no start function.
  if (module.getStart()) throw new Error('a global of the core has a computed initial value');
  if (!module.validate()) throw new Error('the optimised core is not valid');

  binaryen.setDebugInfo(true);
  const named = module.emitBinary();
  binaryen.setDebugInfo(false);
  const wasm = module.emitBinary();
  module.dispose();
  return { wasm, named };
}
