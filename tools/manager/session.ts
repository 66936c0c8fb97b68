/** The npm net-snmp session with promises: one device, one version, one request at a time. */
import { createSocket } from 'node:dgram';
import { lookup } from 'node:dns/promises';
import snmp, { type Session as LibrarySession, type Varbind } from 'net-snmp';
import { UserError } from '../../lib/user-error.ts';
import { toSnmpUser, versionOf, type Credentials } from './credentials.ts';
import { explain, NoAnswer, Refusal } from './errors.ts';
import { formatTarget, type Target } from './target.ts';

export interface Patience {
  readonly timeoutSeconds: number;
  readonly retries: number;
}

export type Send<Result = Varbind[]> = (
  session: LibrarySession,
  done: (error: Error | null, result?: Result) => void,
) => void;

/** A v3 request may take a discovery and a time synchronisation first. */
const MAX_EXCHANGES = 3;

/** No reply that could be read came in time. */
export class Silence extends NoAnswer {
  constructor(
    /** Such as "SNMPv2c 3 times". */
    readonly tried: string,
    readonly sawGarbage: boolean,
  ) {
    super(`no answer to ${tried}`);
  }
}

export class Session {
  private open: LibrarySession | undefined;
  private sawGarbage = false;

  constructor(
    private readonly target: Target,
    readonly credentials: Credentials,
  ) {}

  async request<Result>(send: Send<Result>, patience: Patience): Promise<Result> {
    const session = (this.open ??= await this.connect());
    const { timeoutSeconds, retries } = patience;
    Object.assign(session, { retries, timeout: timeoutSeconds * 1000 });
    const times = retries === 0 ? 'once' : `${retries + 1} times`;
    const silence = (): Silence =>
      new Silence(`SNMPv${versionOf(this.credentials)} ${times}`, this.sawGarbage);
    let watchdog: NodeJS.Timeout | undefined;
    try {
      return await new Promise<Result>((resolve, reject) => {
        // The library's own timers miss an endless run of reports and a reply that it chokes on.
        const limit = MAX_EXCHANGES * (retries + 1) * timeoutSeconds * 1000;
        watchdog = setTimeout(() => reject(silence()), limit);
        send(session, (error, result) => {
          if (!error) resolve(result!);
          else if (error.name === 'RequestTimedOutError') reject(silence());
          else reject(explain(error, formatTarget(this.target)));
        });
      });
    } catch (error) {
      // The device may have restarted or moved: the next request discovers it anew.
      if (!(error instanceof Refusal)) this.close();
      throw error;
    } finally {
      clearTimeout(watchdog);
    }
  }

  close(): void {
    this.open?.close();
    this.open = undefined;
  }

  private async connect(): Promise<LibrarySession> {
    const { credentials } = this;
    const { host, port } = this.target;
    // dot3's boards speak IPv4, so prefer it for a name that has both.
    const addresses = await lookup(host, { all: true }).catch(() => []);
    const found = addresses.find(({ family }) => family === 4) ?? addresses[0];
    if (!found) throw new UserError(`cannot find the host ${JSON.stringify(host)}`);

    const socket = createSocket(found.family === 4 ? 'udp4' : 'udp6');
    const options = { port, dgramModule: { createSocket: () => socket } };
    const session =
      'community' in credentials
        ? snmp.createSession(found.address, credentials.community, {
            ...options,
            version: credentials.version === '1' ? snmp.Version1 : snmp.Version2c,
          })
        : snmp.createV3Session(found.address, toSnmpUser(credentials), {
            ...options,
            context: credentials.context,
          });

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
}
