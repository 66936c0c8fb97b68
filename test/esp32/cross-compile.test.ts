import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, it } from 'node:test';
import { driverFiles, hostFiles } from '../../sim/addon/addon.ts';
import { GENERATED, ROOT } from '../../lib/paths.ts';
import { lwipSources, mbedtlsSources } from '../../tools/sources/index.ts';
import { temporaryFolder } from '../support/net-snmp.ts';
import { outputOf, run } from '../support/process.ts';
import { COMPONENT, STAND_IN, standInHeaders } from './stand-in.ts';

/** ESP-IDF's C library is newlib. Nothing here is linked, so its headers are enough. */
const NEWLIB = '-isystem/usr/include/newlib';

// Debian's newlib lacks the size of Xtensa's jmp_buf.
const PROCESSORS = {
  Xtensa: { tools: 'xtensa-lx106-elf', flags: [NEWLIB, '-D_JBLEN=17'] },
  RV32: { tools: 'riscv64-unknown-elf', flags: [NEWLIB, '-march=rv32imc', '-mabi=ilp32'] },
};

const scratch = temporaryFolder();

async function succeed(command: string, ...args: string[]) {
  return outputOf(await run(command, args));
}

/** The symbols that the archives use and do not define. */
async function leftToLink(tools: string, ...archives: string[]) {
  const symbols = [...(await succeed(`${tools}-nm`, ...archives)).matchAll(/ ([A-Z]) (\w+)$/gm)];
  const defined = new Set(symbols.filter(([, kind]) => kind !== 'U').map(([, , name]) => name));
  return [...new Set(symbols.map(([, , name]) => name).filter((name) => !defined.has(name)))];
}

describe('cross-compiling', () => {
  for (const [processor, { tools, flags }] of Object.entries(PROCESSORS)) {
    it(`the portable host and every driver for ${processor} gives no warning`, async () => {
      const journal = join(ROOT, 'host', 'storage', 'flash_journal.c');
      const sources = [...hostFiles(), ...driverFiles(), journal];
      const options = ['-std=c11', '-O1', '-Wall', '-Wextra', '-Werror', '-Wcast-align'];
      const includes = [`-I${join(ROOT, 'host', 'include')}`, `-I${GENERATED}`];
      const object = join(scratch, `${processor}.o`);
      for (const source of sources) {
        await succeed(
          `${tools}-gcc`,
          ...flags,
          ...options,
          ...includes,
          '-c',
          source,
          '-o',
          object,
        );
      }
      assert.ok(sources.length > 10);
    });
  }

  for (const [processor, engine, target, major, minor] of [
    ['Xtensa', 'wasm3', 'esp32', 5, 3],
    ['RV32', 'aot', 'esp32', 6, 0],
    ['RV32', 'aot', 'esp32c3', 5, 5],
  ] as const) {
    it(`the component with ${engine} for ${processor}, against stand-in headers of ${target} ${major}.${minor}, leaves nothing of dot3's undefined`, async () => {
      const { tools, flags } = PROCESSORS[processor];
      const folder = join(scratch, `${engine}-${target}`);
      const variables = {
        CMAKE_C_COMPILER: `${tools}-gcc`,
        CMAKE_C_FLAGS: flags.join(' '),
        CONFIG_DOT3_ENGINE_AOT: engine === 'aot' ? 'y' : '',
        CONFIG_DOT3_MDNS: target === 'esp32' ? 'y' : '',
        DOT3_NODE: process.execPath,
        HEADERS: standInHeaders(),
        IDF_TARGET: target,
        IDF_VERSION_MAJOR: major,
        IDF_VERSION_MINOR: minor,
        LWIP: await lwipSources(),
        MBEDTLS: await mbedtlsSources(),
      };
      const definitions = Object.entries(variables).map(([name, value]) => `-D${name}=${value}`);
      await succeed('cmake', '-S', STAND_IN, '-B', folder, '-G', 'Ninja', ...definitions);
      await succeed('cmake', '--build', folder, '--parallel', '2');

      const left = await leftToLink(
        tools,
        join(folder, 'dot3/libdot3.a'),
        join(folder, 'main/libmain.a'),
      );
      assert.deepEqual(
        left.filter((name) => /^(dot3|m3)_/.test(name)),
        [],
      );
      assert.equal(left.includes('esp_eth_driver_install'), target === 'esp32');
      assert.equal(left.includes('igmp_start'), target === 'esp32');
      assert.equal(left.includes('psa_mac_compute'), major >= 6);
      assert.equal(left.includes('mbedtls_md_hmac_starts'), major < 6);
    });
  }

  it('uses only settings that the component declares', () => {
    const kconfig = readFileSync(join(COMPONENT, 'Kconfig'), 'utf8');
    const used = readFileSync(join(STAND_IN, 'esp_idf.h'), 'utf8').match(/(?<=CONFIG_)DOT3_\w+/g);
    for (const name of used!) assert.match(kconfig, new RegExp(`config ${name}\\n`));
  });
});
