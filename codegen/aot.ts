/**
 * Translates a module to C with wasm2c. Only the function bodies, data and globals are kept:
 * aot_runtime.h replaces the rest, which differs between wabt's versions and assumes whole pages.
 */
import { spawnSync } from 'node:child_process';
import * as fs from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Export } from '../host/abi/core.ts';
import { UserError } from '../lib/user-error.ts';
import type { Profile } from './profile.ts';

export interface Translation {
  readonly header: string;
  readonly source: string;
}

function wasm2c(wasmPath: string): Translation {
  const program = process.env.WASM2C ?? 'wasm2c';
  const scratch = fs.mkdtempSync(join(tmpdir(), 'dot3-aot-'));
  try {
    const output = join(scratch, 'core.c');
    const run = spawnSync(program, [wasmPath, '-n', 'core', '-o', output], { encoding: 'utf8' });
    if (run.error) {
      throw new UserError(
        `the aot engine needs ${program}: install wabt (apt install wabt, or brew install wabt), or use --engine wasm3`,
      );
    }
    if (run.status !== 0) throw new UserError(`${program} failed: ${run.stderr.split('\n')[0]}`);
    const header = fs.readFileSync(join(scratch, 'core.h'), 'utf8');
    return { header, source: fs.readFileSync(output, 'utf8') };
  } finally {
    fs.rmSync(scratch, { recursive: true });
  }
}

function expect(text: string, pattern: RegExp, what: string): string[] {
  const match = pattern.exec(text);
  if (match) return match.slice(1);
  throw new UserError(`cannot find ${what} in wasm2c's output: use wabt 1.0.32 to 1.0.36`);
}

/** Rewrites the ways in which the code reaches its instance, memory and imports. */
function adapt(code: string, header: string, instanceType: string): string {
  let adapted = code
    .replace(new RegExp(`\\b${instanceType}\\b`, 'g'), 'core_instance')
    .replace(/^ *wasm_rt_allocate_memory\(.*\n/gm, '')
    .replace(/&instance->w2c_memory, &instance->w2c_memory/g, 'instance')
    .replace(/&instance->w2c_memory, \(u64\)\((\w+)\)(?: \+ (\w+))?/g, (_, address, offset) => {
      return `instance, ${address}, ${offset ?? 0}`;
    })
    .replace(/&?instance->w2c_memory,/g, 'instance,');
  for (const [, name, symbol] of header.matchAll(/import: '\w+' '(\w+)' \*\/\n\w+ (\w+)\(/g)) {
    const call = new RegExp(`(?:\\(\\*${symbol}\\)|\\b${symbol})\\(instance->\\w+`, 'g');
    adapted = adapted.replace(call, `CALL_IMPORT(${name}`);
  }
  // C has no empty array.
  return adapted.replace(/(CALL_IMPORT\(\w+)\)/g, '$1, 0)');
}

/** Gives every export one signature, whether or not it has a result. */
function exportRunner(source: string, exports: readonly string[]): string {
  const cases = exports.map((name, index) => {
    const pattern = new RegExp(`export: '${name}' \\*/\\n(\\w+) [^]*?(\\w+)\\(instance\\);`);
    const [type, target] = expect(source, pattern, `the export ${name}`);
    const body = type === 'void' ? `${target}(instance); return 0;` : `return ${target}(instance);`;
    return `  if (index == ${index}) { ${body} }`;
  });
  const head = 'DOT3_IN_RAM OUT_OF_LINE u32 core_run(core_instance *instance, u32 index) {';
  return [head, ...cases, '  return 0;', '}'].join('\n');
}

/** `isHot` takes a function's index. */
export function translate(
  wasmPath: string,
  exports: readonly string[],
  isHot: (index: number) => boolean,
): Translation {
  const { header, source } = wasm2c(wasmPath);
  const instance = /typedef struct (\w+) \{\n([^]*?)\} \1;/;
  const [instanceType = '', members = ''] = expect(header, instance, 'the instance');
  const globals = members.match(/\b[uf](32|64) \w+;/g) ?? [];

  const all = (pattern: RegExp): string[] => source.match(pattern) ?? [];
  const data = all(/^static const u8 data_segment_data_\w+\[\] = \{[^}]*\};/gm);
  const initializers = all(/^static void init_(globals|memories)\([^]*?^\}/gm);
  const importCount = header.match(/import: '/g)?.length ?? 0;
  const definitions = all(/^.*\) \{\n(?: {2}.*\n)*? {2}FUNC_PROLOGUE;[^]*?^\}/gm);
  const functions = definitions.map((definition, at) => {
    // Inlined into a hot function, a cold one would take RAM too.
    const place = isHot(importCount + at) ? 'DOT3_IN_RAM static' : 'OUT_OF_LINE';
    return definition.replace(/^(static )?/, `${place} `);
  });
  const prototypes = functions.map((definition) => `${definition.split(' {', 1)[0]};`);
  const calls = initializers.map((definition) => `${/init_\w+/.exec(definition)?.[0]}(instance);`);

  const code = [
    prototypes.join('\n'),
    ...data,
    ...initializers,
    ...functions,
    `static void core_initialize(core_instance *instance) { ${calls.join(' ')} }`,
    exportRunner(source, exports),
  ];
  return {
    header: `#define CORE_GLOBALS ${globals.join(' ')}`,
    source: adapt(code.join('\n\n'), header, instanceType),
  };
}

/** What aot.c includes, by file name. */
export function aotFiles(wasmPath: string, profile: Profile): Record<string, string> {
  const isHot = (index: number): boolean => profile.callsOf(index) > 0;
  const { header, source } = translate(wasmPath, Object.keys(Export), isHot);
  return { 'dot3_core_aot.h': header, 'dot3_core_aot.inc': source };
}
