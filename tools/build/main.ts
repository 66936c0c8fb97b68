/** `npm run build:core`: generates the ABI, the dispatch table, the core and the MIB files. */
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { contentsDigest, filesAt } from '../../lib/cache.ts';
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

function hashOfCoreSources(): string {
  const files = [join(ROOT, 'assembly'), GENERATED].flatMap(filesAt);
  return contentsDigest([
    ...files.filter((file) => file.endsWith('.ts')),
    CORE_OPTIONS,
    join(ROOT, 'tools', 'build', 'compile.ts'),
    join(ROOT, 'tools', 'build', 'profile.ts'),
    join(ROOT, 'node_modules', 'assemblyscript', 'package.json'),
  ]);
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
