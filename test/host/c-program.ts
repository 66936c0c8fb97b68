/** Builds C programs around the host with clang, ASan and UBSan. Objects are kept by content. */
import { execFile } from 'node:child_process';
import { createHash } from 'node:crypto';
import * as fs from 'node:fs';
import { availableParallelism } from 'node:os';
import { basename, dirname, join } from 'node:path';
import { promisify } from 'node:util';
import { generateAot } from '../../host/engines/aot.ts';
import { HOST, HOST_INCLUDES, hostFiles, wasm3Files } from '../../host/node/addon.ts';
import { cacheFolder } from '../../host/node/gyp.ts';
import { GENERATED, ROOT, wasm3Sources } from '../../host/paths.ts';

const execute = promisify(execFile);

const SANITIZERS = ['-fsanitize=address,undefined', '-fno-sanitize-recover=all'];
const OURS = ['-std=gnu11', '-O1', '-g', '-Wall', '-Wextra', '-Werror', ...SANITIZERS];
export const COVERAGE = '-fsanitize=fuzzer-no-link';
/** Third-party code is compiled plainly: only our use of it is under test. */
export const FOREIGN = ['-O1', '-w'];

export interface Unit {
  readonly source: string;
  readonly flags: readonly string[];
}

function digest(parts: readonly (string | Buffer)[]): string {
  const hash = createHash('sha256');
  for (const part of parts) hash.update(part).update('\0');
  return hash.digest('hex').slice(0, 16);
}

/** Runs clang to make a file named after `inputs`, unless it exists, and drops older ones. */
async function make(name: string, inputs: string, args: readonly string[]): Promise<string> {
  const folder = cacheFolder(join('c-tests', name));
  const output = join(folder, `${inputs}${args.includes('-c') ? '.o' : ''}`);
  if (fs.existsSync(output)) return output;
  const draft = join(folder, `draft-${process.pid}`);
  await execute('clang', [...args, '-o', draft]);
  const stale = fs
    .readdirSync(folder)
    .filter((file) => !file.startsWith(inputs) && !/^draft/.test(file));
  for (const file of stale) fs.rmSync(join(folder, file), { force: true });
  fs.renameSync(draft, output);
  return output;
}

async function compile({ source, flags }: Unit): Promise<string> {
  const { stdout } = await execute('clang', [...flags, '-E', source], { maxBuffer: 2 ** 28 });
  const name = `${basename(source)}-${digest([source, ...flags])}`;
  return make(name, digest([stdout]), [...flags, '-c', source]);
}

/** Maps with as many at once as there are processors. */
export async function inParallel<Item, Result>(
  items: readonly Item[],
  work: (item: Item) => Promise<Result>,
): Promise<Result[]> {
  const results: Result[] = [];
  let next = 0;
  const worker = async () => {
    for (let at = next++; at < items.length; at = next++) results[at] = await work(items[at]!);
  };
  await Promise.all(Array.from({ length: availableParallelism() }, worker));
  return results;
}

export function compileAll(units: readonly Unit[]): Promise<string[]> {
  return inParallel(units, compile);
}

export function link(name: string, objects: readonly string[], flags: readonly string[] = []) {
  return make(name, digest(objects), [...SANITIZERS, ...flags, ...objects]);
}

/** One of our own files. */
export function unit(source: string, ...flags: string[]): Unit {
  const includes = [...HOST_INCLUDES, join(HOST, 'drivers'), join(ROOT, 'test', 'host')];
  return { source, flags: [...OURS, ...includes.map((folder) => `-I${folder}`), ...flags] };
}

export function filesIn(folder: string, pattern: RegExp): string[] {
  const names = fs.readdirSync(folder).filter((name) => pattern.test(name));
  return names.sort().map((name) => join(folder, name));
}

/** The portable host with its drivers, journal and both engines, and the fake board. */
export function hostUnits(): Unit[] {
  const aot = cacheFolder('c-tests-aot');
  generateAot(aot);
  const engines = join(HOST, 'engines');
  const plain = [
    ...hostFiles(),
    ...filesIn(join(HOST, 'drivers'), /\.c$/),
    ...filesIn(join(HOST, 'storage'), /\.c$/),
    ...filesIn(join(ROOT, 'test', 'host'), /^fake_.*\.c$/),
    join(engines, 'wasm3_core.c'),
    join(GENERATED, 'dot3_core_wasm.c'),
  ];
  // Coverage of loops that every input runs alike would only cost time.
  const covered = (source: string) => !/crc32|fake_/.test(basename(source));
  const config = join(engines, 'wasm3_config.h');
  const wasm3Flags = [...FOREIGN, '-O2', '-isystem', wasm3Sources(), '-include', config];
  return [
    // Strict alignment takes the paths that a Cortex-M0+ takes.
    unit(join(engines, 'aot.c'), COVERAGE, `-I${aot}`, '-DDOT3_STRICT_ALIGNMENT=1'),
    unit(join(engines, 'wasm3.c'), '-isystem', wasm3Sources()),
    ...plain.map((source) => unit(source, ...(covered(source) ? [COVERAGE] : []))),
    ...wasm3Files().map((source) => ({ source, flags: wasm3Flags })),
  ];
}

/** Builds `source` with the host, and returns the program's path. */
export async function buildWithHost(source: string): Promise<string> {
  const objects = await compileAll([...hostUnits(), unit(source, `-I${dirname(source)}`)]);
  return link(basename(source, '.c'), objects);
}
