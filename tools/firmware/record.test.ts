import assert from 'node:assert/strict';
import { test } from 'node:test';
import { crc32 } from 'node:zlib';
import { AppContents } from '../../host/abi/app.ts';
import { ImageHeader } from '../../host/abi/config-image.ts';
import { FirmwareFeature, FirmwareRecord } from '../../host/abi/firmware.ts';
import { encodeRecord } from '../../host/abi/layout.ts';
import { recordWith } from '../../test/support/firmware-record.ts';
import { checkServes, describeFirmware, readRecord, requireRecord } from './record.ts';

const read = (...parts: Buffer[]) => readRecord(Buffer.concat(parts), 'a.uf2');
const firmwareWith = (changes: object) => read(recordWith(changes))!;

test('the layout of version 1 stays as it was released', () => {
  const offsets = Object.values(FirmwareRecord.fields).map(({ offset }) => offset);
  assert.deepEqual(offsets.slice(0, 13), [0, 4, 6, 8, 12, 16, 20, 24, 56, 64, 96, 144, 184]);
});

test('a record is known by both markers, so code that holds the first is passed over', () => {
  const lookalike = recordWith({ board: Buffer.from('other'), endMagic: 0 });
  assert.equal(read(lookalike, recordWith())!.board, 'wt32-eth01');
  assert.equal(
    read(lookalike, recordWith({ length: 0 }), recordWith({ length: 0xfffc })),
    undefined,
  );
  assert.equal(read(recordWith().subarray(0, -1)), undefined);
});

test('a record with further fields is read, and one of a later version is refused', () => {
  const longer = recordWith({ length: FirmwareRecord.size + 8 });
  assert.equal(read(longer.subarray(0, -4), Buffer.alloc(8), longer.subarray(-4))!.engine, 'wasm3');
  assert.throws(() => read(recordWith({ version: 2 })), /a\.uf2 was built by a later dot3/);
});

test('the text by which 0.1.0 named its board is no record', () => {
  const released = Buffer.from('dot3 firmware for w5500-evb-pico (wasm3)'.padEnd(512));
  assert.equal(read(released), undefined);
  assert.throws(() => requireRecord(released, 'a.uf2'), /a\.uf2 .* 0\.1\.0.*Build it again/);
});

test("a file's texts cannot drive the terminal, nor run past their fields", () => {
  const firmware = firmwareWith({ board: Buffer.alloc(32, '\x1b[2J') });
  assert.match(describeFirmware(firmware), / for (\?\[2J){8}, with the wasm3 engine/);
});

test('an application needs an engine for any, or to be the one compiled in', () => {
  const contents = encodeRecord(AppContents, { codeChecksum: 7, memoryBytes: 1024 });
  const app = Buffer.concat([Buffer.alloc(ImageHeader.size), contents]);
  const itsOwn = { features: FirmwareFeature.oneApp, appCodeChecksum: 7, appMemoryBytes: 1024 };
  checkServes(firmwareWith({ features: FirmwareFeature.anyApp }), app, Buffer.from('its table'));
  checkServes(firmwareWith(itsOwn), app, undefined);
  for (const change of [{ features: 0 }, { appCodeChecksum: 8 }, { appMemoryBytes: 2048 }]) {
    const firmware = firmwareWith({ ...itsOwn, ...change });
    assert.throws(() => checkServes(firmware, app, undefined), /cannot run this "app"/);
  }
});

test('objects that C serves need the checksum of their table', () => {
  const table = Buffer.from('a table');
  const firmware = firmwareWith({ objectsChecksum: crc32(table) });
  checkServes(firmware, undefined, table);
  checkServes(firmware, undefined, undefined);
  assert.throws(() => checkServes(firmware, undefined, Buffer.from('another')), /"objects"/);
  assert.throws(() => checkServes(firmwareWith({}), undefined, table), /"objects"/);
});
