/** Requests and their responses: one device, one version, one request at a time. */
import { decodeMessage, encodeMessage, type Message } from '../codec/index.ts';
import { type Pdu, type Varbind, Version } from '../codec/index.ts';
import { type CommunityCredentials, type Credentials, versionOf } from './credentials.ts';
import { misfit, refusal, Refusal } from './errors.ts';
import { Link, type Patience } from './link.ts';
import { FORGIVING } from './odd-values.ts';
import type { Target } from './target.ts';
import { newId, UserSecurity } from './user-security.ts';

export type { Patience };

class CommunitySecurity {
  constructor(
    private readonly link: Link,
    private readonly credentials: CommunityCredentials,
  ) {}

  async ask(pdu: Pdu, patience: Patience): Promise<Pdu> {
    const { community } = this.credentials;
    const version = this.credentials.version === '1' ? Version.v1 : Version.v2c;
    const read = (datagram: Buffer): Message | undefined => {
      const message = decodeMessage(datagram, false, FORGIVING);
      return message.pdu.id === pdu.id ? message : undefined;
    };
    const request = encodeMessage({ version, community, pdu });
    const reply = await this.link.exchange(request, read, patience);
    if (reply.version !== version || reply.community !== community) throw misfit(this.link.device);
    return reply.pdu;
  }
}

interface Connection {
  readonly link: Link;
  readonly security: CommunitySecurity | UserSecurity;
}

export class Session {
  private open: Connection | undefined;

  constructor(
    private readonly target: Target,
    readonly credentials: Credentials,
  ) {}

  /** Gives the PDU an ID of its own, and returns the response's variables. */
  async request(pdu: Pdu, patience: Patience): Promise<readonly Varbind[]> {
    const { link, security } = (this.open ??= await this.connect());
    try {
      const reply = await security.ask({ ...pdu, id: newId() }, patience);
      if (reply.type !== 'response') throw misfit(link.device);
      if (reply.errorStatus > 0) throw refusal(reply, link.device);
      const isWhole = pdu.type === 'getBulk' || reply.varbinds.length === pdu.varbinds.length;
      if (!isWhole) throw misfit(link.device);
      return reply.varbinds;
    } catch (error) {
      // The device may have restarted or moved: the next request discovers it anew.
      if (!(error instanceof Refusal)) this.close();
      throw error;
    }
  }

  close(): void {
    this.open?.link.close();
    this.open = undefined;
  }

  private async connect(): Promise<Connection> {
    const { credentials } = this;
    const link = await Link.open(this.target, `SNMPv${versionOf(credentials)}`);
    const security =
      'community' in credentials
        ? new CommunitySecurity(link, credentials)
        : new UserSecurity(link, credentials);
    return { link, security };
  }
}
