import assert from 'node:assert/strict';
import * as fs from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { after, beforeEach, describe, it } from 'node:test';
import { crc32 } from 'node:zlib';
import { ROOT } from '../../lib/paths.ts';
import { ESP32_BOARDS } from '../../tools/firmware/boards.ts';
import { buildEsp32, isEsp32Image, provisionEsp32 } from '../../tools/firmware/esp32.ts';
import { recordWith } from '../support/firmware-record.ts';

const scratch = fs.mkdtempSync(join(tmpdir(), 'dot3 esp32-'));
after(() => fs.rmSync(scratch, { recursive: true }));

const fake = join(import.meta.dirname, 'fake-idf.mjs');
// The fake's application is a word. One byte aligns the record that follows it.
const TABLE = Buffer.from('a dispatch table');
const tail = Buffer.concat([Buffer.of(0xff), recordWith({ objectsChecksum: crc32(TABLE) })]);
fs.writeFileSync(join(scratch, 'tail'), tail);
fs.writeFileSync(
  join(scratch, 'idf.py'),
  `#!/bin/sh
'${process.execPath}' '${fake}' "$@" || exit
[ "$3" != -B ] || /bin/cat '${join(scratch, 'tail')}' >>"$4/dot3.bin"
`,
  { mode: 0o755 },
);
const log = join(scratch, 'arguments.json');
const out = join(scratch, 'dot3.bin');
const configImage = Buffer.from('a secret configuration');
const usual = { board: 'wt32-eth01', engine: 'wasm3', configImage, out } as const;

beforeEach(() => {
  for (const name of Object.keys(process.env)) if (/IDF/.test(name)) delete process.env[name];
  Object.assign(process.env, {
    PATH: scratch,
    DOT3_CACHE: join(scratch, 'cache'),
    FAKE_IDF_LOG: log,
  });
  fs.rmSync(out, { force: true });
});

function definition(name: string) {
  const args: string[] = JSON.parse(fs.readFileSync(log, 'utf8'));
  return args.find((word) => word.startsWith(`-D${name}=`))!.split('=')[1];
}

const textAt = (path: string, at: number) =>
  fs
    .readFileSync(path)
    .toString('latin1', at, at + 4096)
    .split('\xff')[0];

describe('building for an ESP32, with a fake idf.py', () => {
  it('joins the build and the configuration in one private file that ends before NVS', async () => {
    const fractions: number[] = [];
    const report = await buildEsp32({ ...usual, progress: (done) => fractions.push(done) });
    const parts = [0, 0x1000, 0x9000, 0x10000].map((at) => textAt(out, at));
    assert.deepEqual(parts, ['', 'bootloader', 'a secret configuration', 'application']);
    assert.equal(fs.statSync(out).mode & 0o777, 0o600);
    assert.equal(fs.statSync(out).size, 0x10000 + 'application'.length + tail.length);
    assert.match(report, /dot3 9\.8\.7 for wt32-eth01, with the wasm3 engine/);
    assert.deepEqual(fractions, [0.25, 1]);
    assert.match(report, /esptool.py --chip esp32 write_flash 0 '.*dot3.bin'/);
  });

  it("selects each board and engine by a name that the component's Kconfig has", async () => {
    const kconfig = fs.readFileSync(join(ROOT, 'boards/esp32/components/dot3/Kconfig'), 'utf8');
    const folders = new Set();
    for (const [at, board] of Object.keys(ESP32_BOARDS).entries()) {
      await buildEsp32({ ...usual, board, engine: at === 0 ? 'aot' : 'wasm3' });
      const chosen = fs.readFileSync(definition('SDKCONFIG_DEFAULTS'), 'utf8').match(/DOT3_\w+/g)!;
      assert.equal(chosen.length, 4);
      for (const name of chosen) assert.ok(kconfig.includes(`config ${name}\n`), name);
      folders.add(definition('SDKCONFIG'));
    }
    assert.equal(folders.size, Object.keys(ESP32_BOARDS).length);
  });

  it("passes the user's sources, and clears them for the next build", async () => {
    await buildEsp32({ ...usual, sources: ['/a b.c', '/c.c'], objectsFolder: '/objects' });
    assert.deepEqual(
      [definition('DOT3_USER_SOURCES'), definition('DOT3_OBJECTS_FOLDER')],
      ['/a b.c;/c.c', '/objects'],
    );
    await buildEsp32(usual);
    assert.equal(definition('DOT3_USER_SOURCES') + definition('DOT3_OBJECTS_FOLDER'), '');
  });

  it("gives lwIP's task 12 KB of stack, on either engine and with the user's C too", async () => {
    const stacks = [];
    const sources = [join(ROOT, 'examples', 'thermometer', 'thermometer.c')];
    for (const changes of [{}, { engine: 'aot' }, { engine: 'aot', sources }, { sources }]) {
      await buildEsp32({ ...usual, ...changes });
      const defaults = fs.readFileSync(definition('SDKCONFIG_DEFAULTS'), 'utf8');
      stacks.push(...defaults.match(/(?<=TCPIP_TASK_STACK_SIZE=)\d+/g)!);
    }
    assert.deepEqual(stacks, ['12288', '12288', '12288', '12288']);
  });

  for (const version of ['v1.0.3', 'ESP-IDF v5.3', 'ESP-IDF v6.0.2-dirty']) {
    it(`builds when idf.py gives its version as ${version}`, async () => {
      process.env.FAKE_IDF_VERSION = version;
      assert.match(await buildEsp32(usual), /^Wrote/);
    });
  }

  for (const [problem, environment, message] of [
    ['missing', { PATH: join(scratch, 'nowhere') }, /idf.py was not found[^]*install.sh esp32/],
    ['too old', { FAKE_IDF_VERSION: 'ESP-IDF v5.2.3' }, /ESP-IDF 5.2 is too old/],
    ['failing', { FAKE_IDF_FAILURE: 'main.c:1: error: no' }, /did not build:\nmain.c:1: error: no/],
  ] as const) {
    it(`says so when ESP-IDF is ${problem}, and writes nothing`, async () => {
      Object.assign(process.env, environment);
      await assert.rejects(buildEsp32(usual), message);
      assert.ok(!fs.existsSync(out));
    });
  }
});

describe('provisioning an ESP32', () => {
  const other = join(scratch, 'other.bin');

  it('replaces the whole configuration and nothing else', async () => {
    await buildEsp32(usual);
    assert.ok(isEsp32Image(out));
    provisionEsp32({ firmware: out, configImage: Buffer.from('short'), out: other });
    assert.equal(textAt(other, 0x9000), 'short');
    assert.ok(!fs.readFileSync(other).includes('configuration'));
    provisionEsp32({ firmware: other, configImage, out: other });
    assert.deepEqual(fs.readFileSync(other), fs.readFileSync(out));
  });

  it('writes the sector alone, for the address at which a build puts it', async () => {
    await buildEsp32(usual);
    const [, address] = /write_flash (\S+)/.exec(provisionEsp32({ configImage, out: other }))!;
    const sector = fs.readFileSync(out).subarray(Number(address), Number(address) + 4096);
    assert.deepEqual(fs.readFileSync(other), sector);
  });

  it('refuses firmware with no record, as 0.1.0 built it, and names the remedy', async () => {
    await buildEsp32(usual);
    fs.truncateSync(out, fs.statSync(out).size - tail.length);
    assert.throws(
      () => provisionEsp32({ firmware: out, configImage, out: other }),
      /dot3\.bin .* dot3 0\.1\.0.*Build it again/,
    );
  });

  it('refuses objects that the firmware lacks, and knows a file that is no image', async () => {
    await buildEsp32(usual);
    provisionEsp32({ firmware: out, configImage, objectsTable: TABLE, out: other });
    const objectsTable = Buffer.from('table');
    assert.throws(
      () => provisionEsp32({ firmware: out, configImage, objectsTable, out: other }),
      /build it again/,
    );
    fs.truncateSync(out, 0x9001);
    assert.deepEqual([out, fake, scratch, join(scratch, 'none')].filter(isEsp32Image), []);
  });
});
