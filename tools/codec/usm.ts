/** SNMPv3 messages, from RFC 3412, 3414, 3826 and 7860. Each part can also be made wrong. */
import assert from 'node:assert/strict';
import { timingSafeEqual } from 'node:crypto';
import { type Block, bytesOf, element, fieldsOf, integerBlock } from './ber.ts';
import { sequence, Tag } from './ber.ts';
import { DATAGRAM_BYTES, type Pdu, pduBlock, pduOf, Version } from './messages.ts';
import { type Cipher, cipherKey, crypt, DIGEST_BYTES, digestOf } from './security.ts';
import { type Hash, localKey, type Way } from './security.ts';
import { blockOf, integerOf, octets, octetsOf, STRICT } from './values.ts';

export const Level = { noAuth: 0, auth: 1, authPriv: 3 } as const;
export const REPORTABLE = 4;
export const PRIVACY = 2;

const USM = 3;
/** The most that UDP carries over IPv4. */
const LARGEST_MESSAGE = 65507;
/** A message that must stay secret needs a salt of its own. */
const SALT = Buffer.from('sea salt');
const NOTHING = Buffer.alloc(0);
const NO_PASSPHRASE = 'none at all';

/** As the configuration has it. */
export interface User {
  readonly name: string;
  readonly auth: Hash | 'none';
  readonly authPassphrase?: string;
  readonly priv?: Cipher | 'none';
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

/** A message as it came: neither checked nor decrypted. */
export interface Envelope {
  readonly bytes: Buffer;
  readonly header: Header;
  readonly digest: Buffer;
  readonly data: Block;
}

export function takeApart(bytes: Buffer, reading = STRICT): Envelope {
  const message = fieldsOf(reading.parse(bytes), 'version', 'global', 'security', 'data');
  assert.equal(integerOf(message.version, reading), Version.v3);
  const global = fieldsOf(message.global, 'id', 'maxSize', 'flags', 'model');
  const security = reading.parse(octetsOf(message.security));
  const usm = fieldsOf(security, 'engineId', 'boots', 'time', 'name', 'digest', 'salt');
  const header = {
    messageId: integerOf(global.id, reading),
    maxSize: integerOf(global.maxSize, reading),
    flags: octetsOf(global.flags).readUInt8(),
    model: integerOf(global.model, reading),
    engineId: octetsOf(usm.engineId),
    boots: integerOf(usm.boots, reading),
    time: integerOf(usm.time, reading),
    userName: octetsOf(usm.name).toString(),
    salt: octetsOf(usm.salt),
  };
  return { bytes, header, digest: octetsOf(usm.digest), data: message.data };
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

  /** Whether the user's key made the message's digest. */
  isAuthentic({ bytes, digest }: Envelope): boolean {
    const at = bytes.indexOf(digest);
    const right = this.#digestOf(Buffer.from(bytes).fill(0, at, at + digest.length));
    return digest.length === right.length && timingSafeEqual(digest, right);
  }

  /** Decrypts a message if need be. */
  open({ bytes, header, data }: Envelope, reading = STRICT): Secured {
    const plain =
      header.flags & PRIVACY ? reading.parse(this.crypt('decrypt', header, octetsOf(data))) : data;
    const scope = fieldsOf(plain, 'engineId', 'name', 'pdu');
    return {
      ...header,
      contextEngineId: octetsOf(scope.engineId),
      contextName: octetsOf(scope.name).toString(),
      pdu: pduOf(scope.pdu, false, reading),
      size: bytes.length,
    };
  }

  /** Opens a message of dot3's agent, and checks its digest if it claims to have one. */
  decode(bytes: Buffer): Secured {
    const envelope = takeApart(bytes);
    const { header, digest } = envelope;
    assert.deepEqual([header.maxSize, header.model], [DATAGRAM_BYTES, USM]);
    assert.deepEqual(header.engineId, this.engineId);
    assert.equal(header.salt.length, header.flags & PRIVACY ? SALT.length : 0);
    const isSound = header.flags & Level.auth ? this.isAuthentic(envelope) : digest.length === 0;
    assert.ok(isSound, 'the digest is wrong');
    return this.open(envelope);
  }

  protected crypt(way: Way, header: Header, data: Buffer): Buffer {
    const { priv = 'none', privPassphrase = NO_PASSPHRASE } = this.user;
    const cipher = priv === 'none' ? 'aes128' : priv;
    const key = cipherKey(cipher, this.#hash, privPassphrase, this.engineId);
    return crypt(way, cipher, key, header, data);
  }

  /** A user without keys can still claim a level that it lacks. */
  get #hash(): Hash {
    return this.user.auth === 'none' ? 'sha1' : this.user.auth;
  }

  #digestOf(message: Buffer): Buffer {
    const { authPassphrase = NO_PASSPHRASE } = this.user;
    return digestOf(this.#hash, localKey(this.#hash, authPassphrase, this.engineId), message);
  }
}
