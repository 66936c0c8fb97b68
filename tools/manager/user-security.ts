/** A manager's side of SNMPv3 (RFC 3414): it finds the device's engine, and keeps to its clock. */
import { randomBytes, randomInt } from 'node:crypto';
import { UserError } from '../../lib/user-error.ts';
import { type Envelope, type Header, Level, type Pdu } from '../codec/index.ts';
import { PRIVACY, REPORTABLE, requestPdu, SALT_BYTES } from '../codec/index.ts';
import { takeApart, type User, UsmCodec } from '../codec/index.ts';
import type { UserCredentials } from './credentials.ts';
import { misfit, SecurityLocked } from './errors.ts';
import type { Link, Patience } from './link.ts';
import { FORGIVING } from './odd-values.ts';

/** A request may take a discovery and a time synchronisation first. */
const MAX_EXCHANGES = 3;
const TIME_WINDOW_SECONDS = 150;
const LARGEST_INTEGER = 2 ** 31 - 1;
const LOCKED_BOOTS = LARGEST_INTEGER;
const NOBODY = new UsmCodec({ name: '', auth: 'none' }, Buffer.of());

const USM_STATS = '1.3.6.1.6.3.15.1.1';
const Report = {
  unsupportedLevel: `${USM_STATS}.1.0`,
  notInTimeWindow: `${USM_STATS}.2.0`,
  unknownUser: `${USM_STATS}.3.0`,
  unknownEngine: `${USM_STATS}.4.0`,
  wrongDigest: `${USM_STATS}.5.0`,
  decryptionError: `${USM_STATS}.6.0`,
} as const;

const ADVICE = new Map<string, string>([
  [Report.unsupportedLevel, 'holds that user to another security level: check the passphrases'],
  [Report.notInTimeWindow, 'cannot agree on the SNMPv3 time: its engine boots may have gone back'],
  [Report.unknownUser, 'does not know that user'],
  [Report.unknownEngine, 'does not know the SNMPv3 engine ID that it gave'],
  [Report.wrongDigest, 'has another authentication passphrase or algorithm'],
  [Report.decryptionError, 'has another privacy passphrase or algorithm'],
]);
const LOCKED =
  'has locked SNMPv3, because it cannot store or read its state: its flash or disk is full, worn or damaged';
const OTHER_REPORT = 'turned the request down with a report: check the context';

/** For a request or a message. A stranger cannot guess it, and an old reply does not have it. */
export function newId(): number {
  return randomInt(1, LARGEST_INTEGER);
}

interface Clock extends Pick<Header, 'boots' | 'time'> {
  readonly readAtMilliseconds: number;
  /** Anyone could have sent the reading of a discovery. */
  readonly isAuthentic: boolean;
}

function clockOf({ boots, time, flags }: Header): Clock {
  return {
    boots,
    time,
    readAtMilliseconds: performance.now(),
    isAuthentic: !!(flags & Level.auth),
  };
}

export class UserSecurity {
  readonly #user: User;
  readonly #contextName: string;
  #codec = NOBODY;
  #clock: Clock = { boots: 0, time: 0, readAtMilliseconds: performance.now(), isAuthentic: false };

  constructor(
    private readonly link: Link,
    { user, auth, priv, context = '' }: UserCredentials,
  ) {
    this.#contextName = context;
    this.#user = {
      name: user,
      auth: auth?.algorithm ?? 'none',
      authPassphrase: auth?.passphrase,
      priv: priv?.algorithm,
      privPassphrase: priv?.passphrase,
    };
  }

  async ask(pdu: Pdu, patience: Patience): Promise<Pdu> {
    for (let exchanges = 1; ; exchanges++) {
      const codec = this.#codec;
      const asked = codec === NOBODY ? requestPdu('get', [], { id: newId() }) : pdu;
      const envelope = await this.#exchange(codec, asked, patience);
      const { header } = envelope;
      if (header.boots === LOCKED_BOOTS && this.#user.auth !== 'none') {
        throw new SecurityLocked(`${this.link.device} ${LOCKED}`);
      }
      if (codec === NOBODY) {
        this.#meetEngine(header);
        continue;
      }
      const reply = this.#open(codec, envelope);
      if (reply.type !== 'report') {
        // Or a stranger could answer in clear what was asked under a key.
        if ((header.flags & ~REPORTABLE) !== codec.level) throw misfit(this.link.device);
        return reply;
      }
      const report = reply.varbinds[0]?.oid ?? '';
      const isCurable = report === Report.unknownEngine || report === Report.notInTimeWindow;
      if (!isCurable || exchanges >= MAX_EXCHANGES) throw this.#failure(report);
      if (!(header.flags & Level.auth)) this.#meetEngine(header);
    }
  }

  #meetEngine(header: Header): void {
    this.#codec = new UsmCodec(this.#user, header.engineId);
    this.#clock = clockOf(header);
  }

  #exchange(codec: UsmCodec, pdu: Pdu, patience: Patience): Promise<Envelope> {
    const { boots, time, readAtMilliseconds } = this.#clock;
    const elapsed = Math.floor((performance.now() - readAtMilliseconds) / 1000);
    const messageId = newId();
    const request = codec.encode(pdu, {
      messageId,
      boots,
      time: Math.min(time + elapsed, LARGEST_INTEGER),
      contextName: this.#contextName,
      salt: randomBytes(codec.level & PRIVACY ? SALT_BYTES : 0),
    });
    const read = (datagram: Buffer): Envelope | undefined => {
      const envelope = takeApart(datagram, FORGIVING);
      return envelope.header.messageId === messageId ? envelope : undefined;
    };
    return this.link.exchange(request, read, patience);
  }

  #open(codec: UsmCodec, envelope: Envelope): Pdu {
    const { header } = envelope;
    if (header.flags & Level.auth) {
      if (!codec.isAuthentic(envelope)) throw this.#failure(Report.wrongDigest);
      this.#followClock(header);
    }
    try {
      return codec.open(envelope, FORGIVING).pdu;
    } catch {
      if (header.flags & PRIVACY) throw this.#failure(Report.decryptionError);
      throw misfit(this.link.device);
    }
  }

  /** RFC 3414, section 3.2, step 7b. */
  #followClock(header: Header): void {
    const { boots, time, isAuthentic } = this.#clock;
    if (!isAuthentic || header.boots > boots || (header.boots === boots && header.time > time)) {
      this.#clock = clockOf(header);
    } else if (header.boots < boots || header.time < time - TIME_WINDOW_SECONDS) {
      throw this.#failure(Report.notInTimeWindow);
    }
  }

  #failure(report: string): UserError {
    return new UserError(`${this.link.device} ${ADVICE.get(report) ?? OTHER_REPORT}`);
  }
}
