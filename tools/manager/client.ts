/** The npm net-snmp client with promises, bounded walks, and errors that say what to do. */
import { createSocket } from 'node:dgram';
import { lookup } from 'node:dns/promises';
import snmp, { type Session, type Varbind } from 'net-snmp';
import { UserError } from '../../host/user-error.ts';
import { compareOids } from '../catalogue/oid.ts';
import { toSnmpUser, type Credentials } from './credentials.ts';
import { formatTarget, type Target } from './target.ts';
import { Value } from './value.ts';

export interface Patience {
  readonly timeoutSeconds: number;
  readonly retries: number;
}

export class NoAnswer extends UserError {}

/** The agent answered with an error-status. */
export class Refusal extends UserError {
  constructor(
    message: string,
    readonly status: number,
  ) {
    super(message);
  }
}

/** From a row's index, such as `4` or `4.1`, to its value, in the agent's order. */
export type Column = Map<string, Value>;

/** About what fits one datagram. */
const VARBINDS_PER_REPLY = 50;
/** Ends the walk of an agent that makes rows up for ever. */
const MAX_ROWS = 65_536;
/** A v3 request may take a discovery and a time synchronisation first. */
const MAX_EXCHANGES = 3;

/** The library's words for each USM report, and ours. */
const USM_ADVICE: readonly (readonly [RegExp, string])[] = [
  [/^Unknown User/, 'does not know that user'],
  [/^Wrong Digest|^Authentication digest/, 'has another authentication passphrase or algorithm'],
  [/^Decryption|^Failed to decrypt/, 'has another privacy passphrase or algorithm'],
  [/^Unsupported Security/, 'holds that user to another security level: check the passphrases'],
  [/time window/i, 'cannot agree on the SNMPv3 time: its engine boots may have gone back'],
];

type Callback<T> = (error: Error | null, result?: T) => void;

interface Cursor {
  readonly root: string;
  readonly rows: Column;
  last: string;
}

export class Client {
  readonly name: string;
  private session: Session | undefined;
  private replySize = VARBINDS_PER_REPLY;
  private sawGarbage = false;

  constructor(
    private readonly target: Target,
    private readonly credentials: Credentials,
    private readonly patience: Patience,
  ) {
    this.name = formatTarget(target);
  }

  /** The values in the order asked; undefined where the agent has none. */
  async get(oids: readonly string[]): Promise<(Value | undefined)[]> {
    const varbinds = await this.request<Varbind[]>((session, done) => session.get([...oids], done));
    return varbinds.map((varbind) =>
      snmp.isVarbindError(varbind) ? undefined : new Value(varbind),
    );
  }

  async set(varbinds: readonly Varbind[]): Promise<void> {
    await this.request<Varbind[]>((session, done) => session.set([...varbinds], done));
  }

  /** Walks columns side by side. `expectedRows` only sizes the requests. */
  async walk(roots: readonly string[], expectedRows: number): Promise<Column[]> {
    const cursors = roots.map((root): Cursor => ({ root, rows: new Map(), last: root }));
    let open = cursors;
    while (open.length > 0) {
      // One more than the rows shows where a column ends.
      const wanted = Math.max(expectedRows, open[0]!.rows.size) + 1;
      const repetitions = Math.min(wanted, this.replySize);
      const batch = open.slice(0, Math.floor(this.replySize / repetitions));
      const finished = await this.advance(batch, repetitions);
      open = open.filter((cursor) => !finished.includes(cursor));
    }
    return cursors.map((cursor) => cursor.rows);
  }

  /** A second client, which sends each request once. */
  withoutRetries(): Client {
    return new Client(this.target, this.credentials, { ...this.patience, retries: 0 });
  }

  close(): void {
    this.session?.close();
    this.session = undefined;
  }

  /** Sends one GetBulk, and returns the cursors that reached their end. */
  private async advance(batch: readonly Cursor[], repetitions: number): Promise<Cursor[]> {
    const oids = batch.map((cursor) => cursor.last);
    let replies: (Varbind | Varbind[])[];
    try {
      replies = await this.request((session, done) => session.getBulk(oids, 0, repetitions, done));
    } catch (error) {
      // An agent should cut a long reply short, but some refuse it.
      const tooBig = error instanceof Refusal && error.status === snmp.ErrorStatus.TooBig;
      if (!tooBig || this.replySize === 1) throw error;
      this.replySize = Math.ceil(this.replySize / 2);
      return [];
    }
    if (replies.length === 0) throw new UserError(`${this.name} answers GetBulk with nothing`);
    return batch.filter((cursor, position) =>
      this.absorb(cursor, [replies[position] ?? []].flat()),
    );
  }

  private absorb(cursor: Cursor, varbinds: readonly Varbind[]): boolean {
    for (const varbind of varbinds) {
      const { oid } = varbind;
      if (snmp.isVarbindError(varbind)) return true;
      if (compareOids(oid, cursor.last) <= 0) {
        throw new UserError(`${this.name} returns objects out of order after ${cursor.last}`);
      }
      if (!oid.startsWith(`${cursor.root}.`)) return true;
      if (cursor.rows.size === MAX_ROWS) {
        throw new UserError(`${this.name} has more than ${MAX_ROWS} rows under ${cursor.root}`);
      }
      cursor.rows.set(oid.slice(cursor.root.length + 1), new Value(varbind));
      cursor.last = oid;
    }
    return false;
  }

  private async request<T>(send: (session: Session, done: Callback<T>) => void): Promise<T> {
    const session = (this.session ??= await this.open());
    const { timeoutSeconds, retries } = this.patience;
    let watchdog: NodeJS.Timeout | undefined;
    try {
      return await new Promise<T>((resolve, reject) => {
        // The library's own timers miss an endless run of reports and a reply that it chokes on.
        const limit = MAX_EXCHANGES * (retries + 1) * timeoutSeconds * 1000;
        watchdog = setTimeout(() => reject(this.silence()), limit);
        send(session, (error, result) => (error ? reject(this.explain(error)) : resolve(result!)));
      });
    } catch (error) {
      // The device may have restarted or moved: the next request discovers it anew.
      if (!(error instanceof Refusal)) this.close();
      throw error;
    } finally {
      clearTimeout(watchdog);
    }
  }

  private async open(): Promise<Session> {
    const { host, port } = this.target;
    // dot3's boards speak IPv4, so prefer it for a name that has both.
    const addresses = await lookup(host, { all: true }).catch(() => []);
    const found = addresses.find(({ family }) => family === 4) ?? addresses[0];
    if (!found) throw new UserError(`cannot find the host ${JSON.stringify(host)}`);

    const socket = createSocket(found.family === 4 ? 'udp4' : 'udp6');
    const options = {
      port,
      retries: this.patience.retries,
      timeout: this.patience.timeoutSeconds * 1000,
      dgramModule: { createSocket: () => socket },
    };
    const session =
      'community' in this.credentials
        ? snmp.createSession(found.address, this.credentials.community, {
            ...options,
            version: snmp.Version2c,
          })
        : snmp.createV3Session(found.address, toSnmpUser(this.credentials), options);

    // The library throws from its socket listener on some malformed replies.
    this.sawGarbage = false;
    session.on('error', () => (this.sawGarbage = true));
    socket.removeAllListeners('message').on('message', (datagram) => {
      try {
        session.onMsg(datagram);
      } catch {
        this.sawGarbage = true;
      }
    });
    return session;
  }

  private silence(): NoAnswer {
    if (this.sawGarbage) return new NoAnswer(`${this.name} answers, but not with valid SNMP`);
    const secret = 'community' in this.credentials ? 'community' : 'privacy passphrase';
    return new NoAnswer(
      `no answer from ${this.name}: check the address, the port and the ${secret}`,
    );
  }

  /** Never quotes the library: its messages can hold the device's text, and the community. */
  private explain(error: Error & { status?: number; code?: number | string }): UserError {
    if (error.name === 'RequestTimedOutError') return this.silence();
    if (error.name === 'RequestFailedError' && error.status !== undefined) {
      const name = snmp.ErrorStatus[error.status] ?? 'an error';
      const denied = error.status === snmp.ErrorStatus.AuthorizationError;
      const advice = denied ? ': check the access rights and the security level' : '';
      return new Refusal(`${this.name} refused the request with ${name}${advice}`, error.status);
    }
    if (typeof error.code === 'string') {
      return new NoAnswer(`cannot send to ${this.name} (${error.code})`);
    }
    const advice = USM_ADVICE.find(([words]) => words.test(error.message))?.[1];
    return new UserError(`${this.name} ${advice ?? 'sent a reply that does not fit the request'}`);
  }
}
