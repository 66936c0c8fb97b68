/** SNMPv3 messages, from RFC 3412, 3414, 3826 and 7860. Each part can also be made wrong. */
import assert from 'node:assert/strict';
import { createCipheriv, createDecipheriv, createHash, createHmac } from 'node:crypto';
import { type Block, bytesOf, element, fieldsOf, integerBlock } from './ber.ts';
import { parse, sequence, Tag } from './ber.ts';
import { DATAGRAM_BYTES, type Pdu, pduBlock, pduOf, Version } from './messages.ts';
import { blockOf, integerOf, octets, octetsOf } from './values.ts';

export const Level = { noAuth: 0, auth: 1, authPriv: 3 } as const;
export const REPORTABLE = 4;
export const DIGEST_BYTES = { sha1: 12, sha224: 16, sha256: 24, sha384: 32, sha512: 48 } as const;
export type Hash = keyof typeof DIGEST_BYTES;

const PRIVACY = 2;
const USM = 3;
const AES_BLOCK_BYTES = 16;
const KEY_BYTES = { aes128: 16, aes256: 32 } as const;
const STRETCHED_PASSPHRASE_BYTES = 2 ** 20;
/** The most that UDP carries over IPv4. */
const LARGEST_MESSAGE = 65507;
const SALT = Buffer.from('sea salt');
const NOTHING = Buffer.alloc(0);

/** As the configuration has it. */
export interface User {
  readonly name: string;
  readonly auth: Hash | 'none';
  readonly authPassphrase?: string;
  readonly priv?: keyof typeof KEY_BYTES | 'none';
  readonly privPassphrase?: string;
  readonly access?: string;
}

export interface Header {
  readonly messageId: number;
  readonly maxSize: number;
  readonly flags: number;
  readonly model: number;
  readonly engineId: Buffer;
  readonly boots: number;
  readonly time: number;
  readonly userName: string;
  readonly salt: Buffer;
}

export interface Scope {
  readonly contextEngineId: Buffer;
  readonly contextName: string;
}

export interface Secured extends Header, Scope {
  readonly pdu: Pdu;
  readonly size: number;
}

export interface Faults extends Partial<Header & Scope> {
  readonly digest?: (right: Buffer) => Buffer;
  /** Changes the scoped PDU before it is encrypted. */
  readonly scoped?: (right: Buffer) => Buffer;
  /** Changes msgData before the message is signed. */
  readonly data?: (right: Buffer) => Buffer;
}

const masterKeys = new Map<string, Buffer>();

export function localKey(hash: Hash, passphrase: string, engineId: Uint8Array): Buffer {
  let master = masterKeys.get(hash + passphrase);
  if (!master) {
    const stretched = Buffer.alloc(STRETCHED_PASSPHRASE_BYTES, passphrase);
    master = createHash(hash).update(stretched).digest();
    masterKeys.set(hash + passphrase, master);
  }
  return createHash(hash).update(master).update(engineId).update(master).digest();
}

/** Unlike the request-id, so that a reply cannot pass with one in place of the other. */
export function messageIdOf(pdu: Pdu): number {
  return pdu.id ^ 0x5555;
}

const text = (value: string | Buffer): Block => blockOf(octets(value));
const unchanged = (right: Buffer): Buffer => right;

function assemble(header: Header, digest: Buffer, data: Buffer): Buffer {
  const ids = [header.messageId, header.maxSize].map(integerBlock);
  const global = sequence(...ids, text(Buffer.of(header.flags)), integerBlock(header.model));
  const clock = [header.boots, header.time].map(integerBlock);
  const strings = [header.userName, digest, header.salt].map(text);
  const security = bytesOf(sequence(text(header.engineId), ...clock, ...strings));
  const parts = [integerBlock(Version.v3), global, text(security)].map(bytesOf);
  return element(Tag.sequence, [...parts, data]);
}

function takeApart(bytes: Buffer): { header: Header; digest: Buffer; data: Block } {
  const message = fieldsOf(parse(bytes), 'version', 'global', 'security', 'data');
  assert.equal(integerOf(message.version), Version.v3);
  const global = fieldsOf(message.global, 'id', 'maxSize', 'flags', 'model');
  const security = parse(octetsOf(message.security));
  const usm = fieldsOf(security, 'engineId', 'boots', 'time', 'name', 'digest', 'salt');
  const header = {
    messageId: integerOf(global.id),
    maxSize: integerOf(global.maxSize),
    flags: octetsOf(global.flags).readUInt8(),
    model: integerOf(global.model),
    engineId: octetsOf(usm.engineId),
    boots: integerOf(usm.boots),
    time: integerOf(usm.time),
    userName: octetsOf(usm.name).toString(),
    salt: octetsOf(usm.salt),
  };
  return { header, digest: octetsOf(usm.digest), data: message.data };
}

/** One user's messages to and from one engine. */
export class UsmCodec {
  readonly engineId: Buffer;
  boots = 1;
  time = 0;

  constructor(
    readonly user: User,
    engineId: Uint8Array,
  ) {
    this.engineId = Buffer.from(engineId);
  }

  get level(): number {
    if (this.user.auth === 'none') return Level.noAuth;
    return this.user.privPassphrase ? Level.authPriv : Level.auth;
  }

  encode(pdu: Pdu, faults: Faults = {}): Buffer {
    const { flags = this.level | REPORTABLE } = faults;
    const { digest = unchanged, scoped = unchanged, data = unchanged } = faults;
    const { contextEngineId = this.engineId, contextName = '' } = faults;
    const header: Header = {
      messageId: messageIdOf(pdu),
      maxSize: LARGEST_MESSAGE,
      flags,
      model: USM,
      engineId: this.engineId,
      boots: this.boots,
      time: this.time,
      userName: this.user.name,
      salt: flags & PRIVACY ? SALT : NOTHING,
      ...faults,
    };
    let body = scoped(bytesOf(sequence(text(contextEngineId), text(contextName), pduBlock(pdu))));
    if (flags & PRIVACY) body = bytesOf(text(this.crypt('encrypt', header, body)));
    body = data(body);

    if (!(flags & Level.auth)) return assemble(header, NOTHING, body);
    const zeros = Buffer.alloc(digest(Buffer.alloc(DIGEST_BYTES[this.#hash])).length);
    return assemble(header, digest(this.#digestOf(assemble(header, zeros, body))), body);
  }

  /** Checks the digest of a message that claims to have one, and decrypts it. */
  decode(bytes: Buffer): Secured {
    const { header, digest, data } = takeApart(bytes);
    const isEncrypted = header.flags & PRIVACY;
    assert.deepEqual([header.maxSize, header.model], [DATAGRAM_BYTES, USM]);
    assert.deepEqual(header.engineId, this.engineId);
    assert.equal(header.salt.length, isEncrypted ? SALT.length : 0);

    const at = bytes.indexOf(digest);
    const zeroed = Buffer.from(bytes).fill(0, at, at + digest.length);
    assert.deepEqual(digest, header.flags & Level.auth ? this.#digestOf(zeroed) : NOTHING);

    const plain = isEncrypted ? parse(this.crypt('decrypt', header, octetsOf(data))) : data;
    const scope = fieldsOf(plain, 'engineId', 'name', 'pdu');
    return {
      ...header,
      contextEngineId: octetsOf(scope.engineId),
      contextName: octetsOf(scope.name).toString(),
      pdu: pduOf(scope.pdu),
      size: bytes.length,
    };
  }

  protected crypt(way: 'encrypt' | 'decrypt', { boots, time, salt }: Header, data: Buffer): Buffer {
    const vector = Buffer.alloc(AES_BLOCK_BYTES);
    salt.copy(vector, vector.writeInt32BE(time, vector.writeInt32BE(boots)));
    const local = this.#key(this.user.privPassphrase);
    // Blumenthal's draft lengthens a key that is too short with its own hash.
    const lengthened = Buffer.concat([local, createHash(this.#hash).update(local).digest()]);
    const key = lengthened.subarray(
      0,
      KEY_BYTES[this.user.priv === 'aes256' ? 'aes256' : 'aes128'],
    );
    const create = way === 'encrypt' ? createCipheriv : createDecipheriv;
    return create(`aes-${8 * key.length}-cfb`, key, vector).update(data);
  }

  /** A user without keys can still claim a level that it lacks. */
  get #hash(): Hash {
    return this.user.auth === 'none' ? 'sha1' : this.user.auth;
  }

  #key(passphrase = 'none at all'): Buffer {
    return localKey(this.#hash, passphrase, this.engineId);
  }

  #digestOf(message: Buffer): Buffer {
    const hmac = createHmac(this.#hash, this.#key(this.user.authPassphrase));
    return hmac.update(message).digest().subarray(0, DIGEST_BYTES[this.#hash]);
  }
}
