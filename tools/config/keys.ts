/** Turns passphrases into keys that serve one engine only (RFC 3414 A.2, RFC 7860, RFC 3826). */
import { createHash } from 'node:crypto';
import { KeyBytes } from '../../host/abi/config-image.ts';
import { UserError } from '../../lib/user-error.ts';

export const HASHES = ['sha1', 'sha224', 'sha256', 'sha384', 'sha512'] as const;
export type Hash = (typeof HASHES)[number];

/** What a user's keys are made from. */
interface Secrets {
  readonly auth: Hash | 'none';
  readonly authPassphrase?: string;
  readonly priv: 'none' | 'aes128' | 'aes256';
  readonly privPassphrase?: string;
}

export interface Keys {
  readonly authKey?: Uint8Array;
  readonly privKey?: Uint8Array;
}

const EXPANDED_BYTES = 1048576;

export function masterKey(hash: Hash, passphrase: string): Buffer {
  return createHash(hash)
    .update(Buffer.alloc(EXPANDED_BYTES, passphrase, 'utf8'))
    .digest();
}

const mastersByOwner = new WeakMap<object, Map<string, Buffer>>();

/** A fleet compiles one user for many engines. The key is kept only as long as `owner` is. */
function rememberedMasterKey(owner: object, hash: Hash, passphrase: string): Buffer {
  const masters = mastersByOwner.get(owner) ?? new Map<string, Buffer>();
  const source = `${hash} ${passphrase}`;
  const master = masters.get(source) ?? masterKey(hash, passphrase);
  mastersByOwner.set(owner, masters.set(source, master));
  return master;
}

export function localizeKey(hash: Hash, master: Uint8Array, engineId: Uint8Array): Buffer {
  return createHash(hash).update(master).update(engineId).update(master).digest();
}

/** A hash that is too short is followed by its own hash, as net-snmp has it for AES-256. */
function cipherKey(hash: Hash, localized: Buffer, bytes: number): Buffer {
  return Buffer.concat([localized, createHash(hash).update(localized).digest()], bytes);
}

/** Without an engine ID they are the master keys, which serve every engine. */
export function keysOf(user: Secrets, engineId: Uint8Array | undefined): Keys {
  const { auth, authPassphrase, priv, privPassphrase } = user;
  if (auth === 'none') return {};
  const keyFrom = (passphrase?: string): Buffer => {
    if (!passphrase) throw new UserError('a user has an algorithm but no passphrase for it');
    const master = rememberedMasterKey(user, auth, passphrase);
    return engineId ? localizeKey(auth, master, engineId) : master;
  };
  const authKey = keyFrom(authPassphrase);
  if (priv === 'none') return { authKey };
  const privKey = keyFrom(privPassphrase);
  return { authKey, privKey: engineId ? cipherKey(auth, privKey, KeyBytes[priv]) : privKey };
}
