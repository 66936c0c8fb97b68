/** An SNMPv3 manager, from RFC 3412, 3414, 3826 and 7860, that can also get each part wrong. */
import assert from 'node:assert/strict';
import { createCipheriv, createDecipheriv, createHash, createHmac } from 'node:crypto';
import type { RequestOptions } from '../../../tools/api.ts';
import { blockOf, bytesOf, childrenOf, DATAGRAM_BYTES, element, integerBlock } from './codec.ts';
import { integerOf, octets, octetsOf, parse, pduBlock, pduOf, sequence } from './codec.ts';
import { type Pdu, Version } from './codec.ts';
import { type Rig, type RigOptions, startRig } from './rig.ts';

export const Level = { noAuth: 0, auth: 1, authPriv: 3 } as const;
export const REPORTABLE = 4;
const PRIVACY = 2;
const USM = 3;
const DIGEST_BYTES = { sha1: 12, sha256: 24, sha512: 48 };
type Hash = keyof typeof DIGEST_BYTES;

/** As the configuration has it. */
export interface User {
  readonly name: string;
  readonly auth: Hash | 'none';
  readonly authPassphrase?: string;
  readonly privPassphrase?: string;
  readonly access?: string;
}

export function userOf(name: string, auth: Hash, privacy: boolean, more = {}): User {
  const priv = privacy ? { privPassphrase: 'privacy phrase' } : {};
  return { name, auth, authPassphrase: 'maplesyrup', ...priv, ...more };
}

export const OPS = userOf('ops', 'sha256', true, { access: 'write' });
export const GUEST: User = { name: 'guest', auth: 'none' };

const masterKeys = new Map<string, Buffer>();

export function localKey(hash: Hash, passphrase: string, engineId: Uint8Array): Buffer {
  const master =
    masterKeys.get(hash + passphrase) ??
    createHash(hash)
      .update(Buffer.alloc(2 ** 20, passphrase))
      .digest();
  masterKeys.set(hash + passphrase, master);
  return createHash(hash).update(master).update(engineId).update(master).digest();
}

export interface Header {
  messageId: number;
  maxSize: number;
  flags: number;
  model: number;
  engineId: Buffer;
  boots: number;
  time: number;
  userName: string;
  salt: Buffer;
  contextEngineId: Buffer;
  contextName: string;
}

export interface Secured extends Header {
  readonly pdu: Pdu;
  readonly size: number;
}

export interface Faults extends Partial<Header> {
  readonly digest?: (right: Buffer) => Buffer;
  /** Changes the scoped PDU before it is encrypted. */
  readonly scoped?: (right: Buffer) => Buffer;
  /** Changes msgData before the message is signed. */
  readonly data?: (right: Buffer) => Buffer;
}

const text = (value: string | Buffer) => blockOf(octets(value));
const unchanged = (right: Buffer) => right;

export class UsmManager {
  readonly #rig: Rig;
  readonly #user: User;
  readonly engineId: Buffer;
  boots = 1;
  time = 0;

  constructor(rig: Rig, user: User) {
    this.#rig = rig;
    this.#user = user;
    this.engineId = Buffer.from(rig.boards[0].engineId);
  }

  get level(): number {
    if (this.#user.auth === 'none') return Level.noAuth;
    return this.#user.privPassphrase ? Level.authPriv : Level.auth;
  }

  get #hash(): Hash {
    return this.#user.auth === 'none' ? 'sha1' : this.#user.auth;
  }

  #key(passphrase = 'none at all'): Buffer {
    return localKey(this.#hash, passphrase, this.engineId);
  }

  #digestOf(message: Buffer): Buffer {
    const hmac = createHmac(this.#hash, this.#key(this.#user.authPassphrase));
    return hmac.update(message).digest().subarray(0, DIGEST_BYTES[this.#hash]);
  }

  #aes(create: typeof createCipheriv, header: Header, data: Buffer): Buffer {
    const iv = Buffer.alloc(16);
    iv.writeInt32BE(header.boots);
    iv.writeInt32BE(header.time, 4);
    header.salt.copy(iv, 8);
    return create('aes-128-cfb', this.#key(this.#user.privPassphrase).subarray(0, 16), iv).update(
      data,
    );
  }

  encode(pdu: Pdu, faults: Faults = {}): Buffer {
    const { flags = this.level | REPORTABLE } = faults;
    const { digest = unchanged, scoped = unchanged, data = unchanged } = faults;
    const header: Header = {
      messageId: pdu.id ^ 0x5555,
      maxSize: 65507,
      flags,
      model: USM,
      engineId: this.engineId,
      boots: this.boots,
      time: this.time,
      userName: this.#user.name,
      salt: Buffer.from(flags & PRIVACY ? 'sea salt' : ''),
      contextEngineId: this.engineId,
      contextName: '',
      ...faults,
    };
    const scope = [text(header.contextEngineId), text(header.contextName), pduBlock(pdu)];
    let body = scoped(bytesOf(sequence(...scope)));
    if (flags & PRIVACY) body = bytesOf(text(this.#aes(createCipheriv, header, body)));

    const withDigest = (field: Buffer) => {
      const ids = [header.messageId, header.maxSize].map(integerBlock);
      const global = sequence(...ids, text(Buffer.of(flags)), integerBlock(header.model));
      const clock = [header.boots, header.time].map(integerBlock);
      const strings = [header.userName, field, header.salt].map(text);
      const security = bytesOf(sequence(text(header.engineId), ...clock, ...strings));
      const parts = [integerBlock(Version.v3), global, text(security)].map(bytesOf);
      return element(0x30, [...parts, data(body)]);
    };
    if (!(flags & Level.auth)) return withDigest(Buffer.alloc(0));
    const length = digest(Buffer.alloc(DIGEST_BYTES[this.#hash])).length;
    return withDigest(digest(this.#digestOf(withDigest(Buffer.alloc(length)))));
  }

  /** Checks the digest of a message that claims to have one, and decrypts it. */
  decode(bytes: Buffer): Secured {
    const [version, global, security, data] = childrenOf(parse(bytes), 4);
    assert.equal(integerOf(version), Version.v3);
    const [messageId, maxSize, flags, model] = childrenOf(global, 4);
    const [engineId, boots, time, name, digest, salt] = childrenOf(parse(octetsOf(security)), 6);
    const header = {
      messageId: integerOf(messageId),
      maxSize: integerOf(maxSize),
      flags: octetsOf(flags)[0],
      model: integerOf(model),
      engineId: octetsOf(engineId),
      boots: integerOf(boots),
      time: integerOf(time),
      userName: octetsOf(name).toString(),
      salt: octetsOf(salt),
    } as Header;
    assert.deepEqual([header.maxSize, header.model], [DATAGRAM_BYTES, USM]);
    assert.deepEqual(header.engineId, this.engineId);
    assert.equal(header.salt.length, header.flags & PRIVACY ? 8 : 0);

    const sent = octetsOf(digest);
    const at = bytes.indexOf(sent);
    const zeroed = Buffer.from(bytes).fill(0, at, at + sent.length);
    assert.deepEqual(sent, header.flags & Level.auth ? this.#digestOf(zeroed) : Buffer.alloc(0));

    const encrypted = header.flags & PRIVACY;
    const scope = encrypted ? parse(this.#aes(createDecipheriv, header, octetsOf(data))) : data;
    const [contextEngineId, contextName, pdu] = childrenOf(scope, 3);
    return {
      ...header,
      contextEngineId: octetsOf(contextEngineId),
      contextName: octetsOf(contextName).toString(),
      pdu: pduOf(pdu),
      size: bytes.length,
    };
  }

  offer(pdu: Pdu, faults: Faults = {}, options?: RequestOptions): Secured | undefined {
    const bytes = this.#rig.send(this.encode(pdu, faults), options);
    if (!bytes) return undefined;
    const reply = this.decode(bytes);
    assert.equal(reply.messageId, faults.messageId ?? pdu.id ^ 0x5555);
    assert.equal(reply.flags & REPORTABLE, 0);
    return reply;
  }

  /** Expects a Response at the level of the request. */
  ask(pdu: Pdu, faults: Faults = {}): Secured {
    const reply = this.offer(pdu, faults) ?? assert.fail('no reply');
    assert.deepEqual([reply.pdu.type, reply.pdu.id], ['response', pdu.id]);
    assert.equal(reply.flags, (faults.flags ?? this.level) & Level.authPriv);
    assert.equal(reply.userName, this.#user.name);
    return reply;
  }

  /** Learns boots and time as net-snmp does. */
  discover(): Secured {
    const none = Buffer.alloc(0);
    const blank = { engineId: none, contextEngineId: none, userName: '', boots: 0, time: 0 };
    const report = this.offer(this.#rig.pdu('get', []), { ...blank, flags: REPORTABLE });
    assert.ok(report);
    this.boots = report.boots;
    this.time = report.time;
    return report;
  }
}

/** A board with this user, and a manager that has discovered it. */
export async function startWithUser(user: User, options: RigOptions = {}) {
  const rig = await startRig({ ...options, config: { users: [user], ...options.config } });
  const manager = new UsmManager(rig, user);
  manager.discover();
  return { rig, manager };
}
