/** `dot3 emulate --flash`. */
import assert from 'node:assert/strict';
import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import * as fs from 'node:fs';
import { dirname, join } from 'node:path';
import { test } from 'node:test';
import { oidOf } from '../../tools/catalogue/index.ts';
import { parseConfig } from '../../tools/config/index.ts';
import { Flash, FlashImage } from '../../tools/firmware/flash-image.ts';
import { provision } from '../../tools/firmware/provision.ts';
import { buildFirmware } from '../../tools/firmware/rp2040.ts';
import { NEW, NEW_ADMIN, OLD, push, read } from '../push/support.ts';
import { LOOPBACK, Manager, temporaryFolder, v2c } from '../support/net-snmp.ts';
import { outputOf, spawnDot3, startProcess } from '../support/process.ts';
import { imageOf, refused } from './support.ts';

const [PICO, PICO2] = ['w5500-evb-pico', 'w5500-evb-pico2'] as const;
const newPath = (name = 'board.flash') => join(temporaryFolder(), name);

function fileWith(content: Uint8Array) {
  const path = newPath();
  fs.writeFileSync(path, content);
  return path;
}

function rawOf(image: FlashImage) {
  const raw = Buffer.alloc(Flash.bytes, Flash.erased);
  for (const [offset, bytes] of image.sectors) raw.set(bytes, offset);
  return raw;
}

const configured = async (board) => imageOf(await buildFirmware({ board, engine: 'aot' }), OLD);
const images = { [PICO]: await configured(PICO), [PICO2]: await configured(PICO2) };
const uf2 = fileWith(images[PICO].toUf2());

async function emulate(t, board: string, ...args: string[]) {
  const child = spawnDot3(['emulate', '--board', board, '--port', '0', ...args]);
  const emulator = startProcess(child);
  t.after(emulator.stop);
  const port = Number(/:(\d+)$/.exec(await emulator.waitForLine(/listening/))![1]);
  const manager = new Manager(port, v2c('private'));
  return {
    ...emulator,
    port,
    setContact: (text: string) => manager.set(oidOf('sysContact.0'), 's', text),
    read: (...names: string[]) => Promise.all(names.map((name) => read(port, name))),
    kill: () => Promise.all([once(child, 'close'), child.kill('SIGKILL')]),
  };
}

test('a Set and a push outlast a kill and new firmware, and a configuration by cable wins', async (t) => {
  const flash = newPath();
  const first = await emulate(t, PICO, uf2, '--flash', flash);
  await first.setContact('kept');
  outputOf(await push(first.port, NEW));
  await first.kill();
  const before = fs.readFileSync(flash);
  assert.deepEqual([before.length, fs.statSync(flash).mode & 0o777], [Flash.bytes, 0o600]);
  assert.ok(before.subarray(0, Flash.sectorBytes).equals(images[PICO].sector(0)!));

  const other = FlashImage.fromElf(await buildFirmware({ board: PICO, engine: 'wasm3' }));
  const second = await emulate(t, PICO, fileWith(other.toUf2()), '--flash', flash);
  assert.ok(second.lines.some((line) => line.endsWith('(wasm3)')));
  assert.deepEqual(await second.read('sysContact.0', 'sysName.0'), ['kept', 'new']);
  assert.equal(await read(second.port, 'snmpEngineBoots.0', NEW_ADMIN), '3');
  await second.stop();

  const settings = provision(parseConfig({ ...OLD, system: { name: 'by cable' } }));
  const third = await emulate(t, PICO, fileWith(settings.toUf2()), '--flash', flash);
  assert.deepEqual(await third.read('sysContact.0', 'sysName.0'), ['kept', 'by cable']);
  await third.stop();
  assert.deepEqual(fs.readdirSync(dirname(flash)), ['board.flash']);
  assert.ok(fs.readFileSync(uf2).equals(images[PICO].toUf2()));
});

test('an RP2350 boots what the file holds, which is then private and for one emulator', async (t) => {
  const flash = fileWith(rawOf(images[PICO2]));
  const link = newPath('link');
  fs.chmodSync(flash, 0o644);
  fs.symlinkSync(flash, link);
  const first = await emulate(t, PICO2, '--flash', link);
  assert.equal(fs.statSync(flash).mode & 0o777, 0o600);
  for (const path of [flash, link]) {
    await refused(['emulate', '--board', PICO2, '--flash', path], /in use by another emulator/);
  }
  await first.setContact('kept');
  await first.kill();

  const second = await emulate(t, PICO2, '--flash', flash);
  assert.deepEqual(await second.read('sysContact.0', 'snmpEngineBoots.0'), ['kept', '2']);
});

test('a UF2 erases the sectors that it writes to, and no others', async (t) => {
  const raw = rawOf(images[PICO]);
  const free = Flash.slotsOffset - 2 * Flash.sectorBytes;
  raw.fill(0, free, Flash.slotsOffset);
  const page = new FlashImage();
  page.write(free, Buffer.from('new'));
  const firstBlock = page.toUf2().subarray(0, 512);
  firstBlock.writeUInt32LE(1, 24); // of one
  const flash = fileWith(raw);
  await (await emulate(t, PICO, fileWith(firstBlock), '--flash', flash)).stop();

  raw.set(page.sector(free)!, free);
  const upToSlots = (bytes: Buffer) => bytes.subarray(0, Flash.slotsOffset);
  assert.ok(upToSlots(fs.readFileSync(flash)).equals(upToSlots(raw)));
});

test('a file that is refused stays as it is', async (t) => {
  const socket = createSocket('udp4').bind(0, LOOPBACK);
  await once(socket, 'listening');
  t.after(() => socket.close());
  const raw = rawOf(images[PICO]);
  const forRp2350 = fileWith(provision(parseConfig(OLD), 'rp2350').toUf2());
  const settings = fileWith(provision(parseConfig(OLD)).toUf2());
  const erased = Buffer.alloc(Flash.bytes, Flash.erased);

  for (const [content, args, message] of [
    [raw.subarray(1), [uf2], /has 2097151 bytes, but a board's flash has 2097152/],
    [Buffer.of(), [uf2], /has 0 bytes/],
    [images[PICO].toUf2(), [], /is a UF2 file/],
    [Buffer.alloc(Flash.bytes, 'a diary'), [uf2], /not a Pico board's flash/],
    [rawOf(images[PICO2]), [uf2], /flash is for an RP2350, but w5500-evb-pico has an RP2040/],
    [raw, [forRp2350], /is for an RP2350/],
    [raw, ['--board', 'pico-enc28j60'], /was built for --board w5500-evb-pico/],
    [raw, [uf2, '--board', 'pico-enc28j60'], /was built for --board w5500-evb-pico/],
    [raw, [settings, '--port', `${socket.address().port}`], /in use.*--port/],
    [erased, [], /holds no firmware yet: name a UF2/],
    [erased, [settings], /holds no firmware;/],
  ] as const) {
    const flash = fileWith(content);
    await refused(['emulate', '--board', PICO, '--flash', flash, ...args], message);
    assert.ok(fs.readFileSync(flash).equals(content), `${message}`);
    assert.deepEqual(fs.readdirSync(dirname(flash)), ['board.flash']);
  }
});

test('no input is written over, and nothing is made with nothing to boot', async () => {
  const command = ['emulate', '--board', PICO];
  const raw = rawOf(images[PICO]);
  const [flash, missing] = [fileWith(raw), newPath()];
  await refused([...command, uf2, '--flash', uf2], /an input of this command/);
  await refused([...command, '--flash', flash, '--pcap', flash], /an input of this command/);
  await refused([...command, uf2, '--flash', dirname(flash)], /names a folder/);
  await refused([...command, '--flash', missing], /holds no firmware yet/);
  await refused(command, /nothing to boot: name a UF2/);
  assert.ok(fs.readFileSync(flash).equals(raw));
  assert.deepEqual(fs.readdirSync(dirname(missing)), []);
});
