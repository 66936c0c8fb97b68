/** The package, installed outside the checkout. It fetches its dependencies from npm's registry. */
import assert from 'node:assert/strict';
import { execFile, spawn } from 'node:child_process';
import * as fs from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import { before, test, type TestContext } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { pathToFileURL } from 'node:url';
import { promisify } from 'node:util';
import { ROOT } from '../../host/paths.ts';
import { projectFiles } from '../../scripts/files.ts';
import { FIRMWARE_ENGINES, PICO_BOARDS } from '../../tools/firmware/boards.ts';
import { lwipSources, mbedtlsSources } from '../../tools/sources/index.ts';
import { Manager, temporaryFolder, v2c } from '../support/net-snmp.ts';
import { startProcess } from '../support/process.ts';

const DUPLEX = '1.3.6.1.2.1.10.7.2.1.19.1';
const FULL_DUPLEX = 'INTEGER: 3';
const QUIET = ['--prefer-offline', '--no-audit', '--no-fund'];

/** Without what `npm test` says about the project that it runs in. */
const environment: NodeJS.ProcessEnv = {
  ...Object.fromEntries(
    Object.entries(process.env).filter(
      ([name]) => !/^npm_(package|lifecycle|config_local)/.test(name),
    ),
  ),
  DOT3_CACHE: temporaryFolder(),
};

async function succeed(cwd: string, [program, ...args]: string[], env = environment) {
  return (await promisify(execFile)(program, args, { cwd, env })).stdout;
}

/** Every program of this machine but the compilers that make programs for it. */
function withoutCompilers(): NodeJS.ProcessEnv {
  const folder = temporaryFolder();
  for (const from of process.env.PATH!.split(delimiter).filter(fs.existsSync)) {
    if (from.includes('node_modules')) continue;
    for (const name of fs.readdirSync(from)) {
      const isCompiler =
        !name.startsWith('arm-none-eabi') && /(^|-)(cc|c\+\+|gcc|g\+\+|clang|c89|c99)/.test(name);
      const taken = fs.lstatSync(join(folder, name), { throwIfNoEntry: false });
      if (!isCompiler && !taken) fs.symlinkSync(join(from, name), join(folder, name));
    }
  }
  return { ...environment, PATH: folder, CC: undefined, CXX: undefined };
}

function withNodeAlone(): NodeJS.ProcessEnv {
  const folder = temporaryFolder();
  fs.symlinkSync(process.execPath, join(folder, 'node'));
  return { PATH: folder, HOME: temporaryFolder() };
}

/** The working tree, committed or not, as a repository of its own. */
async function snapshot(): Promise<string> {
  const folder = temporaryFolder();
  for (const file of projectFiles()) fs.cpSync(join(ROOT, file), join(folder, file));
  const author = ['-c', 'user.name=test', '-c', 'user.email=test@example.com'];
  await succeed(folder, ['git', 'init', '--quiet']);
  await succeed(folder, ['git', 'add', '--all']);
  await succeed(folder, ['git', ...author, 'commit', '--quiet', '--no-gpg-sign', '-m', 'Snapshot']);
  return folder;
}

async function install(what: string): Promise<string> {
  const project = join(temporaryFolder(), 'my project');
  fs.mkdirSync(project);
  fs.writeFileSync(join(project, 'package.json'), '{ "private": true, "type": "module" }');
  await succeed(project, ['npm', 'install', ...QUIET, what], noCompiler);
  return project;
}

const dot3In = (project: string) => join(project, 'node_modules', '.bin', 'dot3');

async function serve(t: TestContext, project: string, args: string[], env = environment) {
  const child = spawn(dot3In(project), [...args, '--port', '0'], { cwd: project, env });
  const watched = startProcess(child);
  t.after(() => watched.stop());
  return Number(/:(\d+)/.exec(await watched.waitForLine(/listening on udp:/))![1]);
}

function filesOf(project: string): Map<string, Buffer> {
  const root = join(project, 'node_modules', 'dot3');
  const names = fs.readdirSync(root, { recursive: true, encoding: 'utf8' }).sort();
  const own = names.filter((name) => !name.startsWith('node_modules'));
  const files = own.filter((name) => fs.statSync(join(root, name)).isFile());
  return new Map(files.map((name) => [name, fs.readFileSync(join(root, name))]));
}

const noCompiler = withoutCompilers();
let packed: string;
let fromGit: string;

before(async () => {
  const repository = await snapshot();
  fromGit = await install(`git+${pathToFileURL(repository)}`);
  fs.symlinkSync(join(ROOT, 'node_modules'), join(repository, 'node_modules'));
  const tarball = (await succeed(repository, ['npm', 'pack', '--silent'])).trim();
  packed = await install(join(repository, tarball));
});

test('a git URL installs the same files as npm pack, with no test and no path of the build', () => {
  const files = filesOf(packed);
  // Only a machine with compilers can add these.
  const compiled = /^build\/(wasm3\/listing-\w+\.json$|firmware\/)/;
  const others = [...files].filter(([name]) => !compiled.test(name));
  const firmware = Object.keys(PICO_BOARDS).length * FIRMWARE_ENGINES.length;
  const [listing, notices] = [1, 1];
  assert.deepEqual(filesOf(fromGit), new Map(others));
  assert.equal(files.size, others.length + listing + firmware + notices);
  for (const party of ['Raspberry Pi', 'lwIP', 'Mbed TLS', 'wasm3', 'newlib']) {
    assert.match(files.get('build/firmware/NOTICES.txt')!.toString(), new RegExp(party, 'i'));
  }
  assert.ok(files.has('build/wasm3/LICENSE') && files.has('README.md'));
  for (const [name, content] of files) {
    assert.doesNotMatch(name, /\.(test|spec)\.|bench/);
    assert.ok(!content.includes(ROOT) && !content.includes(dirname(dirname(packed))), name);
  }
});

test('without a C compiler the reference board runs on V8, and the others say why not', async (t) => {
  const port = await serve(
    t,
    fromGit,
    ['sim', '--board', 'reference', '--engine', 'v8'],
    noCompiler,
  );
  assert.equal(await new Manager(port).get(DUPLEX), FULL_DUPLEX);
  await assert.rejects(
    succeed(fromGit, [dot3In(fromGit), 'sim'], noCompiler),
    /needs a C compiler/,
  );
});

test('dot3 sim builds its addon, and answers snmpget and dot3 status', async (t) => {
  const port = await serve(t, packed, ['sim']);
  assert.equal(await new Manager(port).get(DUPLEX), FULL_DUPLEX);
  const status = ['status', `127.0.0.1:${port}`, '-i', '1', '--sample', '0', '--brief'];
  assert.match(await succeed(packed, [dot3In(packed), ...status]), /^OK/);
});

for (const [name, engine] of [
  ['w5500-evb-pico', 'wasm3'],
  ['w5500-evb-pico2', 'aot'],
]) {
  test(`dot3 init and dot3 build make, with only the cross compiler, a UF2 that answers as an emulated ${name}`, async (t) => {
    const sources = {
      PICO_LWIP_PATH: await lwipSources(),
      PICO_MBEDTLS_PATH: await mbedtlsSources(),
    };
    const project = engine === 'aot' ? fromGit : packed;
    const board = ['--board', name];
    const build = [
      'build',
      ...board,
      '--engine',
      engine,
      '--config',
      'dot3.json',
      '--out',
      'dot3.uf2',
      ...(project === packed ? ['--source', 'own.c'] : []),
    ];
    fs.writeFileSync(join(project, 'own.c'), 'int own;\n');
    await succeed(project, [dot3In(project), 'init']);
    await succeed(project, [dot3In(project), ...build], { ...noCompiler, ...sources });
    const { communities } = JSON.parse(fs.readFileSync(join(project, 'dot3.json'), 'utf8'));
    const port = await serve(t, project, ['emulate', ...board, 'dot3.uf2']);
    assert.equal(await new Manager(port, v2c(communities[0].name)).get(DUPLEX), FULL_DUPLEX);
  });
}

test('with Node alone, the way leads from dot3 init to a sensor on an emulated board', async (t) => {
  const env = withNodeAlone();
  const folder = join(packed, 'my sensor');
  const dot3 = (...args: string[]) => succeed(folder, [dot3In(packed), ...args], env);
  const readJson = (path: string) => JSON.parse(fs.readFileSync(path, 'utf8'));
  const example = join(packed, 'node_modules', 'dot3', 'examples', 'climate');
  fs.mkdirSync(folder);
  await dot3('init');
  const { app, objects } = readJson(join(example, 'climate.json'));
  const config = { ...readJson(join(folder, 'dot3.json')), app, objects };
  fs.writeFileSync(join(folder, 'dot3.json'), JSON.stringify(config));
  assert.match(await dot3('generate'), /climate\.ts/);
  fs.copyFileSync(join(example, app), join(folder, app));
  const board = ['--board', 'w5500-evb-pico'];
  assert.match(await dot3('build', ...board), /the package's own/);

  const emulate = ['emulate', ...board, '--port', '0', 'dot3.uf2'];
  const child = spawn(dot3In(packed), emulate, { cwd: folder, env });
  const watched = startProcess(child);
  t.after(() => watched.stop());
  const [, port] = /:(\d+)/.exec(await watched.waitForLine(/listening on udp:/))!;
  watched.type('i2c 0x40 0 0x20 0x68 0x40 0x73');
  const manager = new Manager(Number(port), v2c(config.communities[0].name));
  const sensor = (column: number) => manager.get(`1.3.6.1.2.1.99.1.1.1.${column}.1`);
  for (let tries = 0; tries < 100 && (await sensor(5)) !== 'INTEGER: 1'; tries++) await sleep(200);
  assert.equal(await sensor(4), 'INTEGER: 271');
});

test('npm pack says so when it has no cross compiler, and packs the rest', async () => {
  const script = join(
    packed,
    'node_modules',
    'dot3',
    'dist',
    'tools',
    'firmware',
    'pack-firmware.js',
  );
  const { stderr } = await promisify(execFile)(process.execPath, [script], {
    env: withNodeAlone(),
  });
  assert.match(stderr, /firmware is left out of the package: .*arm-none-eabi-gcc/s);
});

test("the API's example in docs/simulator.md has sound types, and runs", async () => {
  const page = fs.readFileSync(join(ROOT, 'docs', 'simulator.md'), 'utf8');
  fs.writeFileSync(join(packed, 'example.ts'), /```ts\n([^]*?)```/.exec(page)![1]);
  const tools = join(ROOT, 'node_modules');
  const options = ['--strict', '--module', 'nodenext', '--target', 'es2022', '--types', 'node'];
  const types = ['--typeRoots', join(tools, '@types')];
  await succeed(packed, [join(tools, '.bin', 'tsc'), ...options, ...types, 'example.ts']);
  assert.match(await succeed(packed, [process.execPath, 'example.js']), /127\.0\.0\.1:\d+/);
});

test('every subcommand has help with an example', async () => {
  const help = await succeed(packed, [dot3In(packed), '--help']);
  const names = [...help.matchAll(/^ {2}([a-z-]+) \[options\]/gm)].map(([, name]) => name);
  assert.ok(names.length >= 12, help);
  for (const name of names) {
    const text = await succeed(packed, [dot3In(packed), name, '--help']);
    assert.match(text, new RegExp(`^Examples?:\\n[^]*dot3 ${name}`, 'm'));
  }
});
