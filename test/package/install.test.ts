/** The package, installed outside the checkout. */
import assert from 'node:assert/strict';
import * as fs from 'node:fs';
import { dirname, join } from 'node:path';
import { before, test } from 'node:test';
import { ROOT } from '../../lib/paths.ts';
import { Manager } from '../support/net-snmp.ts';
import { DUPLEX, FULL_DUPLEX } from './build-firmware.ts';
import { dot3In, filesOf, install, noCompiler, pack, serve, snapshot } from './support.ts';
import { succeed, without } from './support.ts';

let packed: string;
let saidByPack: string;

before(async () => {
  const { file, said } = await pack(await snapshot(), without(/^arm-none-eabi/));
  saidByPack = said;
  packed = await install(file);
});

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
  await assert.rejects(succeed(packed, [dot3In(packed), 'sim'], noCompiler), /needs a C compiler/);
});

test('dot3 sim builds its addon, and answers snmpget and dot3 status', async (t) => {
  const port = await serve(t, packed, ['sim']);
  assert.equal(await new Manager(port).get(DUPLEX), FULL_DUPLEX);
  const status = ['status', `127.0.0.1:${port}`, '-i', '1', '--sample', '0', '--brief'];
  assert.match(await succeed(packed, [dot3In(packed), ...status]), /^OK/);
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
