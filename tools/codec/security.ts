/** USM's keys, digests and ciphers (RFC 3414, 3826 and 7860), as Node's cryptography gives them. */
import { createCipheriv, createDecipheriv, createHash, createHmac } from 'node:crypto';

// prettier-ignore
export const DIGEST_BYTES = {
  md5: 12, sha1: 12, sha224: 16, sha256: 24, sha384: 32, sha512: 48,
} as const;
export type Hash = keyof typeof DIGEST_BYTES;

/** DES takes a key and a vector. A name that ends in `c` lengthens its key as Cisco does. */
// prettier-ignore
export const KEY_BYTES = {
  des: 16, aes128: 16, aes192: 24, aes192c: 24, aes256: 32, aes256c: 32,
} as const;
export type Cipher = keyof typeof KEY_BYTES;

export const SALT_BYTES = 8;
const AES_BLOCK_BYTES = 16;
const DES_BLOCK_BYTES = 8;
const STRETCHED_PASSPHRASE_BYTES = 2 ** 20;

export type Way = 'encrypt' | 'decrypt';

/** What makes each message's ciphertext its own. */
export interface Nonce {
  readonly boots: number;
  readonly time: number;
  readonly salt: Buffer;
}

const masterKeys = new Map<string, Buffer>();

export function localKey(hash: Hash, passphrase: string | Buffer, engineId: Uint8Array): Buffer {
  const source = `${hash} ${Buffer.from(passphrase).toString('hex')}`;
  let master = masterKeys.get(source);
  if (!master) {
    const stretched = Buffer.alloc(STRETCHED_PASSPHRASE_BYTES, passphrase);
    master = createHash(hash).update(stretched).digest();
    masterKeys.set(source, master);
  }
  return createHash(hash).update(master).update(engineId).update(master).digest();
}

/** A key that is too short goes on with its own hash (Blumenthal), or as a passphrase (Reeder). */
export function cipherKey(
  cipher: Cipher,
  hash: Hash,
  passphrase: string,
  engineId: Uint8Array,
): Buffer {
  const local = localKey(hash, passphrase, engineId);
  const more = cipher.endsWith('c')
    ? localKey(hash, local, engineId)
    : createHash(hash).update(local).digest();
  return Buffer.concat([local, more], KEY_BYTES[cipher]);
}

/** `message` has zeros in the digest's place. */
export function digestOf(hash: Hash, key: Buffer, message: Buffer): Buffer {
  return createHmac(hash, key).update(message).digest().subarray(0, DIGEST_BYTES[hash]);
}

/** OpenSSL 3 hides DES but keeps triple DES, which is DES when its three keys are the same. */
function des(way: Way, keyAndVector: Buffer, { salt }: Nonce, data: Buffer): Buffer {
  const key = keyAndVector.subarray(0, DES_BLOCK_BYTES);
  const vector = salt.map((byte, at) => byte ^ keyAndVector.readUInt8(DES_BLOCK_BYTES + at));
  const create = way === 'encrypt' ? createCipheriv : createDecipheriv;
  const cipher = create('des-ede3-cbc', Buffer.concat([key, key, key]), vector);
  const padded = Buffer.concat([data], Math.ceil(data.length / DES_BLOCK_BYTES) * DES_BLOCK_BYTES);
  return cipher.setAutoPadding(false).update(padded);
}

function aes(way: Way, key: Buffer, { boots, time, salt }: Nonce, data: Buffer): Buffer {
  const vector = Buffer.alloc(AES_BLOCK_BYTES);
  salt.copy(vector, vector.writeInt32BE(time, vector.writeInt32BE(boots)));
  const create = way === 'encrypt' ? createCipheriv : createDecipheriv;
  return create(`aes-${8 * key.length}-cfb`, key, vector).update(data);
}

export function crypt(way: Way, cipher: Cipher, key: Buffer, nonce: Nonce, data: Buffer): Buffer {
  return (cipher === 'des' ? des : aes)(way, key, nonce, data);
}
