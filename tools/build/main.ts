/** `npm run build:core`: generates the ABI, the dispatch table, the core and the MIB files. */
import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { CORE_WASM, GENERATED, MIB_FOLDER, ROOT } from '../../host/paths.ts';
import { writeMibs } from '../mibs/index.ts';
import { assemblyAbi, cHeader, GENERATED_NOTICE } from './abi.ts';
import { checkBudget } from './budget.ts';
import { assemblyCatalogue } from './catalogue.ts';
import { writeIfChanged } from './files.ts';

const STAMP = join(GENERATED, 'dot3_core.stamp');
const BYTES_PER_LINE = 24;

function filesUnder(folder: string): string[] {
  const names = readdirSync(folder, { recursive: true, encoding: 'utf8' });
  return names.filter((name) => name.endsWith('.ts')).map((name) => join(folder, name));
}

function hashOfCoreSources(): string {
  const sources = [
    ...filesUnder(join(ROOT, 'assembly')),
    ...filesUnder(GENERATED),
    join(ROOT, 'tools', 'build', 'compile.ts'),
    join(ROOT, 'node_modules', 'assemblyscript', 'package.json'),
  ];
  const hash = createHash('sha256');
  for (const source of sources.sort()) hash.update(readFileSync(source));
  return hash.digest('hex');
}

function asCArray(wasm: Uint8Array): string {
  const lines = [];
  for (let at = 0; at < wasm.length; at += BYTES_PER_LINE) {
    lines.push(`    ${wasm.subarray(at, at + BYTES_PER_LINE).join(',')},`);
  }
  return [
    `/* ${GENERATED_NOTICE} */`,
    '#include <stddef.h>',
    '#include <stdint.h>',
    'const uint8_t dot3_core_wasm[] = {',
    ...lines,
    '};',
    'const size_t dot3_core_wasm_length = sizeof dot3_core_wasm;\n',
  ].join('\n');
}

async function buildCore(): Promise<void> {
  const hash = hashOfCoreSources();
  if (existsSync(CORE_WASM) && existsSync(STAMP) && readFileSync(STAMP, 'utf8') === hash) return;
  // The compiler takes a while to load, so it is loaded only when there is work for it.
  const { compileCore } = await import('./compile.ts');
  const { wasm, named } = await compileCore();
  writeIfChanged(CORE_WASM, wasm);
  writeIfChanged(join(GENERATED, 'dot3_core_named.wasm'), named);
  writeIfChanged(join(GENERATED, 'dot3_core_wasm.c'), asCArray(wasm));
  writeIfChanged(STAMP, hash);
}

const manifest = readFileSync(join(ROOT, 'package.json'), 'utf8');
const { version } = JSON.parse(manifest) as { version: string };
writeIfChanged(join(GENERATED, 'dot3_abi.h'), cHeader());
writeIfChanged(join(GENERATED, 'abi.ts'), assemblyAbi());
writeIfChanged(join(GENERATED, 'catalogue.ts'), assemblyCatalogue(version));
writeMibs(MIB_FOLDER);
await buildCore();
console.error(checkBudget(readFileSync(CORE_WASM)));
