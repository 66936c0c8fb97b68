/** An SNMPv3 request with SHA-256 and AES, for a board whose engine ID and clock are known. */
import { createCipheriv, createDecipheriv, createHmac } from 'node:crypto';
import { Limit } from '../../host/abi/core.ts';
import { AES128_KEY_BYTES, localizeKey, masterKey } from '../config/keys.ts';
import {
  childrenOf,
  contentOf,
  decode,
  encode,
  integer,
  octets,
  pduOf,
  type Request,
  sequence,
  unsignedOf,
} from './messages.ts';

export const ENGINE_ID = Buffer.from('80007ed905d0730001', 'hex');
const PASSPHRASE = 'benchmark passphrase';
export const USER = {
  name: 'bench',
  auth: 'sha256',
  authPassphrase: PASSPHRASE,
  priv: 'aes128',
  privPassphrase: PASSPHRASE,
  access: 'read',
};

const VERSION_3 = 3;
const USER_SECURITY_MODEL = 3;
const REPORTABLE_AUTH_PRIV = Uint8Array.of(7);
const DIGEST_BYTES = 24;
const SALT = Buffer.from('bench000');
const CIPHER = 'aes-128-cfb';
/** A new board, asked within the time window of its start. */
const BOOTS = 1;
const TIME = 0;

const authKey = localizeKey('sha256', masterKey('sha256', PASSPHRASE), ENGINE_ID);
const privKey = authKey.subarray(0, AES128_KEY_BYTES);

function initialVector(boots: number, time: number, salt: Uint8Array): Buffer {
  const clock = Buffer.alloc(2 * Uint32Array.BYTES_PER_ELEMENT);
  clock.writeUInt32BE(time, clock.writeUInt32BE(boots));
  return Buffer.concat([clock, salt]);
}

export function secureMessage(request: Request): Buffer {
  const scoped = encode(sequence(octets(ENGINE_ID), octets(''), pduOf(request)));
  const cipher = createCipheriv(CIPHER, privKey, initialVector(BOOTS, TIME, SALT));
  const data = octets(cipher.update(scoped));
  const flags = octets(REPORTABLE_AUTH_PRIV);
  const header = sequence(
    integer(1),
    integer(Limit.datagramBytes),
    flags,
    integer(USER_SECURITY_MODEL),
  );
  const withDigest = (digest: Uint8Array): Buffer => {
    const identity = [octets(ENGINE_ID), integer(BOOTS), integer(TIME), octets(USER.name)];
    const security = encode(sequence(...identity, octets(digest), octets(SALT)));
    return encode(sequence(integer(VERSION_3), header, octets(security), data));
  };
  const hash = createHmac('sha256', authKey).update(withDigest(Buffer.alloc(DIGEST_BYTES)));
  return withDigest(hash.digest().subarray(0, DIGEST_BYTES));
}

/** The scoped PDU of a reply. */
export function decryptReply(reply: Uint8Array): Buffer {
  const [, , security, data] = childrenOf(decode(reply));
  const [, boots, time, , , salt] = childrenOf(decode(contentOf(security)));
  const vector = initialVector(unsignedOf(boots), unsignedOf(time), contentOf(salt));
  return createDecipheriv(CIPHER, privKey, vector).update(contentOf(data));
}
