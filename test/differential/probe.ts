/** Sends a datagram to an agent and finds out all that came of it. */
import assert from 'node:assert/strict';
import { createSocket } from 'node:dgram';
import { on } from 'node:events';
import type * as asn1 from 'asn1js';
import snmp from 'net-snmp';
import { oidOf } from '../../tools/catalogue/index.ts';
import {
  type Block,
  childrenOf,
  contentOf,
  integerOf,
  parse,
  Tag,
  tagOf,
  Version,
} from '../../tools/codec/index.ts';
import { LOOPBACK } from '../support/net-snmp.ts';
import { messageElement, type Pdu } from './requests.ts';
import { Community } from './setup.ts';
import * as ber from './tree.ts';

export interface Reply {
  /** The version, and the community or the v3 header's fields. */
  readonly header: string;
  readonly type: string;
  readonly id: string;
  readonly status: string;
  readonly index: number;
  /** Each as `OID type`, then its value if both agents should have the same. */
  readonly varbinds: readonly string[];
}

export interface Outcome {
  readonly reply?: Reply;
  /** The counters of refused messages that grew. */
  readonly counted: readonly string[];
  /** The writable objects that changed, with their new values. */
  readonly changed: readonly string[];
}

const REFUSAL_COUNTERS = [
  ...['snmpInBadVersions', 'snmpInBadCommunityNames', 'snmpInASNParseErrs'],
  ...['snmpUnknownSecurityModels', 'snmpInvalidMsgs', 'snmpUnknownPDUHandlers'],
  ...['usmStatsUnsupportedSecLevels', 'usmStatsNotInTimeWindows', 'usmStatsUnknownUserNames'],
  ...['usmStatsUnknownEngineIDs', 'usmStatsWrongDigests', 'usmStatsDecryptionErrors'],
];

const BASELINE = {
  sysContact: ber.octets('value', 'The network operations centre, second floor'),
  sysName: ber.octets('value', 'bench'),
  sysLocation: ber.octets('value', 'lab'),
  snmpEnableAuthenTraps: ber.integer('value', 2),
};
const WRITABLE = Object.keys(BASELINE);
const COMPARABLE = [...WRITABLE.map((name) => oidOf(`${name}.0`)), oidOf('ifIndex.1')];
const PATIENCE_MILLISECONDS = 10_000;
const WITNESS_ID = 0x5eed5eed;

const hexOf = (block: Block) => contentOf(block).toString('hex');
const nameOf = (block: Block) =>
  Object.entries(Tag).find(([, tag]) => tag === tagOf(block))?.[0] ?? `tag ${tagOf(block)}`;

/** Without what differs by right: the engine's boots and time, and its own size limit. */
function openV3([globalData, security, scoped]: Block[]): [header: string, pdu: Block] {
  const [id, , flags, model] = childrenOf(globalData!);
  const [engine, , , user] = childrenOf(parse(contentOf(security!)));
  const [contextEngine, context, pdu] = childrenOf(scoped!);
  const fields = Object.entries({ id, flags, model, engine, user, contextEngine, context });
  return [fields.map(([name, node]) => `${name}=${hexOf(node!)}`).join(' '), pdu!];
}

function decode(bytes: Buffer): { reply: Reply; values: string[] } {
  const [version, ...rest] = childrenOf(parse(bytes));
  const [security, pdu] =
    integerOf(version!) === Version.v3 ? openV3(rest) : [contentOf(rest[0]!).toString(), rest[1]!];
  const [id, status, index, list] = childrenOf(pdu);
  const pairs = childrenOf(list!).map(childrenOf);
  const varbinds = pairs.map(([name, value]) => {
    const oid = (name as asn1.ObjectIdentifier).getValue();
    const comparable = COMPARABLE.includes(oid) || integerOf(status!) !== 0;
    return `${oid} ${nameOf(value!)} ${comparable ? hexOf(value!) : ''}`.trim();
  });
  const reply = {
    header: `version=${integerOf(version!)} ${security}`,
    type: nameOf(pdu),
    id: hexOf(id!),
    status: snmp.ErrorStatus[integerOf(status!)]!,
    index: integerOf(index!),
    varbinds,
  };
  return { reply, values: pairs.map(([, value]) => hexOf(value!)) };
}

function ownRequest(community: string, type: Pdu['type'], values: [string, ber.Element][]): Buffer {
  const varbinds = values.map(([name, value]) => ({ name: oidOf(`${name}.0`), value }));
  const pdu: Pdu = { type, id: WITNESS_ID, numbers: [0, 0], varbinds };
  return ber.encode(messageElement({ version: Version.v2c, community, pdu }));
}

const WITNESSED = [...REFUSAL_COUNTERS, ...WRITABLE];
const NULL = ber.octets('value', '', Tag.null);
const WITNESS = ownRequest(
  Community.reader,
  'get',
  WITNESSED.map((name) => [name, NULL]),
);
const RESET = ownRequest(Community.writer, 'set', Object.entries(BASELINE));

export class Probe {
  private readonly socket = createSocket('udp4').bind(0, LOOPBACK);
  private readonly arrivals = on(this.socket, 'message');
  private state: string[] = [];

  constructor(private readonly port: number) {}

  /** Gives the writable objects the values that every request starts from. */
  async reset(): Promise<void> {
    this.socket.send(RESET, this.port, LOOPBACK);
    assert.equal((await this.receive()).reply.status, 'NoError');
    this.socket.send(WITNESS, this.port, LOOPBACK);
    this.state = (await this.receive()).values;
  }

  /** An agent answers in order, so the reply to a second request proves silence on the first. */
  async try(request: Buffer): Promise<Outcome> {
    this.socket.send(request, this.port, LOOPBACK);
    this.socket.send(WITNESS, this.port, LOOPBACK);
    const first = await this.receive();
    const silent = first.reply.id === WITNESS_ID.toString(16);
    const { values } = silent ? first : await this.receive();

    const moved = WITNESSED.filter((_, position) => values[position] !== this.state[position]);
    const changed = moved
      .filter((name) => WRITABLE.includes(name))
      .map((name) => `${name}=${values[WITNESSED.indexOf(name)]}`);
    this.state = values;
    if (changed.length > 0) await this.reset();
    const counted = moved.filter((name) => REFUSAL_COUNTERS.includes(name));
    return { reply: silent ? undefined : first.reply, counted, changed };
  }

  close(): void {
    this.socket.close();
  }

  private async receive(): Promise<ReturnType<typeof decode>> {
    const giveUp = () => this.socket.emit('error', new Error('the agent has stopped answering'));
    const timer = setTimeout(giveUp, PATIENCE_MILLISECONDS);
    const { value } = await this.arrivals.next().finally(() => clearTimeout(timer));
    return decode(value[0]);
  }
}
