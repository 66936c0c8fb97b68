/** Packs and installs the package outside the checkout. Its dependencies come from npm's registry. */
import { execFile, spawn } from 'node:child_process';
import * as fs from 'node:fs';
import { delimiter, join, relative } from 'node:path';
import { type TestContext } from 'node:test';
import { promisify } from 'node:util';
import { GENERATED, ROOT } from '../../lib/paths.ts';
import { projectFiles } from '../../scripts/files.ts';
import { temporaryFolder } from '../support/net-snmp.ts';
import { startProcess } from '../support/process.ts';

const QUIET = ['--prefer-offline', '--no-audit', '--no-fund'];

/** Without what `npm test` says about the project that it runs in. */
export const environment: NodeJS.ProcessEnv = {
  ...Object.fromEntries(
    Object.entries(process.env).filter(
      ([name]) => !/^npm_(package|lifecycle|config_local)/.test(name),
    ),
  ),
  DOT3_CACHE: temporaryFolder(),
};

export async function succeed(cwd: string, [program, ...args]: string[], env = environment) {
  return (await promisify(execFile)(program, args, { cwd, env })).stdout;
}

/** Every program of this machine but those whose names match. */
export function without(programs: RegExp): NodeJS.ProcessEnv {
  const folder = temporaryFolder();
  for (const from of process.env.PATH!.split(delimiter).filter(fs.existsSync)) {
    if (from.includes('node_modules')) continue;
    for (const name of fs.readdirSync(from)) {
      const taken = fs.lstatSync(join(folder, name), { throwIfNoEntry: false });
      if (!programs.test(name) && !taken) fs.symlinkSync(join(from, name), join(folder, name));
    }
  }
  return { ...environment, PATH: folder, CC: undefined, CXX: undefined };
}

export function withNodeAlone(): NodeJS.ProcessEnv {
  const folder = temporaryFolder();
  fs.symlinkSync(process.execPath, join(folder, 'node'));
  return { PATH: folder, HOME: temporaryFolder() };
}

/** The working tree, committed or not, as a repository of its own. */
export async function snapshot(): Promise<string> {
  const folder = temporaryFolder();
  for (const file of projectFiles()) fs.cpSync(join(ROOT, file), join(folder, file));
  const author = ['-c', 'user.name=test', '-c', 'user.email=test@example.com'];
  await succeed(folder, ['git', 'init', '--quiet']);
  await succeed(folder, ['git', 'add', '--all']);
  await succeed(folder, ['git', ...author, 'commit', '--quiet', '--no-gpg-sign', '-m', 'Snapshot']);
  // For `npm pack`. They are not committed, so an install from git makes its own.
  fs.symlinkSync(join(ROOT, 'node_modules'), join(folder, 'node_modules'));
  fs.cpSync(GENERATED, join(folder, relative(ROOT, GENERATED)), { recursive: true });
  return folder;
}

export async function install(what: string): Promise<string> {
  const project = join(temporaryFolder(), 'my project');
  fs.mkdirSync(project);
  fs.writeFileSync(join(project, 'package.json'), '{ "private": true, "type": "module" }');
  await succeed(project, ['npm', 'install', ...QUIET, what], noCompiler);
  return project;
}

export const dot3In = (project: string) => join(project, 'node_modules', '.bin', 'dot3');

export async function serve(t: TestContext, project: string, args: string[], env = environment) {
  const child = spawn(dot3In(project), [...args, '--port', '0'], { cwd: project, env });
  const watched = startProcess(child);
  t.after(() => watched.stop());
  return Number(/:(\d+)/.exec(await watched.waitForLine(/listening on udp:/))![1]);
}

export function filesOf(project: string): Map<string, Buffer> {
  const root = join(project, 'node_modules', 'dot3');
  const names = fs.readdirSync(root, { recursive: true, encoding: 'utf8' }).sort();
  const own = names.filter((name) => !name.startsWith('node_modules'));
  const files = own.filter((name) => fs.statSync(join(root, name)).isFile());
  return new Map(files.map((name) => [name, fs.readFileSync(join(root, name))]));
}

/** With the cross compiler, and none that makes programs for this machine. */
export const noCompiler = without(/^(?!arm-none-eabi)(.*-)?(cc|c\+\+|gcc|g\+\+|clang|c89|c99)/);

/** Returns the package's file, and what npm said. */
export async function pack(repository: string, env = environment) {
  const options = { cwd: repository, env };
  const { stdout, stderr } = await promisify(execFile)(
    'npm',
    ['pack', '--silent', '--foreground-scripts'],
    options,
  );
  return { file: join(repository, stdout.trim().split('\n').at(-1)!), said: stderr };
}
