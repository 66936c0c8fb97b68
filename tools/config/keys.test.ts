import assert from 'node:assert/strict';
import { test } from 'node:test';
import snmp from 'net-snmp';
import { localizeKey, masterKey } from './keys.ts';

const ENGINE_ID = Buffer.from('000000000000000000000002', 'hex');

test('SHA-1 keys are those of RFC 3414 A.3.2', () => {
  const master = masterKey('sha1', 'maplesyrup');
  assert.equal(master.toString('hex'), '9fb5cc0381497b3793528939ff788d5d79145211');
  assert.equal(
    localizeKey('sha1', master, ENGINE_ID).toString('hex'),
    '6695febc9288e36282235fc7151f128497b38f3f',
  );
});

test('a second SHA-1 key is that of RFC 3414 A.5.2', () => {
  const key = localizeKey('sha1', masterKey('sha1', 'newsyrup'), ENGINE_ID);
  assert.equal(key.toString('hex'), '78e2dcce79d59403b58c1bbaa5bff46391f1cd25');
});

// RFC 7860 gives no vectors, so another implementation stands in.
for (const [hash, protocol] of [
  ['sha1', 'sha'],
  ['sha256', 'sha256'],
  ['sha512', 'sha512'],
]) {
  test(`${hash} keys agree with the net-snmp client's, for non-ASCII passphrases too`, () => {
    for (const passphrase of ['maplesyrup', 'grüne Tomaten 🍅', 'x'.repeat(255)]) {
      const theirs = snmp.Authentication.passwordToKey(
        snmp.AuthProtocols[protocol],
        passphrase,
        ENGINE_ID,
      );
      assert.deepEqual(localizeKey(hash, masterKey(hash, passphrase), ENGINE_ID), theirs);
    }
  });
}
