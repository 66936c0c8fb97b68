/** Single requests to a device, in the version that it turns out to speak. */
import { type Pdu, requestPdu, statusNumber, type Varbind } from '../codec/index.ts';
import { versionOf, type Credentials } from './credentials.ts';
import { BadReply, isRefusal, NoAnswer, Refusal } from './errors.ts';
import { type Patience, Silence } from './link.ts';
import { Session } from './session.ts';
import { formatTarget, type Target } from './target.ts';
import { Value } from './value.ts';

export class Client {
  readonly name: string;
  hasAnswered = false;
  private session: Session;

  constructor(
    private readonly target: Target,
    credentials: Credentials,
    private readonly patience: Patience,
  ) {
    this.name = formatTarget(target);
    this.session = new Session(target, credentials);
  }

  get speaksVersion1(): boolean {
    return versionOf(this.session.credentials) === '1';
  }

  /** The values in the order asked, all from one reply; undefined where the agent has none. */
  async get(oids: readonly string[], retries?: number): Promise<(Value | undefined)[]> {
    let asked = [...oids];
    while (asked.length > 0) {
      try {
        const varbinds = await this.request(requestPdu('get', asked), retries);
        return oids.map((oid) => Value.of(varbinds[asked.indexOf(oid)]));
      } catch (error) {
        // SNMPv1, and some agents in v2c, refuse the whole request for one missing object.
        const missing = isRefusal(error, statusNumber('noSuchName')) && error.oid;
        if (!missing || !asked.includes(missing)) throw error;
        asked = asked.filter((oid) => oid !== missing);
      }
    }
    return oids.map(() => undefined);
  }

  /** Up to `count` successors of each OID: by GetNext for one, and by GetBulk for more. */
  async successors(oids: readonly string[], count: number, retries?: number): Promise<Varbind[][]> {
    const pdu =
      count === 1
        ? requestPdu('getNext', oids)
        : requestPdu('getBulk', oids, { repetitions: count });
    const replies = await this.request(pdu, retries);
    if (replies.length === 0) throw new BadReply(`${this.name} answers with nothing`);
    return oids.map((_, column) => replies.filter((_, at) => at % oids.length === column));
  }

  async set(varbinds: readonly Varbind[]): Promise<void> {
    await this.request(requestPdu('set', varbinds));
  }

  /** A second client, which sends each request once. */
  withoutRetries(): Client {
    const twin = new Client(this.target, this.session.credentials, {
      ...this.patience,
      retries: 0,
    });
    twin.hasAnswered = this.hasAnswered;
    return twin;
  }

  close(): void {
    this.session.close();
  }

  private async request(pdu: Pdu, retries = this.patience.retries): Promise<readonly Varbind[]> {
    const { credentials } = this.session;
    try {
      return await this.exchange(this.session, pdu, retries);
    } catch (error) {
      const mayFallBack = !this.hasAnswered && 'community' in credentials && !credentials.version;
      if (mayFallBack && (error instanceof Silence || error instanceof BadReply)) {
        return this.tryVersion1(credentials.community, pdu, error);
      }
      throw error instanceof Silence ? this.noAnswer([error]) : error;
    }
  }

  /** Just once, so that a dead device does not take twice as long to report. */
  private async tryVersion1(
    community: string,
    pdu: Pdu,
    earlier: Silence | BadReply,
  ): Promise<readonly Varbind[]> {
    try {
      return await this.exchange(new Session(this.target, { community, version: '1' }), pdu, 0);
    } catch (error) {
      if (!(error instanceof Silence)) throw error;
      throw earlier instanceof Silence ? this.noAnswer([earlier, error]) : earlier;
    }
  }

  /** The session that gets an answer, even a refusal, is kept. */
  private async exchange(session: Session, pdu: Pdu, retries: number): Promise<readonly Varbind[]> {
    const keep = (): void => {
      this.session = session;
      this.hasAnswered = true;
    };
    try {
      const result = await session.request(pdu, { ...this.patience, retries });
      keep();
      return result;
    } catch (error) {
      if (error instanceof Refusal) keep();
      throw error;
    }
  }

  private noAnswer(silences: readonly Silence[]): NoAnswer {
    if (silences.some(({ sawGarbage }) => sawGarbage)) {
      return new NoAnswer(`${this.name} answers, but not with valid SNMP`);
    }
    const attempts = silences.map(({ tried }) => tried).join(' and ');
    const tried = `tried ${attempts}, and waited ${this.patience.timeoutSeconds} s for each`;
    if (this.hasAnswered) return new NoAnswer(`${this.name} stopped answering: ${tried}`);
    const { credentials } = this.session;
    const secret = 'community' in credentials ? 'community' : 'privacy passphrase and context';
    return new NoAnswer(
      `no answer from ${this.name}: check the address, the port and the ${secret} (${tried})`,
    );
  }
}
