/** What only the RP2350 has: its UF2 families, its boot ROM's rules, and its stack limits. */
import assert from 'node:assert/strict';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { before, test } from 'node:test';
import { pathToFileURL } from 'node:url';
import { ROOT } from '../../lib/paths.ts';
import { oidOf } from '../../tools/catalogue/index.ts';
import type { Elf } from '../../tools/firmware/elf.ts';
import { Flash, FlashImage } from '../../tools/firmware/flash-image.ts';
import { buildFirmware } from '../../tools/firmware/rp2040.ts';
import { Manager, temporaryFolder, v3 } from '../support/net-snmp.ts';
import { outputOf, run, runDot3, spawnDot3, startProcess } from '../support/process.ts';
import { COMMUNITIES, configFile, imageOf, powerOn, refused, SECOND, USER } from './support.ts';

const board = 'w5500-evb-pico2';
const BOARD = ['--board', board];
const Family = { rp2040: 0xe48bff56, absolute: 0xe48bff57, armSecure: 0xe48bff59 };
const folder = temporaryFolder();
const firmware = join(folder, 'dot3.uf2');
const BASE = { communities: COMMUNITIES };
const config = configFile({ ...BASE, users: [USER] });
let built: string;
let elf: Elf;

before(async () => {
  const options = ['--engine', 'aot', '--config', config, '--out', firmware];
  built = outputOf(await runDot3(['build', ...BOARD, ...options]));
  elf = await buildFirmware({ board, engine: 'aot' });
});

function blocksOf(path: string) {
  const file = readFileSync(path);
  return Array.from({ length: file.length / 512 }, (_, index) => {
    const block = file.subarray(index * 512);
    const [flags, address, bytes, number, total, family] = [8, 12, 16, 20, 24, 28].map((at) =>
      block.readUInt32LE(at),
    );
    return { flags, address, bytes, number, total, family, data: block.subarray(32, 508) };
  });
}

/** The boot ROM restarts when it has counted `total` blocks of one family. */
function assertOneDownload(blocks: ReturnType<typeof blocksOf>, expected: number): void {
  blocks.forEach(({ flags, address, bytes, number, total, family }, index) => {
    assert.deepEqual(
      [flags, address! % 256, bytes, number, total, family],
      [0x2000, 0, 256, index, blocks.length, expected],
    );
  });
}

test("build names the RP2350's drive and RAM", () => {
  assert.match(built, /of 520 KB[^]*drive RP2350\./);
});

test('firmware is of the Arm family, after the absolute block that erratum E10 needs', async () => {
  const again = join(folder, 'again.uf2');
  outputOf(await runDot3(['provision', firmware, '--config', config, '--out', again]));
  for (const path of [firmware, again]) {
    const [{ data, ...primer }, ...blocks] = blocksOf(path);
    assert.deepEqual(primer, {
      flags: 0xa000,
      address: 0x10ffff00,
      bytes: 256,
      number: 0,
      total: 2,
      family: Family.absolute,
    });
    assert.deepEqual(data.subarray(0, 256), Buffer.alloc(256, 0xef));
    assert.equal(data.readUInt32LE(256), 0x9957e304);
    // A flash of 2 MB ignores the top of the address.
    assert.ok(primer.address! % Flash.bytes >= Flash.journalOffset + Flash.journalBytes);
    assertOneDownload(blocks, Family.armSecure);
  }
});

test('the configuration alone is absolute data for an RP2350, and says whom it is for', async () => {
  const out = join(folder, 'settings.uf2');
  const provision = ['provision', '--config', config, '--out', out];
  assert.match(outputOf(await runDot3([...provision, ...BOARD])), /alone, for an RP2350/);
  assertOneDownload(blocksOf(out), Family.absolute);
  assert.equal(blocksOf(out)[0]!.address, Flash.address + Flash.configOffset);
  assert.match(outputOf(await runDot3(provision)), /for an RP2040[^]*--board w5500-evb-pico2/);
  assertOneDownload(blocksOf(out), Family.rp2040);
});

test('an image for the other processor is refused, with both named', async () => {
  const older = join(folder, 'rp2040.uf2');
  const olderElf = await buildFirmware({ board: 'w5500-evb-pico', engine: 'aot' });
  writeFileSync(older, imageOf(olderElf, BASE).toUf2());
  const out = join(folder, 'refused.uf2');
  const provision = ['provision', '--config', config, '--out', out];
  const isOlder = /built for --board w5500-evb-pico; it is for an RP2040, but .* has an RP2350/;
  await refused([...provision, older, ...BOARD], isOlder);
  await refused(['emulate', older, ...BOARD], isOlder);
  await refused(['emulate', firmware, '--board', 'w5500-evb-pico'], /is for an RP2350, but/);
  await refused([...provision, ...BOARD, '--out', join(folder, 'x.bin')], /takes a UF2/);

  const relabelled = new FlashImage('rp2040');
  relabelled.write(0, FlashImage.load(firmware).firmware);
  writeFileSync(older, relabelled.toUf2());
  await refused([...provision, older], /is for an RP2040, but w5500-evb-pico2 has an RP2350/);
  assert.ok(!existsSync(out));
});

test('the tools take as bootable just what the real boot ROM boots', () => {
  const start = elf.symbol('embedded_block').address - Flash.address;
  const end = elf.symbol('embedded_end_block').address - Flash.address;
  const damages = {
    none: [start, 0],
    'start marker': [start, 0x01],
    'kind of image': [start + 6, 0x03],
    processor: [start + 7, 0x10],
    'length of the items': [start + 9, 0x02],
    link: [start + 12, 0x04],
    'end marker': [start + 16, 0x01],
    'last block': [end, 0x01],
  };
  for (const [name, [offset, bits]] of Object.entries(damages)) {
    const image = imageOf(elf, BASE);
    image.write(offset!, Uint8Array.of(image.firmware[offset!]! ^ bits!));
    const { board: powered, serial } = powerOn(image, { board });
    powered.run(SECOND / 200);
    assert.equal(serial.length > 0, name === 'none', name);
    assert.equal(image.missingForBoot === undefined, name === 'none', name);
  }
});

test('emulate serves SNMPv3, and keeps a Set through a restart', async (t) => {
  const emulator = startProcess(spawnDot3(['emulate', ...BOARD, firmware, '--port', '0']));
  t.after(emulator.stop);
  const port = Number(/:(\d+)$/.exec(await emulator.waitForLine(/listening/))![1]);
  await new Manager(port, v3(USER)).set(oidOf('sysContact.0'), 's', 'kept');
  emulator.type('restart');
  await emulator.waitForLine(/^ok$/);
  assert.equal(await new Manager(port, v3(USER)).get(oidOf('sysContact.0')), 'STRING: "kept"');
});

test('rp2350js is loaded only for an RP2350', async () => {
  const url = (path: string) => JSON.stringify(pathToFileURL(join(ROOT, 'tools', path)));
  const script = `
    import { createRequire } from 'node:module';
    import { Machine } from ${url('emulator/machine.ts')};
    import { FlashImage } from ${url('firmware/flash-image.ts')};
    const { cache } = createRequire(process.cwd() + '/');
    const isLoaded = () => Object.keys(cache).some((path) => path.includes('rp2350js'));
    const before = isLoaded();
    new Machine(new FlashImage('rp2350'));
    console.log(before, isLoaded());`;
  const options = ['--import', 'tsx', '--input-type=module', '--eval', script];
  assert.equal(outputOf(await run(process.execPath, options)).trim(), 'false true');
});

test("an overflow of the interrupts' stack meets its own limit", () => {
  const { board: powered, faults } = powerOn(imageOf(elf, BASE), { board });
  const { machine } = powered;
  machine.runTo(elf.symbol('dot3_rp2040_poll').address);
  machine.runTo(elf.symbol('alarm_pool_irq_handler').address);
  const bottom = elf.symbol('__StackBottom').address;
  machine.chip.core.SP = bottom + 8;
  powered.run(SECOND / 100);
  assert.match(faults.join(), /^stack overflow/);
  assert.ok(machine.chip.core.SP < bottom && machine.chip.core.SP > bottom - 64);
});

test('in a flash partition the firmware says so, and writes nothing', () => {
  const { board: powered, serial } = powerOn(imageOf(elf, BASE), { board });
  const { machine } = powered;
  machine.runTo(elf.symbol('dot3_rp2040_start').address);
  // QMI_ATRANS0, as the boot ROM sets it for a partition that starts at the third sector.
  machine.chip.writeUint32(0x400d0034, 0x01fe0002);
  const flash = Buffer.from(machine.flash);
  powered.run(SECOND);
  assert.match(serial.at(-1)!, /has a partition table/);
  assert.ok(machine.flash.equals(flash));
});

test('the default SPI clock is the fastest under 20 MHz that 150 MHz divides to', () => {
  const { board: powered, serial } = powerOn(imageOf(elf, BASE), { board });
  powered.run(SECOND / 10);
  assert.equal(powered.machine.chip.spi[0]!.clockFrequency, 18_750_000);
  assert.ok(serial.includes('dot3: SPI clock 18750000 Hz'));
});
