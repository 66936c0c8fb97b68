/** Somebody else's device, which serves whatever a test says, however wrong. */
import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { oidOf } from '../../tools/catalogue/index.ts';
import { compareOids } from '../../tools/catalogue/oid.ts';
import {
  decodeMessage,
  encodeMessage,
  gauge,
  integer,
  NULL,
  objectId,
  octets,
} from '../../tools/codec/index.ts';
import type { PduType, TypeName, Value } from '../../tools/codec/index.ts';
import { LOOPBACK } from '../support/net-snmp.ts';

export { gauge, integer as int, objectId as pointer, octets as text };
export const counter = (value: number): Value => ({ type: 'Counter32', value });
export const ticks = (value: number): Value => ({ type: 'TimeTicks', value });
const exception = (type: TypeName): Value => ({ ...NULL, type });

export type Binding = [oid: string, value: Value];

export interface Exchange {
  readonly type: PduType;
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
  private readonly values = new Map<string, Value>();
  private readonly socket = createSocket('udp4');

  static async start(objects: Record<string, Value>): Promise<MockDevice> {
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
  put(objects: Record<string, Value>): void {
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
        return [oids.at(-1) ?? names[position]!, exception('endOfMibView')];
      }),
    );
  }

  private usual({ type, varbinds }: Exchange, repetitions: number): Answer {
    const names = varbinds.map(([oid]) => oid);
    if (type === 'getBulk') return { varbinds: this.bulk(names, repetitions) };
    if (type === 'set') this.put(Object.fromEntries(varbinds));
    const missing = exception('noSuchObject');
    return { varbinds: names.map((oid) => [oid, this.values.get(oid) ?? missing]) };
  }

  private answer(request: Buffer, port: number): void {
    const message = decodeMessage(request);
    const { type, id, errorIndex: repetitions } = message.pdu;
    const asked = message.pdu.varbinds.map(({ oid, ...value }): Binding => [oid, value]);
    const exchange = { type, varbinds: asked };
    this.requests.push(exchange);

    const answer = this.behave(exchange, () => this.usual(exchange, repetitions));
    if (!answer) return;
    const varbinds = answer.varbinds.map(([oid, value]) => ({ oid, ...value }));
    const status = { errorStatus: answer.status ?? 0, errorIndex: 0 };
    const reply = encodeMessage({ ...message, pdu: { type: 'response', id, ...status, varbinds } });
    this.socket.send(this.garble(reply), port, LOOPBACK);
  }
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
