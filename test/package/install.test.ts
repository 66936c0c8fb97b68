/** The package, installed outside the checkout: packed without firmware, packed with it, and from git. */
import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import * as fs from 'node:fs';
import { dirname, join } from 'node:path';
import { before, describe, test } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { pathToFileURL } from 'node:url';
import { cacheFolder } from '../../lib/cache.ts';
import { ROOT } from '../../lib/paths.ts';
import { FIRMWARE_ENGINES, PICO_BOARDS } from '../../tools/firmware/boards.ts';
import { Manager, v2c } from '../support/net-snmp.ts';
import { startProcess } from '../support/process.ts';
import { assertBuildsFirmware, DUPLEX, FULL_DUPLEX } from './build-firmware.ts';
import { dot3In, environment, filesOf, install, noCompiler, pack, serve } from './support.ts';
import { snapshot, succeed, withNodeAlone, without } from './support.ts';

const repository = await snapshot();
const { file, said: saidByPack } = await pack(repository, without(/^arm-none-eabi/));
const packed = await install(file);

describe('packed without firmware', () => {
  test('npm pack leaves out tests, and every path of the build', () => {
    const files = filesOf(packed);
    assert.ok(files.has('build/wasm3/LICENSE') && files.has('README.md'));
    for (const [name, content] of files) {
      assert.doesNotMatch(name, /\.(test|spec)\.|bench/);
      assert.ok(!content.includes(ROOT) && !content.includes(dirname(dirname(packed))), name);
    }
  });

  test('without a C compiler the reference board runs on V8, and the others say why not', async (t) => {
    const port = await serve(
      t,
      packed,
      ['sim', '--board', 'reference', '--engine', 'v8'],
      noCompiler,
    );
    assert.equal(await new Manager(port).get(DUPLEX), FULL_DUPLEX);
    await assert.rejects(
      succeed(packed, [dot3In(packed), 'sim'], noCompiler),
      /needs a C compiler/,
    );
  });

  test('dot3 sim builds its addon, and answers snmpget and dot3 status', async (t) => {
    const port = await serve(t, packed, ['sim']);
    assert.equal(await new Manager(port).get(DUPLEX), FULL_DUPLEX);
    const status = ['status', `127.0.0.1:${port}`, '-i', '1', '--sample', '0', '--brief'];
    assert.match(await succeed(packed, [dot3In(packed), ...status]), /^OK/);
  });

  test('it brings few packages and no web server, and carries the compiler of applications', async () => {
    const installed = fs.readdirSync(join(packed, 'node_modules'));
    assert.ok(installed.length < 30 && !installed.includes('express'), installed.join(' '));
    const example = join('node_modules', 'dot3', 'examples', 'climate', 'climate.json');
    assert.match(await succeed(packed, [dot3In(packed), 'check', example]), /bytes of code/);
  });

  test('npm pack says so when it has no cross compiler', () => {
    assert.match(saidByPack, /firmware is left out of the package: .*arm-none-eabi-gcc/s);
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

  test('dot3 init and dot3 build make, with only the cross compiler, a UF2 that answers', (t) =>
    assertBuildsFirmware(t, packed, 'w5500-evb-pico', 'wasm3'));
});

describe('from git', () => {
  let fromGit: string;
  // npm fetches every tool that builds it.
  before(async () => (fromGit = await install(`git+${pathToFileURL(repository)}`)));

  test('a git URL installs the same files as npm pack', () => {
    const files = filesOf(packed);
    // Only a machine with a C compiler can add the listing.
    const others = [...files].filter(([name]) => !/^build\/wasm3\/listing-\w+\.json$/.test(name));
    assert.deepEqual([filesOf(fromGit), files.size], [new Map(others), others.length + 1]);
  });

  test('dot3 init and dot3 build make, with only the cross compiler, a UF2 that answers', (t) =>
    assertBuildsFirmware(t, fromGit, 'w5500-evb-pico2', 'aot'));
});

describe('packed with its firmware', () => {
  let project: string;
  // The checkout's cache has the images of these very sources.
  before(async () => {
    const { file } = await pack(repository, { ...environment, DOT3_CACHE: cacheFolder() });
    project = await install(file);
  });

  test("it holds each board's firmware and its notices, with no path of the build", () => {
    const files = [...filesOf(project)].filter(([name]) => name.startsWith('build/firmware/'));
    assert.equal(files.length, Object.keys(PICO_BOARDS).length * FIRMWARE_ENGINES.length + 1);
    const notices = new Map(files).get('build/firmware/NOTICES.txt')!.toString();
    for (const party of ['Raspberry Pi', 'lwIP', 'Mbed TLS', 'wasm3', 'newlib']) {
      assert.match(notices, new RegExp(party, 'i'));
    }
    for (const [name, content] of files) {
      assert.ok(!content.includes(ROOT) && !content.includes(dirname(dirname(project))), name);
    }
  });

  test('with Node alone, the way leads from dot3 init to a sensor on an emulated board', async (t) => {
    const env = withNodeAlone();
    const folder = join(project, 'my sensor');
    const dot3 = (...args: string[]) => succeed(folder, [dot3In(project), ...args], env);
    const readJson = (path: string) => JSON.parse(fs.readFileSync(path, 'utf8'));
    const example = join(project, 'node_modules', 'dot3', 'examples', 'climate');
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
    const child = spawn(dot3In(project), emulate, { cwd: folder, env });
    const watched = startProcess(child);
    t.after(() => watched.stop());
    const [, port] = /:(\d+)/.exec(await watched.waitForLine(/listening on udp:/))!;
    watched.type('i2c 0x40 0 0x20 0x68 0x40 0x73');
    const manager = new Manager(Number(port), v2c(config.communities[0].name));
    const sensor = (column: number) => manager.get(`1.3.6.1.2.1.99.1.1.1.${column}.1`);
    for (let tries = 0; tries < 100 && (await sensor(5)) !== 'INTEGER: 1'; tries++)
      await sleep(200);
    assert.equal(await sensor(4), 'INTEGER: 271');
  });
});
