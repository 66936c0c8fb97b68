/** Builds C programs around the host with clang, ASan and UBSan. Objects are kept by content. */
import { execFile } from 'node:child_process';
import * as fs from 'node:fs';
import { availableParallelism } from 'node:os';
import { basename, dirname, join } from 'node:path';
import { promisify } from 'node:util';
import { generateEngine, type NativeEngine } from '../../codegen/core-engine.ts';
import { appFiles, driverFiles, HOST, HOST_INCLUDES, hostFiles } from '../../sim/addon/addon.ts';
import { digest, cacheFolder } from '../../lib/cache.ts';
import { CORE_WASM, ROOT } from '../../lib/paths.ts';
import { temporaryFolder } from '../support/net-snmp.ts';
import { outputOf, run } from '../support/process.ts';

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

/** Strict alignment takes the paths that a Cortex-M0+ takes. */
export function engineUnit(engine: NativeEngine, wasmPath: string, ...flags: string[]): Unit {
  const folder = cacheFolder(`c-tests-${engine}-${basename(wasmPath)}`);
  const { source, includes } = generateEngine(engine, folder, wasmPath);
  const folders = includes.map((include) => `-I${include}`);
  // The interpreter is one function, which clang takes many minutes to optimise with sanitizers.
  const level = engine === 'wasm3' ? ['-O0'] : [];
  return unit(source, ...folders, ...level, '-DDOT3_STRICT_ALIGNMENT=1', ...flags);
}

/** The portable host with its drivers, journal and both engines, and the fake board. */
export function hostUnits(): Unit[] {
  const plain = [
    ...hostFiles(),
    ...driverFiles(),
    ...appFiles(),
    ...filesIn(join(HOST, 'storage'), /\.c$/),
    ...filesIn(join(ROOT, 'test', 'host'), /^fake_.*\.c$/),
  ];
  // Coverage of loops that every input runs alike would only cost time.
  const covered = (source: string) => !/crc32|fake_/.test(basename(source));
  return [
    engineUnit('aot', CORE_WASM, COVERAGE),
    engineUnit('wasm3', CORE_WASM),
    ...plain.map((source) => unit(source, ...(covered(source) ? [COVERAGE] : []))),
  ];
}

/** Builds `source` with the host, and returns the program's path. */
export async function buildWithHost(source: string, ...others: Unit[]): Promise<string> {
  const own = unit(source, `-I${dirname(source)}`);
  return link(basename(source, '.c'), await compileAll([...hostUnits(), own, ...others]));
}

/** What a program prints. It must succeed. */
export async function lines(program: string, ...args: string[]) {
  return outputOf(await run(program, args))
    .trimEnd()
    .split('\n');
}

/** The path of a new file that holds this. */
export function file(content: Uint8Array): string {
  const path = join(temporaryFolder(), 'input');
  fs.writeFileSync(path, content);
  return path;
}
