/** SNMPv3 authPriv requests with SHA-256 and AES, for a caller that knows the engine's time. */
import { createCipheriv, createDecipheriv, createHmac } from 'node:crypto';
import { localizeKey, masterKey } from '../../tools/config/keys.ts';
import { elements, SALT, unsigned, v2c, v3 } from './messages.ts';

const DIGEST_BYTES = 24;
const AES_KEY_BYTES = 16;

export interface Secrets {
  readonly name: string;
  readonly authPassphrase: string;
  readonly privPassphrase: string;
}

function initialVector(boots: number, time: number, salt: Buffer): Buffer {
  const vector = Buffer.concat([Buffer.alloc(8), salt]);
  vector.writeUInt32BE(boots);
  vector.writeUInt32BE(time, 4);
  return vector;
}

export function signer(user: Secrets, engineId: Uint8Array) {
  const key = (passphrase: string) =>
    localizeKey('sha256', masterKey('sha256', passphrase), engineId);
  const authKey = key(user.authPassphrase);
  const privKey = key(user.privPassphrase).subarray(0, AES_KEY_BYTES);
  return {
    seal(body: Buffer, boots: number, time: number): Buffer {
      const encrypt = (plain: Buffer) =>
        createCipheriv('aes-128-cfb', privKey, initialVector(boots, time, SALT)).update(plain);
      const message = (digest: Buffer) =>
        v3({ engineId, boots, time, user: user.name, digest, encrypt }, body);
      const hmac = createHmac('sha256', authKey).update(message(Buffer.alloc(DIGEST_BYTES)));
      return message(hmac.digest().subarray(0, DIGEST_BYTES));
    },
    /** Decrypts a reply, and returns its PDU in a v2c message, for `parseMessage`. */
    open(reply: Buffer): Buffer {
      const [, , security, encrypted] = elements(elements(reply)[0]!.content);
      const [, boots, time, , , salt] = elements(elements(security!.content)[0]!.content);
      const vector = initialVector(
        Number(unsigned(boots!)),
        Number(unsigned(time!)),
        salt!.content,
      );
      const scoped = createDecipheriv('aes-128-cfb', privKey, vector).update(encrypted!.content);
      return v2c('', elements(elements(scoped)[0]!.content)[2]!.whole);
    },
  };
}
