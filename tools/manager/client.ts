/** Single requests to a device, in the version that it turns out to speak. */
import snmp, { type Varbind } from 'net-snmp';
import { versionOf, type Credentials } from './credentials.ts';
import { BadReply, isRefusal, NoAnswer, Refusal } from './errors.ts';
import { Session, Silence, type Patience, type Send } from './session.ts';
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
        const varbinds = await this.request((session, done) => session.get(asked, done), retries);
        return oids.map((oid) => Value.of(varbinds[asked.indexOf(oid)]));
      } catch (error) {
        // SNMPv1, and some agents in v2c, refuse the whole request for one missing object.
        const missing = isRefusal(error, snmp.ErrorStatus.NoSuchName) && error.oid;
        if (!missing || !asked.includes(missing)) throw error;
        asked = asked.filter((oid) => oid !== missing);
      }
    }
    return oids.map(() => undefined);
  }

  /** Up to `count` successors of each OID: by GetNext for one, and by GetBulk for more. */
  async successors(oids: readonly string[], count: number, retries?: number): Promise<Varbind[][]> {
    const replies = await this.request<(Varbind | Varbind[])[]>((session, done) => {
      if (count === 1) session.getNext([...oids], done);
      else session.getBulk([...oids], 0, count, done);
    }, retries);
    if (replies.length === 0) throw new BadReply(`${this.name} answers with nothing`);
    return oids.map((_, position) => [replies[position] ?? []].flat());
  }

  async set(varbinds: readonly Varbind[]): Promise<void> {
    await this.request((session, done) => session.set([...varbinds], done));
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

  private async request<Result = Varbind[]>(
    send: Send<Result>,
    retries = this.patience.retries,
  ): Promise<Result> {
    const { credentials } = this.session;
    try {
      return await this.exchange(this.session, send, retries);
    } catch (error) {
      const mayFallBack = !this.hasAnswered && 'community' in credentials && !credentials.version;
      if (mayFallBack && (error instanceof Silence || error instanceof BadReply)) {
        return this.tryVersion1(credentials.community, send, error);
      }
      throw error instanceof Silence ? this.noAnswer([error]) : error;
    }
  }

  /** Just once, so that a dead device does not take twice as long to report. */
  private async tryVersion1<Result>(
    community: string,
    send: Send<Result>,
    earlier: Silence | BadReply,
  ): Promise<Result> {
    try {
      return await this.exchange(new Session(this.target, { community, version: '1' }), send, 0);
    } catch (error) {
      if (!(error instanceof Silence)) throw error;
      throw earlier instanceof Silence ? this.noAnswer([earlier, error]) : earlier;
    }
  }

  /** The session that gets an answer, even a refusal, is kept. */
  private async exchange<Result>(
    session: Session,
    send: Send<Result>,
    retries: number,
  ): Promise<Result> {
    const keep = (): void => {
      this.session = session;
      this.hasAnswered = true;
    };
    try {
      const result = await session.request(send, { ...this.patience, retries });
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
