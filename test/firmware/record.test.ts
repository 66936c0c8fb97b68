/** The record in the images that ship. */
import assert from 'node:assert/strict';
import { join } from 'node:path';
import { test } from 'node:test';
import { MANIFEST } from '../../lib/paths.ts';
import { FIRMWARE_ENGINES, PICO_BOARDS } from '../../tools/firmware/boards.ts';
import { FlashImage } from '../../tools/firmware/flash-image.ts';
import { readRecord } from '../../tools/firmware/record.ts';
import { buildFirmware } from '../../tools/firmware/rp2040.ts';
import { libraryVersions } from '../../tools/sources/index.ts';
import { temporaryFolder } from '../support/net-snmp.ts';
import { outputOf, runDot3 } from '../support/process.ts';
import { COMMUNITIES, configFile } from './support.ts';

const { picoSdk, lwip, mbedtls } = await libraryVersions();

for (const board of Object.keys(PICO_BOARDS)) {
  for (const engine of FIRMWARE_ENGINES) {
    test(`${board} with ${engine} says what it is and can do`, async () => {
      const image = FlashImage.fromElf(await buildFirmware({ board, engine }));
      assert.deepEqual(readRecord(image.firmware, 'it'), {
        board,
        engine,
        dot3Version: MANIFEST.version,
        sdk: `Pico SDK ${picoSdk}`,
        lwipVersion: lwip,
        mbedtlsVersion: mbedtls,
        features: [...(engine === 'wasm3' ? ['anyApp'] : []), 'push', 'ipv6', 'mdns'],
        objectsChecksum: 0,
        appCodeChecksum: 0,
        appMemoryBytes: 0,
      });
    });
  }
}

test('build and provision show the record', async () => {
  const [built, provisioned] = ['a.uf2', 'b.uf2'].map((name) => join(temporaryFolder(), name));
  const config = ['--config', configFile({ communities: COMMUNITIES })];
  const shown = `
  code   dot3 ${MANIFEST.version} for w5500-evb-pico, with the wasm3 engine
  with   Pico SDK ${picoSdk}, lwIP ${lwip}, Mbed TLS ${mbedtls}
  takes  any application, pushes, IPv6, mDNS
`;
  for (const command of [
    ['build', '--board', 'w5500-evb-pico', '--out', built],
    ['provision', built, '--out', provisioned],
  ]) {
    const output = outputOf(await runDot3([...command, ...config]));
    assert.ok(`${output}\n`.includes(shown), output);
  }
});
