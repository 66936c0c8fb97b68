import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { it } from 'node:test';
import { temporaryFolder } from '../../test/support/net-snmp.ts';
import { LEVELS, resolveCredentials, securityLevel } from './credentials.ts';
import { parseTarget } from './target.ts';

function saved(config: object): string {
  const path = join(temporaryFolder(), 'dot3.json');
  writeFileSync(path, JSON.stringify(config));
  return path;
}

const OPS = { name: 'ops', auth: 'sha512', authPassphrase: 'from the file', access: 'write' };

it('takes a host with or without a port, in IPv4 and IPv6', () => {
  assert.deepEqual(parseTarget('board'), { host: 'board', port: 161 });
  assert.deepEqual(parseTarget('udp://127.0.0.1:16100'), { host: '127.0.0.1', port: 16100 });
  assert.deepEqual(parseTarget('::1'), { host: '::1', port: 161 });
  assert.deepEqual(parseTarget('[::1]:1161'), { host: '::1', port: 1161 });
  for (const bad of ['', ':161', 'board:', 'board:0', 'board:65536', 'board:snmp', 'a b']) {
    assert.throws(() => parseTarget(bad), /is not HOST or HOST:PORT/);
  }
});

it('prefers an option to the environment, and the environment to the configuration', async () => {
  const config = saved({ communities: [{ name: 'file' }] });
  const env = { DOT3_COMMUNITY: 'env', DOT3_USER: '' };
  const resolved = await Promise.all([
    resolveCredentials({ community: 'option', config }, 'read', { ...env, DOT3_USER: 'ops' }),
    resolveCredentials({ config }, 'read', env),
    resolveCredentials({ config }, 'read', {}),
    resolveCredentials({}, 'read', {}),
  ]);
  const expected = ['option', 'env', 'file', 'public'].map((community) => ({ community }));
  assert.deepEqual(resolved, expected);
});

it('infers the security level from the passphrases, and takes the usual spellings', async () => {
  const env = { DOT3_AUTH_PASSPHRASE: 'authentication', DOT3_PRIV_PASSPHRASE: 'confidential' };
  assert.deepEqual(
    await resolveCredentials({ user: 'ops', auth: 'SHA', priv: 'AES' }, 'read', env),
    {
      user: 'ops',
      auth: { algorithm: 'sha1', passphrase: 'authentication' },
      priv: { algorithm: 'aes128', passphrase: 'confidential' },
    },
  );
  const open = { user: 'ops', auth: undefined, priv: undefined };
  assert.deepEqual(await resolveCredentials({ user: 'ops' }, 'read', {}), open);
});

it('picks from a configuration a user before a community, with the least rights that do', async () => {
  const communities = [{ name: 'rw', access: 'write' }, { name: 'ro' }];
  const config = saved({ communities });
  assert.deepEqual(await resolveCredentials({ config }, 'read', {}), { community: 'ro' });
  assert.deepEqual(await resolveCredentials({ config }, 'write', {}), { community: 'rw' });
  assert.deepEqual(
    await resolveCredentials({ config: saved({ communities, users: [OPS] }) }, 'read', {}),
    {
      user: 'ops',
      auth: { algorithm: 'sha512', passphrase: 'from the file' },
      priv: undefined,
    },
  );
});

it('takes the kind of credentials that the version needs', async () => {
  const config = saved({ communities: [{ name: 'file' }], users: [OPS] });
  const env = { DOT3_USER: 'ops', DOT3_COMMUNITY: 'env' };
  assert.deepEqual(await resolveCredentials({ snmpVersion: '1' }, 'read', env), {
    community: 'env',
    version: '1',
  });
  assert.deepEqual(await resolveCredentials({ snmpVersion: '2c', config }, 'read', {}), {
    community: 'file',
    version: '2c',
  });
  const onlyCommunity = { DOT3_COMMUNITY: 'env' };
  assert.equal(
    (await resolveCredentials({ snmpVersion: '3', config }, 'read', onlyCommunity)).user,
    'ops',
  );
  await assert.rejects(
    resolveCredentials({ snmpVersion: '3' }, 'read', onlyCommunity),
    /needs --user/,
  );
});

it('keeps to a security level that is given', async () => {
  const env = { DOT3_AUTH_PASSPHRASE: 'authentication', DOT3_PRIV_PASSPHRASE: 'confidential' };
  for (const level of LEVELS) {
    assert.equal(
      securityLevel(await resolveCredentials({ user: 'ops', level }, 'read', env)),
      level,
    );
  }
});

it('refuses credentials that cannot work, and says why', async () => {
  const refusals = [
    [{ community: 'a', user: 'b' }, /not both/],
    [{ authPassphrase: 'long enough' }, /need --user/],
    [{ user: 'ops', authPassphrase: 'short' }, /at least 8 characters/],
    [{ user: 'ops', privPassphrase: 'long enough' }, /--auth-passphrase or DOT3_AUTH_PASSPHRASE/],
    [{ context: 'vlan-7' }, /need --user/],
    [{ snmpVersion: '3', community: 'a' }, /SNMPv3 needs --user/],
    [{ snmpVersion: '2c', user: 'ops' }, /takes --community/],
    [{ user: 'ops', level: 'authPriv', authPassphrase: 'long enough' }, /--priv-passphrase/],
    [{ user: 'ops', auth: 'crc32' }, /--auth must be one of/],
    [{ user: 'nobody', config: saved({ users: [OPS] }) }, /has no user "nobody"/],
    [{ config: saved({ communities: [{ name: 'ro' }] }) }, /that may write/],
  ] as const;
  for (const [options, message] of refusals) {
    await assert.rejects(resolveCredentials(options, 'write', {}), message);
  }
});
