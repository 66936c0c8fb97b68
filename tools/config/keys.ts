/** Turns passphrases into keys that serve one engine only (RFC 3414 A.2, RFC 7860, RFC 3826). */
import { createHash } from 'node:crypto';

export type Hash = 'sha1' | 'sha256' | 'sha512';

const EXPANDED_BYTES = 1048576;
export const AES128_KEY_BYTES = 16;

export function masterKey(hash: Hash, passphrase: string): Buffer {
  return createHash(hash)
    .update(Buffer.alloc(EXPANDED_BYTES, passphrase, 'utf8'))
    .digest();
}

const mastersByOwner = new WeakMap<object, Map<string, Buffer>>();

/** A fleet compiles one user for many engines. The key is kept only as long as `owner` is. */
export function rememberedMasterKey(owner: object, hash: Hash, passphrase: string): Buffer {
  const masters = mastersByOwner.get(owner) ?? new Map<string, Buffer>();
  const source = `${hash} ${passphrase}`;
  const master = masters.get(source) ?? masterKey(hash, passphrase);
  mastersByOwner.set(owner, masters.set(source, master));
  return master;
}

export function localizeKey(hash: Hash, master: Uint8Array, engineId: Uint8Array): Buffer {
  return createHash(hash).update(master).update(engineId).update(master).digest();
}
