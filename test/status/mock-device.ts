/** Somebody else's device, which serves whatever a test says, however wrong. */
import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import type * as asn1 from 'asn1js';
import { oidOf } from '../../tools/catalogue/index.ts';
import { compareOids } from '../../tools/catalogue/oid.ts';
import { childrenOf, contentOf, numberOf, parse, tagOf } from '../differential/decode.ts';
import * as ber from '../differential/tree.ts';
import { Tag, type Element } from '../differential/tree.ts';
import { LOOPBACK } from '../support/net-snmp.ts';

export const int = (value: number) => ber.integer('value', value);
export const text = (value: string | Buffer) => ber.octets('value', value);
export const counter = (value: number) => ber.integer('value', value, Tag.counter32);
export const gauge = (value: number) => ber.integer('value', value, Tag.gauge32);
export const ticks = (value: number) => ber.integer('value', value, Tag.timeTicks);
export const pointer = (value: string) => ber.oid('value', value);
const exception = (tag: number) => ber.octets('value', '', tag);

export type Binding = [oid: string, value: Element];

export interface Exchange {
  readonly tag: number;
  readonly varbinds: Binding[];
}

export interface Answer {
  readonly status?: number;
  readonly varbinds: Binding[];
}

export class MockDevice {
  readonly requests: Exchange[] = [];
  /** Decides each answer; undefined is silence. `usual` makes the one that a sound agent gives. */
  behave = (_: Exchange, usual: () => Answer): Answer | undefined => usual();
  /** Changes the bytes of each reply. */
  garble = (reply: Buffer): Buffer => reply;
  private readonly values = new Map<string, Element>();
  private readonly socket = createSocket('udp4');

  static async start(objects: Record<string, Element>): Promise<MockDevice> {
    const device = new MockDevice();
    device.put(objects);
    device.socket.on('message', (request, { port }) => device.answer(request, port));
    await once(device.socket.bind(0, LOOPBACK), 'listening');
    return device;
  }

  get port(): number {
    return this.socket.address().port;
  }

  /** By name and instance, or by OID. */
  put(objects: Record<string, Element>): void {
    for (const [name, value] of Object.entries(objects)) {
      this.values.set(/^\d/.test(name) ? name : oidOf(name), value);
    }
  }

  stop(): void {
    this.socket.close();
  }

  private bulk(names: string[], repetitions: number): Binding[] {
    const sorted = [...this.values.keys()].sort(compareOids);
    const successors = names.map((name) => sorted.filter((oid) => compareOids(oid, name) > 0));
    return Array.from({ length: repetitions }).flatMap((_, round) =>
      successors.map((oids, position): Binding => {
        const oid = oids[round];
        if (oid) return [oid, this.values.get(oid)!];
        return [oids.at(-1) ?? names[position]!, exception(Tag.endOfMibView)];
      }),
    );
  }

  private usual({ tag, varbinds }: Exchange, repetitions: number): Answer {
    const names = varbinds.map(([oid]) => oid);
    if (tag === Tag.getBulk) return { varbinds: this.bulk(names, repetitions) };
    if (tag === Tag.set) this.put(Object.fromEntries(varbinds));
    const missing = exception(Tag.noSuchObject);
    return { varbinds: names.map((oid) => [oid, this.values.get(oid) ?? missing]) };
  }

  private answer(request: Buffer, port: number): void {
    const [version, community, pdu] = childrenOf(parse(request));
    const [id, , repetitions, list] = childrenOf(pdu!);
    const copy = (node: asn1.BaseBlock) => ber.octets('copy', contentOf(node), tagOf(node));
    const varbinds = childrenOf(list!)
      .map(childrenOf)
      .map(([name, value]): Binding => [(name as asn1.ObjectIdentifier).getValue(), copy(value!)]);
    const exchange = { tag: tagOf(pdu!), varbinds };
    this.requests.push(exchange);

    const answer = this.behave(exchange, () => this.usual(exchange, numberOf(repetitions!)));
    if (!answer) return;
    const bindings = answer.varbinds.map(([oid, value]) =>
      ber.nest('VarBind', [pointer(oid), value]),
    );
    const fields = [copy(id!), int(answer.status ?? 0), int(0), ber.nest('list', bindings)];
    const reply = [copy(version!), copy(community!), ber.nest('PDU', fields, Tag.response)];
    this.socket.send(this.garble(ber.encode(ber.nest('Message', reply))), port, LOOPBACK);
  }
}

/** One healthy port with only MIB-II's objects. */
export const PLAIN_DEVICE = {
  'sysName.0': text('switch'),
  'sysObjectID.0': pointer('1.3.6.1.4.1.32473.77.1.4'),
  'sysUpTime.0': ticks(360_000),
  'ifDescr.7': text('port seven'),
  'ifType.7': int(6),
  'ifSpeed.7': gauge(100_000_000),
  'ifAdminStatus.7': int(1),
  'ifOperStatus.7': int(1),
  'ifLastChange.7': ticks(100),
  'ifInOctets.7': counter(1_000_000),
  'ifInUcastPkts.7': counter(10_000),
  'ifInErrors.7': counter(0),
  'ifOutUcastPkts.7': counter(10_000),
};
