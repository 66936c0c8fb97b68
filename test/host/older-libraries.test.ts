/** A program that embeds the agent may bring lwIP 2.1 and Mbed TLS 2.28, as ESP-IDF may. */
import assert from 'node:assert/strict';
import { mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { it } from 'node:test';
import { GENERATED, ROOT } from '../../lib/paths.ts';
import { debianSource, debianVersion } from '../../tools/sources/debian.ts';
import { DEBIAN_13 } from '../../tools/sources/releases.ts';
import { temporaryFolder } from '../support/net-snmp.ts';
import { outputOf, run } from '../support/process.ts';

const DEBIAN_12 = { ...DEBIAN_13, title: 'Debian 12', codename: 'bookworm' };
const HOST = join(ROOT, 'host');
const PICO = join(ROOT, 'boards', 'rp2040');

async function compiles(sources: string[], flags: string[]) {
  assert.ok(sources.length > 0);
  const strict = ['-std=gnu11', '-fsyntax-only', '-Wall', '-Wextra', '-Werror'];
  const ours = [`-I${join(HOST, 'include')}`, `-I${GENERATED}`, `-iquote${HOST}`];
  outputOf(await run('arm-none-eabi-gcc', [...strict, ...ours, ...flags, ...sources]));
}

it('the glue for lwIP compiles against lwIP 2.1, with and without mDNS, IPv6 and DHCP', async () => {
  const lwip = await debianSource('lwip', DEBIAN_12);
  assert.match(debianVersion(lwip)!, /^2\.1\./);
  const glue = readdirSync(join(HOST, 'lwip')).filter((name) => name.endsWith('.c'));
  const port = temporaryFolder();
  mkdirSync(join(port, 'arch'));
  writeFileSync(join(port, 'arch', 'cc.h'), '#include <stdlib.h>\n#define LWIP_RAND() rand()\n');
  const bare = temporaryFolder();
  const settings = ['NO_SYS 1', 'SYS_LIGHTWEIGHT_PROT 0', 'LWIP_NETCONN 0', 'LWIP_SOCKET 0'];
  writeFileSync(join(bare, 'lwipopts.h'), settings.map((one) => `#define ${one}\n`).join(''));
  const includes = [join(lwip, 'src', 'include'), port].map((folder) => `-isystem${folder}`);
  const firmware = `-isystem${join(PICO, 'firmware')}`;
  for (const variant of [
    [firmware],
    [firmware, '-DDOT3_MDNS=1', '-DLWIP_MDNS_RESPONDER=1'],
    [`-isystem${bare}`],
    [`-isystem${bare}`, '-DLWIP_IPV6=1', '-DLWIP_IPV6_AUTOCONFIG=0'],
  ]) {
    await compiles(
      glue.map((name) => join(HOST, 'lwip', name)),
      [...includes, ...variant],
    );
  }
});

it('the cryptography compiles against Mbed TLS 2.28', async () => {
  const mbedtls = await debianSource('mbedtls', DEBIAN_12);
  assert.match(debianVersion(mbedtls)!, /^2\.28\./);
  const configuration = `-DMBEDTLS_CONFIG_FILE="${join(PICO, 'src', 'dot3_mbedtls_config.h')}"`;
  await compiles(
    [join(HOST, 'crypto', 'mbedtls.c')],
    [`-isystem${mbedtls}/include`, configuration],
  );
});
