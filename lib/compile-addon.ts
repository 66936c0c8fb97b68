/** Builds an addon with the C compiler on first use, and again when a source changes. */
import { spawnSync } from 'node:child_process';
import * as fs from 'node:fs';
import { createRequire } from 'node:module';
import { availableParallelism } from 'node:os';
import { basename, dirname, join } from 'node:path';
import { digest, workFolder } from './cache.ts';
import { UserError } from './user-error.ts';
import { withLockSync } from './lock.ts';

export interface AddonRecipe {
  readonly name: string;
  readonly description: string;
  /** What a user without a C compiler can do, if it is not to run the simulator on V8. */
  readonly alternative?: string;
  readonly sources: readonly string[];
  /** Third-party sources, compiled without warnings and with `forcedInclude`. */
  readonly foreignSources?: readonly string[];
  readonly forcedInclude?: string;
  readonly includes: readonly string[];
  readonly defines?: readonly string[];
}

/** A tool that building needs is not installed. */
export class MissingTool extends UserError {}

const ON_V8 = 'run without it: dot3 sim --board reference --engine v8';

const COMMON_FLAGS = ['-O2', '-fPIC', '-fvisibility=hidden', '-DNAPI_VERSION=8'];
const OWN_FLAGS = ['-std=gnu11', '-Wall', '-Wextra', '-Wno-unused-parameter'];
/** Node itself has the functions of Node-API, which macOS must be told to expect. */
const LINK_FLAGS =
  process.platform === 'darwin' ? ['-bundle', '-undefined', 'dynamic_lookup'] : ['-shared'];

const require = createRequire(import.meta.url);

/** The sources, and each header beside them or on the include path. */
function inputsOf(recipe: AddonRecipe): string[] {
  const sources = [...recipe.sources, ...(recipe.foreignSources ?? [])];
  const forced = recipe.forcedInclude ? [recipe.forcedInclude] : [];
  const folders = new Set([...[...sources, ...forced].map(dirname), ...recipe.includes]);
  const headers = [...folders]
    .filter((folder) => fs.existsSync(folder))
    .flatMap((folder) => fs.readdirSync(folder).map((name) => join(folder, name)))
    .filter((path) => /\.(h|inc)$/.test(path));
  return [...sources, ...headers.sort()];
}

/** `CC` may have several words. */
function findCompiler({ description, alternative = ON_V8 }: AddonRecipe): string[] {
  if (process.platform === 'win32') {
    throw new MissingTool(`${description} does not build on Windows: use WSL, or ${alternative}`);
  }
  const [program = '', ...options] = (process.env.CC || 'cc').trim().split(/\s+/);
  // Without its developer tools, macOS has a cc that only fails.
  if (spawnSync(program, [...options, '--version']).status !== 0) {
    throw new MissingTool(
      `${description} needs a C compiler (${program}): install it (Debian: apt install ` +
        `build-essential; macOS: xcode-select --install), or ${alternative}`,
    );
  }
  return [program, ...options];
}

/** One addon's compilation, in a folder whose lock the caller holds. */
class Build {
  readonly #compiler: readonly string[];
  readonly #log: string;
  readonly #objects: string[] = [];

  constructor(
    private readonly recipe: AddonRecipe,
    private readonly folder: string,
  ) {
    this.#compiler = findCompiler(recipe);
    this.#log = join(folder, 'build.log');
    fs.writeFileSync(this.#log, '');
  }

  /** Loading is synchronous, so it is xargs that keeps every processor busy. */
  compile(sources: readonly string[], flags: readonly string[]): void {
    const { includes, defines = [] } = this.recipe;
    const nodeApi = (require('node-api-headers') as { include_dir: string }).include_dir;
    const command = [
      ...[...this.#compiler, '-c', ...COMMON_FLAGS, ...flags],
      ...[...includes, nodeApi].map((include) => `-I${include}`),
      ...defines.map((define) => `-D${define}`),
    ];
    const jobs = sources.map((source) => {
      const object = join(this.folder, `${basename(source, '.c')}-${digest([source])}.o`);
      this.#objects.push(object);
      return [source, '-o', object];
    });
    const [first] = jobs;
    if (!first) return;
    const inParallel = ['xargs', '-0', '-n', `${first.length}`, '-P', `${availableParallelism()}`];
    this.#run([...inParallel, ...command], jobs.flat().join('\0'));
  }

  link(binary: string): void {
    this.#run([...this.#compiler, ...LINK_FLAGS, ...this.#objects, '-lm', '-o', binary]);
    for (const object of this.#objects) fs.rmSync(object);
  }

  #run([program = '', ...args]: readonly string[], input?: string): void {
    const run = spawnSync(program, args, { input, encoding: 'utf8', maxBuffer: Infinity });
    const messages = run.error?.message ?? run.stderr;
    fs.appendFileSync(this.#log, messages);
    if (run.status === 0) return;
    const cause = /^.*error\b.*$/m.exec(messages)?.[0] ?? `${program} failed`;
    throw new UserError(`could not build ${this.recipe.description}: ${cause} (see ${this.#log})`);
  }
}

function build(recipe: AddonRecipe, folder: string, binary: string): void {
  const { sources, foreignSources = [], forcedInclude } = recipe;
  const steps = new Build(recipe, folder);
  console.error(`dot3: compiling ${recipe.description} (once; up to a minute)`);
  steps.compile(foreignSources, ['-w', ...(forcedInclude ? ['-include', forcedInclude] : [])]);
  steps.compile(sources, OWN_FLAGS);
  steps.link(`${binary}.new`);

  // A binary is never rewritten, since another process may have it loaded.
  const older = fs.readdirSync(folder).filter((name) => name.endsWith('.node'));
  for (const name of older) fs.rmSync(join(folder, name));
  fs.renameSync(`${binary}.new`, binary);
}

export function buildAndLoad(recipe: AddonRecipe): unknown {
  const folder = workFolder(`addon-${recipe.name}`, process.platform, process.arch);
  const contents = inputsOf(recipe).flatMap((path) => [basename(path), fs.readFileSync(path)]);
  const binary = join(
    folder,
    `${recipe.name}-${digest([...contents, ...(recipe.defines ?? [])])}.node`,
  );
  if (!fs.existsSync(binary)) {
    withLockSync(join(folder, 'lock'), () => {
      if (!fs.existsSync(binary)) build(recipe, folder, binary);
    });
  }
  return require(binary);
}
