import assert from 'node:assert/strict';
import { mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { afterEach, test } from 'node:test';
import { temporaryFolder } from '../../test/support/net-snmp.ts';
import { debianSource } from './debian.ts';
import { releaseFor } from './releases.ts';
import { libraryVersions, lwipSources } from './index.ts';

const environment = { ...process.env };
afterEach(() => {
  for (const name of Object.keys(process.env)) delete process.env[name];
  Object.assign(process.env, environment);
});

function folderWith(files) {
  const folder = temporaryFolder();
  for (const [name, text] of Object.entries<string>(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), text);
  }
  return folder;
}

/** Gives apt this list of archives alone, and dot3 a cache with the lwIP that 0.1.0 kept. */
function machineWith(list, settings = '') {
  const cache = folderWith({ list, 'sources/lwip/src/Filelists.cmake': '' });
  const lists = `Dir::Etc::SourceList "${cache}/list"; Dir::Etc::SourceParts "/dev/null";`;
  writeFileSync(join(cache, 'apt.conf'), `${lists}\n${settings}\n`);
  Object.assign(process.env, { APT_CONFIG: join(cache, 'apt.conf'), DOT3_CACHE: cache });
  return cache;
}

test("a build takes Debian 13's lwIP and Mbed TLS", async () => {
  const { picoSdk, lwip, mbedtls } = await libraryVersions();
  assert.match(picoSdk, /^2\.\d+\.\d+$/);
  assert.match(lwip, /^2\.2\.\d+\+dfsg\d-/);
  assert.match(mbedtls, /^3\.6\.\d+-/);
});

test("a user's own copies give their own versions", async () => {
  const defines = (prefix, parts) =>
    Object.entries(parts)
      .map(([part, number]) => `#define ${prefix}_VERSION_${part}   ${number}\r\n`)
      .join('');
  const lwip = folderWith({
    'src/include/lwip/init.h': defines('LWIP', { MAJOR: 2, MINOR: 1, REVISION: 3, RC: 255 }),
  });
  for (const header of ['version.h', 'build_info.h']) {
    const mbedtls = folderWith({
      'include/mbedtls/version.h': '',
      [`include/mbedtls/${header}`]: defines('MBEDTLS', { MAJOR: 2, MINOR: 28, PATCH: 10 }),
    });
    const versions = await libraryVersions({ lwip, mbedtls });
    assert.deepEqual([versions.lwip, versions.mbedtls], ['2.1.3', '2.28.10']);
  }
  await assert.rejects(libraryVersions({ lwip, mbedtls: lwip }), /which version of Mbed TLS/);
});

test('without a Debian archive, the message names the variables', async () => {
  machineWith('deb file:/ubuntu noble main universe\ndeb file:/ubuntu noble-security main\n');
  await assert.rejects(lwipSources(), /apt has no Debian archive.*\nSet PICO_LWIP_PATH/);
  process.env.PATH = temporaryFolder();
  await assert.rejects(lwipSources(), /this system has no apt\nSet PICO_LWIP_PATH/);
});

test('an archive that Debian has not signed is refused, though the machine trusts it', async () => {
  const archive = folderWith({
    'dists/trixie/Release': 'Origin: Debian\nCodename: trixie\nComponents: main\n',
    'dists/trixie/main/source/Sources': 'Package: lwip\nVersion: 9\n',
  });
  const cache = machineWith(
    `deb [trusted=yes] file:${archive} bookworm main\n`,
    'Acquire::AllowInsecureRepositories "true"; APT::Get::AllowUnauthenticated "true";',
  );
  await assert.rejects(lwipSources(), /trixie with Debian's signature:\n.*is not signed/s);
  const kept = readdirSync(join(cache, 'sources')).find((name) => name.startsWith('trixie'));
  assert.deepEqual(readdirSync(join(cache, 'sources', kept!)), ['apt']);
});

test("a machine with Ubuntu looks for its own release, under Ubuntu's signature", async () => {
  assert.equal(releaseFor('ID=debian\nVERSION_CODENAME=bookworm\n').codename, 'trixie');
  const release = releaseFor('ID=linuxmint\nVERSION_CODENAME=wilma\nUBUNTU_CODENAME=noble\n');
  const archive = folderWith({
    'dists/noble/Release': 'Codename: noble\nComponents: main universe\n',
  });
  machineWith(`deb file:${archive} noble main universe\n`);
  const keyring = join(folderWith({ keyring: '' }), 'keyring');
  await assert.rejects(
    debianSource('lwip', { ...release, keyring }),
    /noble with Ubuntu's signature:\n.*is not signed/s,
  );
});
