/**
 * A process that loads the conformance tests once, and runs them against one mutant after another.
 * Starting node:test anew for each would take longer than most mutants live.
 */
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { basename, join } from 'node:path';
import fc from 'fast-check';
import { ROOT } from '../../lib/paths.ts';
import { projectFiles } from '../../scripts/files.ts';
import { compileUnoptimised } from '../../tools/build/compile.ts';
import type { Mutation } from './mutations.ts';

export interface Job {
  /** Without one, the core as it is. */
  readonly mutation?: Mutation;
  /** The tests to run, by their numbers. Without it, all in their own order. */
  readonly order?: readonly number[];
}

export type News =
  | { readonly kind: 'starting'; readonly test: number }
  | { readonly kind: 'unfit' | 'survived' }
  | { readonly kind: 'killed'; readonly cause: string };

type Body = () => unknown;
const tests: { title: string; body: Body }[] = [];
const cleanUps: Body[] = [];
const titles: string[] = [];

Object.assign(createRequire(import.meta.url)('node:test'), {
  afterEach: (body: Body) => cleanUps.push(body),
  test: (title: string, body: Body) => tests.push({ title: [...titles, title].join(' > '), body }),
  describe(title: string, body: Body) {
    titles.push(title);
    body();
    titles.pop();
  },
});
fc.configureGlobal({ endOnFailure: true });

const { useMutant } = await import('../conformance/support/subject.ts');
for (const file of projectFiles('test/conformance/*.test.ts')) {
  titles.splice(0, 1, basename(file));
  await import(join(ROOT, file));
}

const original = await compileUnoptimised();

/** Undefined if it does not compile, or compiles to the same. */
async function compile({ file, start, end, replacement }: Mutation) {
  const path = join(ROOT, file);
  const text = readFileSync(path, 'utf8');
  const mutated = text.slice(0, start) + replacement + text.slice(end);
  const edit = (name: string) => (name === path ? mutated : undefined);
  const wasm = await compileUnoptimised(edit).catch(() => undefined);
  return wasm && Buffer.compare(wasm, original) !== 0 ? wasm : undefined;
}

/** Resolves once the parent has it, since a mutant may never return. */
const tell = (news: News) => new Promise((sent) => process.send!(news, sent));

async function runTest(body: Body): Promise<void> {
  try {
    await body();
  } finally {
    for (const cleanUp of cleanUps) await cleanUp();
  }
}

async function work({ mutation, order = [...tests.keys()] }: Job): Promise<News> {
  const wasm = mutation ? await compile(mutation) : original;
  if (!wasm) return { kind: 'unfit' };
  useMutant(new WebAssembly.Module(wasm));
  for (const test of order) {
    await tell({ kind: 'starting', test });
    try {
      await runTest(tests[test].body);
    } catch (error) {
      return { kind: 'killed', cause: `${tests[test].title}: ${error}` };
    }
  }
  return { kind: 'survived' };
}

process.on('message', async (job: Job) => tell(await work(job)));
