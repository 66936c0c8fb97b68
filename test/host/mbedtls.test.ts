/** Runs mbedtls_test.c under ASan and UBSan. */
import assert from 'node:assert/strict';
import { createCipheriv, createHash, createHmac, randomBytes } from 'node:crypto';
import { join } from 'node:path';
import { it } from 'node:test';
import { ROOT } from '../../lib/paths.ts';
import { compileImage, parseConfig } from '../../tools/config/index.ts';
import { mbedtlsSources } from '../../tools/sources/index.ts';
import { compileAll, file, FOREIGN, lines, link, unit } from './c-program.ts';

const root = await mbedtlsSources();
const configuration = join(ROOT, 'boards', 'rp2040', 'src', 'dot3_mbedtls_config.h');
const flags = ['-isystem', join(root, 'include'), `-DMBEDTLS_CONFIG_FILE="${configuration}"`];
const library = ['aes', 'md', 'sha1', 'sha256', 'sha512', 'platform_util'].map((name) => ({
  source: join(root, 'library', `${name}.c`),
  flags: [...FOREIGN, ...flags],
}));
const host = ['crypto/mbedtls.c', 'agent/config.c', 'agent/crc32.c'].map((name) =>
  join(ROOT, 'host', name),
);
const ours = [join(ROOT, 'test', 'host', 'mbedtls_test.c'), ...host].map((source) =>
  unit(source, ...flags),
);
const wraps = ['-Wl,--wrap=mbedtls_md_hmac_starts,--wrap=mbedtls_aes_setkey_enc'];
const program = await link('mbedtls_test', await compileAll([...library, ...ours]), wraps);

// The first key is all zeros, as the room for a key is before its first use.
const data = Buffer.concat([Buffer.alloc(64), randomBytes(269)]);
const HASHES = { sha1: 20, sha256: 32, sha512: 64, sha224: 28, sha384: 48 };
const expected = (at: number) => [
  ...Object.entries(HASHES).map(([hash, size]) =>
    createHmac(hash, data.subarray(at, at + size))
      .update(data)
      .digest('hex'),
  ),
  createCipheriv('aes-128-cfb', data.subarray(at, at + 16), data.subarray(0, 16))
    .update(data)
    .toString('hex'),
];

/** Checks the results for the keys at these offsets, and returns how often one was prepared. */
async function preparations(users: object[], offsets: number[]): Promise<number> {
  const config = parseConfig({ communities: [{ name: 'public' }], users });
  const image = compileImage(config, { engineId: Buffer.from('engine') });
  const output = await lines(program, file(data), file(image), ...offsets.map(String));
  const key = data.subarray(offsets.at(-1)).subarray(0, 32);
  const wide = createCipheriv('aes-256-cfb', key, data.subarray(0, 16));
  assert.deepEqual(output.splice(-2), [
    createHash('sha224').update(data).digest('hex'),
    wide.update(Buffer.alloc(data.length)).toString('hex'),
  ]);
  assert.deepEqual(output.slice(0, -1), offsets.flatMap(expected));
  return Number(output.at(-1));
}

it("gives Node's HMACs and ciphertext as keys take turns, without allocating", async () => {
  const user = { name: 'one', authPassphrase: 'a passphrase', privPassphrase: 'a passphrase' };
  assert.equal(await preparations([user], [0, 0, 100, 0, 101, 101]), 4 * 6);
});

it("prepares each user's keys once", async () => {
  const secrets = { authPassphrase: 'a passphrase', privPassphrase: 'a passphrase' };
  const users = Object.keys(HASHES)
    .slice(0, 3)
    .flatMap((auth) => [1, 2].map((number) => ({ name: auth + number, auth, ...secrets })));
  // The two hashes that no user has keep only their last key.
  assert.equal(await preparations(users, [0, 100, 0, 100, 100, 0]), 2 * 4 + 5 * 2);
  // A third key drives one of two HMACs' out. There is room for six of AES.
  assert.equal(await preparations(users, [0, 100, 200, 100, 0]), 4 * 3 + 3 + 5 * 2);
});
