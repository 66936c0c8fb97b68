/** `npm run build:core`: generates the ABI, the dispatch table, the core and the MIB files. */
import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import {
  CORE_OPTIONS,
  CORE_PROFILE,
  CORE_WASM,
  GENERATED,
  MANIFEST,
  MIB_FOLDER,
  NAMED_CORE_WASM,
  ROOT,
} from '../../lib/paths.ts';
import { writeMibs } from '../mibs/index.ts';
import { assemblyAbi, cHeader } from '../../codegen/abi.ts';
import { assemblyCatalogue } from './catalogue.ts';
import { writeIfChanged } from '../../lib/files.ts';

const STAMP = join(GENERATED, 'dot3_core.stamp');

function filesUnder(folder: string): string[] {
  const names = readdirSync(folder, { recursive: true, encoding: 'utf8' });
  return names.filter((name) => name.endsWith('.ts')).map((name) => join(folder, name));
}

function hashOfCoreSources(): string {
  const sources = [
    ...filesUnder(join(ROOT, 'assembly')),
    ...filesUnder(GENERATED),
    CORE_OPTIONS,
    join(ROOT, 'tools', 'build', 'compile.ts'),
    join(ROOT, 'tools', 'build', 'profile.ts'),
    join(ROOT, 'node_modules', 'assemblyscript', 'package.json'),
  ];
  const hash = createHash('sha256');
  for (const source of sources.sort()) hash.update(readFileSync(source));
  return hash.digest('hex');
}

async function buildCore(): Promise<void> {
  const hash = hashOfCoreSources();
  if (existsSync(CORE_WASM) && existsSync(STAMP) && readFileSync(STAMP, 'utf8') === hash) return;
  // The compiler takes a while to load, so it is loaded only when there is work for it.
  const { compileCore } = await import('./compile.ts');
  const { wasm, named } = await compileCore();
  writeIfChanged(CORE_WASM, wasm);
  writeIfChanged(NAMED_CORE_WASM, named);
  const { profileCore } = await import('./profile.ts');
  writeIfChanged(CORE_PROFILE, JSON.stringify(await profileCore(wasm)));
  writeIfChanged(STAMP, hash);
}

writeIfChanged(join(GENERATED, 'dot3_abi.h'), cHeader());
writeIfChanged(join(GENERATED, 'abi.ts'), assemblyAbi());
writeIfChanged(join(GENERATED, 'catalogue.ts'), assemblyCatalogue(MANIFEST.version));
writeMibs(MIB_FOLDER);
await buildCore();
