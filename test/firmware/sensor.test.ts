/** A driver that is given with --source uses PIO, DMA, a UART, pins and floating point. */
import assert from 'node:assert/strict';
import { cpSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { ROOT } from '../../lib/paths.ts';
import { FlashImage } from '../../tools/firmware/flash-image.ts';
import { temporaryFolder } from '../support/net-snmp.ts';
import { outputOf, runDot3 } from '../support/process.ts';
import { BOARD_OF_EACH, boot, COMMUNITIES, configFile, refused, SECOND } from './support.ts';

const [MIRRORED, COMPUTED] = ['1.3.6.1.4.1.32473.3.1.1', '1.3.6.1.4.1.32473.3.1.2'];
const scalars = [
  { name: 'mirrored', oid: MIRRORED, type: 'gauge32', access: 'write' },
  { name: 'computed', oid: COMPUTED, type: 'integer' },
];
const config = configFile({ communities: COMMUNITIES, objects: { scalars } });
const folder = join(temporaryFolder(), "my sensor's files");
cpSync(join(ROOT, 'test', 'firmware', 'sensor'), folder, { recursive: true });
const [driver, program] = [join(folder, 'sensor.c'), join(folder, 'mirror.pio')];
const out = join(folder, 'sensor.uf2');

function build(board: string, ...sources: string[]): string[] {
  const options = ['--engine', 'aot', '--config', config, '--out', out];
  return ['build', '--board', board, ...options, '--source', ...sources];
}

for (const board of BOARD_OF_EACH) {
  test(`the driver builds for ${board}, and works`, async (t) => {
    const built = await runDot3(build(board, driver, program));
    outputOf(built);
    assert.doesNotMatch(built.stderr, /warning:/);
    const it = await boot(FlashImage.load(out), { board });
    t.after(it.close);

    await it.manager.set(`${MIRRORED}.0`, 'u', String(0x12345678));
    assert.equal(await it.manager.get(`${MIRRORED}.0`), `Gauge32: ${0x1e6a2c48}`);

    const { uart, gpio } = it.board.machine.chip;
    const answers: number[] = [];
    uart[1]!.onByte = (byte) => answers.push(byte);
    for (const byte of [0x2a, 0x75]) {
      uart[1]!.feedByte(byte);
      it.board.run(SECOND / 5);
      const lamps = gpio.slice(6, 10).reduce((sum, pin, at) => sum + (+pin.outputValue << at), 0);
      assert.equal(lamps, (byte & 0xf) ^ 1);
      const expected = Math.trunc(-1000 * Math.log(byte) + 0.25 * byte ** 2.5);
      assert.equal(await it.manager.get(`${COMPUTED}.0`), `INTEGER: ${expected}`);
    }
    assert.deepEqual(answers, [0x2b, 0x76]);
    assert.deepEqual(it.faults, []);
  });
}

test('a program that cannot be used is refused with the reason', async () => {
  const [board] = BOARD_OF_EACH;
  const other = join(temporaryFolder(), 'mirror.pio');
  writeFileSync(other, '.program mirror\n    mov pindirs, x\n');
  await refused(build(board, driver, other), /did not assemble:\n.*mirror.pio:2.*version 1/);
  await refused(build(board, driver, program, other), /two programs are named mirror.pio/);
  await refused(build(board, program), /--source FILE\.c/);
  await refused(build('wt32-eth01', driver, program), /wt32-eth01 has no PIO/);
});
