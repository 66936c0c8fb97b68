/** The package with its firmware, which takes minutes to build. */
import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import * as fs from 'node:fs';
import { dirname, join } from 'node:path';
import { test } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { ROOT } from '../../lib/paths.ts';
import { FIRMWARE_ENGINES, PICO_BOARDS } from '../../tools/firmware/boards.ts';
import { Manager, v2c } from '../support/net-snmp.ts';
import { startProcess } from '../support/process.ts';
import { dot3In, filesOf, install, pack, snapshot, succeed, withNodeAlone } from './support.ts';

const packed = await install((await pack(await snapshot())).file);

test("it holds each board's firmware and its notices, with no path of the build", () => {
  const files = [...filesOf(packed)].filter(([name]) => name.startsWith('build/firmware/'));
  assert.equal(files.length, Object.keys(PICO_BOARDS).length * FIRMWARE_ENGINES.length + 1);
  const notices = new Map(files).get('build/firmware/NOTICES.txt')!.toString();
  for (const party of ['Raspberry Pi', 'lwIP', 'Mbed TLS', 'wasm3', 'newlib']) {
    assert.match(notices, new RegExp(party, 'i'));
  }
  for (const [name, content] of files) {
    assert.ok(!content.includes(ROOT) && !content.includes(dirname(dirname(packed))), name);
  }
});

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
