/** Somebody else's device, which serves whatever a test says, however wrong. */
import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import type { TestContext } from 'node:test';
import { oidOf } from '../../tools/catalogue/index.ts';
import { compareOids } from '../../tools/catalogue/oid.ts';
import {
  DATAGRAM_BYTES,
  decodeRequest,
  encodeMessage,
  gauge,
  integer,
  NULL,
  objectId,
  octets,
  statusNumber,
  Version,
} from '../../tools/codec/index.ts';
import type { Message, PduType, Status, TypeName, Value } from '../../tools/codec/index.ts';
import { childrenOf, parse } from '../../tools/codec/ber.ts';
import { integerOf, isException } from '../../tools/codec/values.ts';
import { LOOPBACK } from '../support/net-snmp.ts';

export { gauge, integer as int, objectId as pointer, octets as text };
export const counter = (value: number): Value => ({ type: 'Counter32', value });
export const wide = (value: number | bigint): Value => ({
  type: 'Counter64',
  value: BigInt(value),
});
export const ticks = (value: number): Value => ({ type: 'TimeTicks', value });
const exception = (type: TypeName): Value => ({ ...NULL, type });

export type Binding = [oid: string, value: Value];

export type Objects = Record<string, Value>;

export interface Exchange {
  readonly version: number;
  readonly type: PduType;
  readonly varbinds: Binding[];
}

export interface Answer {
  readonly status?: number;
  readonly index?: number;
  readonly varbinds: Binding[];
}

/** `position` counts from 0; -1 blames no variable. */
export function refuse({ varbinds }: Exchange, status: Status, position = -1): Answer {
  return { status: statusNumber(status), index: position + 1, varbinds };
}

const numeric = (name: string): string => (/^\d/.test(name) ? name : oidOf(name));

export class MockDevice {
  readonly requests: Exchange[] = [];
  /** Decides each answer; undefined is silence. `usual` makes the one that a sound agent gives. */
  behave = (_: Exchange, usual: () => Answer): Answer | undefined => usual();
  /** Changes the bytes of each reply, or drops it. */
  garble = (reply: Buffer): Buffer | undefined => reply;
  private readonly values = new Map<string, Value>();
  private order: string[] = [];
  private places = new Map<string, number>();
  private readonly socket = createSocket('udp4');

  static async start(objects: Objects): Promise<MockDevice> {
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
  put(objects: Objects): void {
    for (const [name, value] of Object.entries(objects)) this.values.set(numeric(name), value);
    if (this.values.size > this.order.length) this.arrange(compareOids);
  }

  /** Adds to counters and clocks. */
  grow(amounts: Record<string, number>): void {
    for (const [name, amount] of Object.entries(amounts)) {
      const { type, value } = this.values.get(numeric(name))!;
      this.put({ [name]: { type, value: BigInt(value as number) + BigInt(amount) } });
    }
  }

  /** Sets the order in which a walk meets the objects. */
  arrange(compare: (left: string, right: string) => number): void {
    this.order = [...this.values.keys()].sort(compare);
    this.places = new Map(this.order.map((oid, place) => [oid, place]));
  }

  stop(): void {
    this.socket.close();
  }

  private visible(oid: string, version: number): Value | undefined {
    const value = this.values.get(oid);
    return version === Version.v1 && value?.type === 'Counter64' ? undefined : value;
  }

  private next(name: string, version: number): Binding {
    const known = this.places.get(name);
    const first =
      known === undefined ? this.order.findIndex((oid) => compareOids(oid, name) > 0) : known + 1;
    for (let place = first; place >= 0 && place < this.order.length; place++) {
      const value = this.visible(this.order[place]!, version);
      if (value) return [this.order[place]!, value];
    }
    return [name, exception('endOfMibView')];
  }

  private bindings({ type, version, varbinds }: Exchange, repetitions: number): Binding[] {
    if (type === 'set') this.put(Object.fromEntries(varbinds));
    if (type === 'get' || type === 'set') {
      return varbinds.map(([oid]) => [
        oid,
        this.visible(oid, version) ?? exception('noSuchObject'),
      ]);
    }
    let round = varbinds;
    return Array.from({ length: type === 'getBulk' ? repetitions : 1 }).flatMap(
      () => (round = round.map(([oid]) => this.next(oid, version))),
    );
  }

  private usual(exchange: Exchange, repetitions: number): Answer {
    const varbinds = this.bindings(exchange, repetitions);
    const missing = varbinds.findIndex(([, value]) => isException(value));
    const isRefused = exchange.version === Version.v1 && missing >= 0;
    return isRefused ? refuse(exchange, 'noSuchName', missing) : { varbinds };
  }

  /** As RFC 3416 has it: GetBulk is cut to one datagram, and the others are refused. */
  private encode(message: Message, answer: Answer): Buffer {
    const { status: errorStatus = 0, index: errorIndex = 0 } = answer;
    const varbinds = answer.varbinds.map(([oid, value]) => ({ oid, ...value }));
    const pdu = { ...message.pdu, type: 'response', errorStatus, errorIndex, varbinds } as const;
    const reply = encodeMessage({ ...message, pdu });
    if (reply.length <= DATAGRAM_BYTES) return reply;
    const fitting = Math.floor((varbinds.length * DATAGRAM_BYTES) / reply.length);
    return message.pdu.type === 'getBulk'
      ? this.encode(message, { ...answer, varbinds: answer.varbinds.slice(0, fitting) })
      : this.encode(message, { status: statusNumber('tooBig'), varbinds: [] });
  }

  private answer(request: Buffer, port: number): void {
    if (integerOf(childrenOf(parse(request))[0]!) === Version.v3) {
      this.requests.push({ version: Version.v3, type: 'get', varbinds: [] });
      return;
    }
    const message = decodeRequest(request);
    const { type, errorIndex: repetitions } = message.pdu;
    const varbinds = message.pdu.varbinds.map(({ oid, ...value }): Binding => [oid, value]);
    const exchange = { version: message.version, type, varbinds };
    this.requests.push(exchange);

    const answer = this.behave(exchange, () => this.usual(exchange, repetitions));
    const reply = answer && this.garble(this.encode(message, answer));
    if (reply) this.socket.send(reply, port, LOOPBACK);
  }
}

/** A device that stops with the test. */
export async function mockFor(t: TestContext, objects: Objects): Promise<MockDevice> {
  const device = await MockDevice.start(objects);
  t.after(() => device.stop());
  return device;
}

/** One healthy port with only MIB-II's objects. */
export const PLAIN_DEVICE = {
  'sysName.0': octets('switch'),
  'sysObjectID.0': objectId('1.3.6.1.4.1.32473.77.1.4'),
  'sysUpTime.0': ticks(360_000),
  'ifDescr.7': octets('port seven'),
  'ifType.7': integer(6),
  'ifSpeed.7': gauge(100_000_000),
  'ifAdminStatus.7': integer(1),
  'ifOperStatus.7': integer(1),
  'ifLastChange.7': ticks(100),
  'ifInOctets.7': counter(1_000_000),
  'ifInUcastPkts.7': counter(10_000),
  'ifInErrors.7': counter(0),
  'ifOutUcastPkts.7': counter(10_000),
};
