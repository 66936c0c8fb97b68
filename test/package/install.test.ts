/** The package, installed outside the checkout. */
import assert from 'node:assert/strict';
import * as fs from 'node:fs';
import { dirname, join } from 'node:path';
import { before, test } from 'node:test';
import { pathToFileURL } from 'node:url';
import { ROOT } from '../../host/paths.ts';
import { lwipSources, mbedtlsSources } from '../../tools/sources/index.ts';
import { Manager, v2c } from '../support/net-snmp.ts';
import { dot3In, filesOf, install, noCompiler, pack, serve, snapshot } from './support.ts';
import { succeed, without } from './support.ts';

const DUPLEX = '1.3.6.1.2.1.10.7.2.1.19.1';
const FULL_DUPLEX = 'INTEGER: 3';

let packed: string;
let fromGit: string;
let saidByPack: string;

before(async () => {
  const repository = await snapshot();
  fromGit = await install(`git+${pathToFileURL(repository)}`);
  const { file, said } = await pack(repository, without(/^arm-none-eabi/));
  saidByPack = said;
  packed = await install(file);
});

test('a git URL installs the same files as npm pack, with no test and no path of the build', () => {
  const files = filesOf(packed);
  // Only a machine with a C compiler can add the listing.
  const others = [...files].filter(([name]) => !/^build\/wasm3\/listing-\w+\.json$/.test(name));
  assert.deepEqual([filesOf(fromGit), files.size], [new Map(others), others.length + 1]);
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
    ];
    await succeed(project, [dot3In(project), 'init']);
    await succeed(project, [dot3In(project), ...build], { ...noCompiler, ...sources });
    const { communities } = JSON.parse(fs.readFileSync(join(project, 'dot3.json'), 'utf8'));
    const port = await serve(t, project, ['emulate', ...board, 'dot3.uf2']);
    assert.equal(await new Manager(port, v2c(communities[0].name)).get(DUPLEX), FULL_DUPLEX);
  });
}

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
