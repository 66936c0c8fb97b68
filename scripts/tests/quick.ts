/** What `npm run test:quick` runs: tests that need only Node and a C compiler, and little time. */
import { readdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { ROOT } from '../../lib/paths.ts';

const FOLDERS_WITH_TESTS = [
  'assembly',
  'boards',
  'codegen',
  'host',
  'lib',
  'scripts',
  'sim',
  'test',
  'tools',
];

const QUICK = [
  /^(assembly|boards|codegen|host|lib|scripts|sim)\//,
  /^tools\/(?!sources\/)/,
  /^test\/(conformance|spi|wire)\//,
  /^test\/config\/(commands|docs|generated-c|outputs)\./,
  /^test\/esp32\/build\./,
  /^test\/status\/(?!diagnosis|losses|other-devices|quirks|tdr)/,
];

/** Every file that may be a test. The machine may have no git to ask. */
export function candidateFiles(): string[] {
  return FOLDERS_WITH_TESTS.flatMap((folder) => {
    const names = readdirSync(join(ROOT, folder), { recursive: true, encoding: 'utf8' });
    return names.map((name) => join(folder, name));
  }).sort();
}

export function isQuick(file: string): boolean {
  return QUICK.some((pattern) => pattern.test(file));
}

export function describeOmissions(files: readonly string[]): string {
  const counts = new Map<string, number>();
  for (const folder of files.map(dirname)) counts.set(folder, (counts.get(folder) ?? 0) + 1);
  const lines = [...counts].map(([folder, count]) => `${String(count).padStart(5)} in ${folder}`);
  return [
    'These are the quick tests. They run the core under wasm3 and V8, and leave to `npm test` the',
    `ahead-of-time engine, the Arm images, and ${files.length} files that need other programs or more time:`,
    ...lines,
  ].join('\n');
}
