/** Applications, and C with tables of its own, on the shipping images. */
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { AppLimit } from '../../host/abi/app.ts';
import { ROOT } from '../../host/paths.ts';
import { loadConfig } from '../../tools/config/index.ts';
import { Flash, FlashImage } from '../../tools/firmware/flash-image.ts';
import { APP_V1, CONFIG_V1_APP } from '../host/fixtures.ts';
import { checkClimate, receiverFor } from '../objects/climate.ts';
import { checkEveryType, checkStoredValues } from '../objects/every-type.ts';
import { CLIMATE, Deed, DEED, EVERY_TYPE, EVERY_TYPE_APP, folderWith } from '../objects/samples.ts';
import { MISDEEDS, OWN, RESULT, UNRULY } from '../objects/samples.ts';
import { temporaryFolder } from '../support/net-snmp.ts';
import { outputOf, runDot3 } from '../support/process.ts';
import { BOARD_OF_EACH, boot, COMMUNITIES, configFile, refused, type Running } from './support.ts';

const [PICO] = BOARD_OF_EACH;

async function make(config: object | string, ...command: string[]): Promise<string> {
  const out = join(temporaryFolder(), 'dot3.uf2');
  const file = typeof config === 'string' ? config : configFile(config);
  const made = await runDot3([...command, '--config', file, '--out', out]);
  outputOf(made);
  assert.doesNotMatch(made.stderr, /warning:/);
  return out;
}

async function start(t, file: string, board = PICO) {
  const it = await boot(FlashImage.load(file), { board });
  t.after(() => {
    it.close();
    assert.deepEqual(it.faults, []);
  });
  return it;
}

async function restart(it: Running, settings?: string) {
  if (settings) it.board.machine.program(FlashImage.load(settings));
  it.board.machine.restart();
  await it.board.waitUntilReachable();
}

async function checkSandbox(it: Running) {
  const resultOf = async (deed: string) => {
    await it.manager.set(DEED, 'i', `${Deed[deed]}`);
    const { stdout, stderr } = await it.manager.run(
      'snmpget',
      [RESULT],
      ['-Oqv', '-t', '60', '-r', '0'],
    );
    return /genError/.test(stderr) ? 'genErr' : Number(stdout);
  };
  for (const [deed, reason] of Object.entries(MISDEEDS)) {
    assert.equal(await resultOf(deed), 'genErr', deed);
    assert.match(
      it.serial.findLast((line) => line.includes('application'))!,
      reason,
    );
  }
  assert.equal(await it.number('dot3AgentAppRestarts.0'), Object.keys(MISDEEDS).length);
  assert.equal(await it.number('dot3AgentCoreRestarts.0'), 0);

  assert.deepEqual([await resultOf('pins'), await resultOf('bus')], [6, -1]);
  for (const line of [
    'pin 2 high',
    'pin 3 low',
    'adc 27 1234',
    'temperature 40',
    'i2c 0x48 0 0x1234 0 5',
  ]) {
    await it.command(line);
  }
  const floats = Math.round(1e6 * Math.sqrt(Deed.floats) + Math.fround(Deed.floats / 3));
  const expected = {
    pins: 1,
    adc: 1234,
    temperature: 40,
    bus: 0x1234 + ((5 + 0xa1 + 0xb2) << 16),
    floats,
    litter: 1,
  };
  for (const [deed, value] of Object.entries(expected))
    assert.equal(await resultOf(deed), value, deed);
}

for (const board of BOARD_OF_EACH) {
  test(`on ${board}, dot3 provision alone changes objects and code`, async (t) => {
    const { targets, receive } = await receiverFor(t);
    const bare = await make({ communities: COMMUNITIES }, 'build', '--board', board);
    const it = await start(
      t,
      await make({ ...loadConfig(CLIMATE), targets }, 'provision', bare),
      board,
    );
    await checkClimate(it.manager, it.command, receive);

    await restart(it, await make({ ...EVERY_TYPE_APP, targets }, 'provision', '--board', board));
    // The example's limit was stored under the OID that `warmth` now has.
    assert.equal(await it.manager.get(`${OWN}.1.1.0`), 'INTEGER: 270');
    const second = await receiverFor(t);
    await restart(
      it,
      await make({ ...EVERY_TYPE_APP, targets: second.targets }, 'provision', '--board', board),
    );
    await checkEveryType(it.manager, second.receive);
    await restart(it);
    await checkStoredValues(it.manager);

    await restart(it, await make(UNRULY, 'provision', '--board', board));
    await checkSandbox(it);
  });
}

test("version 1 of an application's image runs", async (t) => {
  const it = await start(t, await make({ communities: COMMUNITIES }, 'build', '--board', PICO));
  it.board.machine.flash.set(readFileSync(CONFIG_V1_APP), Flash.configOffset);
  it.board.machine.flash.set(readFileSync(APP_V1), Flash.appOffset);
  await restart(it);
  assert.equal(await it.manager.get('1.3.6.1.2.1.1.2.0'), 'OID: .1.3.6.1.4.1.32473.9');
  await it.command('i2c 0x40 0 0x20 0x68 0x40 0x73');
  assert.equal(await it.manager.get('1.3.6.1.2.1.99.1.1.1.4.1'), 'INTEGER: 271');
});

test('the aot firmware compiles its application in, and runs no other', async (t) => {
  const firmware = await make(UNRULY, 'build', '--board', PICO, '--engine', 'aot');
  const it = await start(t, firmware);
  await checkSandbox(it);
  await make({ ...UNRULY, system: { name: 'another' } }, 'provision', firmware);
  const out = join(temporaryFolder(), 'other.uf2');
  await refused(
    ['provision', firmware, '--config', CLIMATE, '--out', out],
    /compiled in, so build it again/,
  );
  await restart(it, await make(CLIMATE, 'provision'));
  assert.ok(
    it.serial.includes(
      'dot3: the application cannot run: this firmware has another one compiled in',
    ),
  );
  assert.equal(await it.number('ifNumber.0'), 1);
});

test('C serves the same types and tables', async (t) => {
  const { targets, receive } = await receiverFor(t);
  const source = ['--source', join(ROOT, 'test', 'objects', 'every-type.c')];
  const it = await start(
    t,
    await make({ ...EVERY_TYPE, targets }, 'build', '--board', PICO, '--engine', 'aot', ...source),
  );
  await checkEveryType(it.manager, receive);
  await restart(it);
  await checkStoredValues(it.manager);
});

test('an application at every limit starts, and a damaged one leaves the agent running', async (t) => {
  // The deepest blocks, the most code, memory and rows, and nearly the largest table.
  const cases = Array.from(
    { length: AppLimit.blockDepth - 8 },
    (_, at) => `case ${at}: seed += millis() * ${at}; break;`,
  );
  const steps = Array.from(
    { length: 490 },
    (_, at) => `seed = (seed ^ (seed >>> ${(at % 30) + 1})) * ${2 * at + 3};`,
  );
  const scalars = Array.from({ length: 150 }, (_, at) => ({
    name: `n${at}`,
    oid: `enterprise.3.1.${at + 1}${'.1'.repeat(36)}`,
    type: 'integer',
  }));
  const table = {
    name: 'wideTable',
    oid: 'enterprise.3.2',
    rows: 1000,
    index: ['ifIndex', 'wideId'],
    columns: [{ name: 'wideId', type: 'integer' }],
  };
  const config = folderWith({
    'dot3.json': {
      communities: COMMUNITIES,
      app: 'large.ts',
      objects: { scalars, tables: [table] },
    },
    'large.ts': `import { millis } from 'dot3/board';
      import { addWideRow } from 'dot3/objects';
      let seed = 1;
      export function getN0(): i32 { switch (seed) { ${cases.join(' ')} } ${steps.join(' ')} return \`\${seed}\`.length; }
      ${scalars
        .slice(1)
        .map(({ name }, at) => `export const ${name}: i32 = ${at};`)
        .join(' ')}
      for (let row = 1000; row > 0; row--) addWideRow(1, row);`,
  });
  const [, code] = /(\d+) of \d+ bytes of code/.exec(outputOf(await runDot3(['check', config])))!;
  assert.ok(Number(code) > 0.95 * AppLimit.codeBytes, code);
  const it = await start(t, await make(config, 'build', '--board', PICO));
  assert.match(await it.manager.get(`${OWN}.1.1${'.1'.repeat(36)}.0`), /^INTEGER: \d+$/);
  assert.equal(await it.manager.get(`${OWN}.2.1.1.1.1000`), 'INTEGER: 1000');
  t.diagnostic(
    `heap ${await it.number('dot3AgentHeapPeak.0')}, stack ${await it.number('dot3AgentStackPeak.0')}`,
  );

  it.board.machine.flash[Flash.appOffset + 5000] ^= 1;
  await restart(it);
  assert.match(it.serial.join('\n'), /the application cannot run: its image is missing or damaged/);
  assert.equal(await it.number('ifNumber.0'), 1);
});
