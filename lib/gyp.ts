/** Builds an addon with node-gyp on first use, and again when a source changes. */
import { spawnSync } from 'node:child_process';
import * as fs from 'node:fs';
import { createRequire } from 'node:module';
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

function requireTools({ description, alternative = ON_V8 }: AddonRecipe): void {
  if (process.platform === 'win32') {
    throw new MissingTool(`${description} does not build on Windows: use WSL, or ${alternative}`);
  }
  const tools: [string, string][] = [
    ['a C compiler', process.env.CC ?? 'cc'],
    ['a C++ compiler', process.env.CXX ?? 'c++'],
    ['make', process.env.MAKE ?? 'make'],
    ['Python', process.env.PYTHON ?? 'python3'],
  ];
  for (const [what, command] of tools) {
    const [program = command] = command.split(' ');
    if (spawnSync(program, ['--version']).error) {
      throw new MissingTool(
        `${description} needs ${what} (${program}): install it (Debian: apt install ` +
          `build-essential python3; macOS: xcode-select --install), or ${alternative}`,
      );
    }
  }
}

/**
 * gyp's makefiles cannot take a path with a space, nor a source outside their tree. So each
 * folder is reached through a link with a plain name.
 */
function linkInto(folder: string, target: string): string {
  const name = `${basename(target).replace(/\W/g, '_')}-${digest([target])}`;
  fs.rmSync(join(folder, name), { force: true });
  fs.symlinkSync(target, join(folder, name));
  return name;
}

function gypProject(recipe: AddonRecipe, folder: string): string {
  const linked = (path: string): string => `${linkInto(folder, dirname(path))}/${basename(path)}`;
  const target = (sources: readonly string[], flags: string[]): object => ({
    sources: sources.map(linked),
    include_dirs: recipe.includes.map((include) => linkInto(folder, include)),
    defines: ['NAPI_VERSION=8', ...(recipe.defines ?? [])],
    'cflags!': ['-O3'],
    cflags: ['-O2', '-fvisibility=hidden', ...flags],
    xcode_settings: { OTHER_CFLAGS: flags },
  });
  const targets: object[] = [];
  if (recipe.foreignSources) {
    const forced = recipe.forcedInclude ? [`-include ../${linked(recipe.forcedInclude)}`] : [];
    const library = target(recipe.foreignSources, ['-w', ...forced]);
    targets.push({ target_name: 'foreign', type: 'static_library', ...library });
  }
  targets.push({
    target_name: recipe.name,
    dependencies: recipe.foreignSources ? ['foreign'] : [],
    ...target(recipe.sources, ['-std=gnu11', '-Wall', '-Wextra']),
  });
  return JSON.stringify({ targets }, undefined, 2);
}

function nodeGyp(recipe: AddonRecipe, folder: string, command: string): void {
  const prefix = dirname(dirname(fs.realpathSync(process.execPath)));
  const hasHeaders = fs.existsSync(join(prefix, 'include', 'node', 'node_api.h'));
  const options = [
    '--loglevel=error',
    '--jobs=max',
    ...(hasHeaders ? [`--nodedir=${prefix}`] : []),
  ];
  const script = require.resolve('node-gyp/bin/node-gyp.js');
  const run = spawnSync(process.execPath, [script, command, ...options], {
    cwd: folder,
    encoding: 'utf8',
    stdio: ['ignore', 'pipe', 'pipe'],
  });
  const log = join(folder, `${command}.log`);
  fs.writeFileSync(log, `${run.stdout}${run.stderr}`);
  if (run.status !== 0) {
    const cause = /^.*(error|ERR! stack).*$/m.exec(run.stderr)?.[0] ?? 'node-gyp failed';
    throw new UserError(`could not build ${recipe.description}: ${cause} (see ${log})`);
  }
}

function build(recipe: AddonRecipe, folder: string, binary: string): void {
  requireTools(recipe);
  console.error(`dot3: compiling ${recipe.description} (once; up to a minute)`);
  // Configuring writes the compilers' names into the makefile.
  const tools = JSON.stringify([process.version, process.env.CC, process.env.CXX]);
  const project = `# ${tools}\n${gypProject(recipe, folder)}\n`;
  const configured = join(folder, 'configured.gyp');
  if (!fs.existsSync(configured) || fs.readFileSync(configured, 'utf8') !== project) {
    fs.writeFileSync(join(folder, 'binding.gyp'), project);
    nodeGyp(recipe, folder, 'configure');
    fs.writeFileSync(configured, project);
  }
  nodeGyp(recipe, folder, 'build');

  // A binary is never rewritten, since another process may have it loaded.
  const older = fs.readdirSync(folder).filter((name) => name.endsWith('.node'));
  for (const name of older) fs.rmSync(join(folder, name));
  fs.copyFileSync(join(folder, 'build', 'Release', `${recipe.name}.node`), `${binary}.new`);
  fs.renameSync(`${binary}.new`, binary);
}

export function buildAndLoad(recipe: AddonRecipe): unknown {
  const folder = workFolder(`addon-${recipe.name}`, process.platform, process.arch);
  const contents = inputsOf(recipe).flatMap((path) => [basename(path), fs.readFileSync(path)]);
  const binary = join(folder, `${recipe.name}-${digest(contents)}.node`);
  if (!fs.existsSync(binary)) {
    withLockSync(join(folder, 'lock'), () => {
      if (!fs.existsSync(binary)) build(recipe, folder, binary);
    });
  }
  return require(binary);
}
