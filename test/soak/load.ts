/** The soak's requests, and the checks of their replies. */
import assert from 'node:assert/strict';
import type { Socket } from 'node:dgram';
import { decodeMessage, encodeMessage, octets, requestPdu } from '../../tools/codec/index.ts';
import { UsmCodec, Version } from '../../tools/codec/index.ts';
import type { Pdu, PduType, Varbind } from '../../tools/codec/index.ts';
import { LOOPBACK } from '../support/net-snmp.ts';

export const USER = { name: 'soak', authPassphrase: 'soak auth', privPassphrase: 'soak priv' };
export const SYS_UP_TIME = '1.3.6.1.2.1.1.3.0';
const SYS_LOCATION = '1.3.6.1.2.1.1.6.0';
const START = '1.0';
const IN_FLIGHT = 16;
const PATIENCE_MILLISECONDS = 20_000;

interface Envelope {
  encode(pdu: Pdu): Buffer;
  decode(reply: Buffer): { readonly pdu: Pdu };
}

interface Exchange {
  readonly request: Buffer;
  /** Left out for a request that must get no answer. */
  readonly check?: (reply: Buffer) => void;
}

function under(community: string, version: number = Version.v2c): Envelope {
  return { encode: (pdu) => encodeMessage({ version, community, pdu }), decode: decodeMessage };
}

const reader = under('public');

export class Load {
  sent = 0;
  #cursor = START;
  #id = 0;
  readonly #usm: UsmCodec;

  constructor(
    private readonly socket: Socket,
    private readonly port: number,
    engineId: Uint8Array,
  ) {
    this.#usm = new UsmCodec({ ...USER, auth: 'sha256' }, engineId);
  }

  async number(oid: string): Promise<bigint> {
    let value = 0n;
    const check = (reply: Buffer) =>
      void (value = BigInt(decodeMessage(reply).pdu.varbinds[0].value));
    await this.#run([{ request: reader.encode(requestPdu('get', [oid])), check }]);
    return value;
  }

  /** One batch that walks on through the tree, writes, and misbehaves. */
  mixed(engineTime: number): Promise<void> {
    this.#usm.time = engineTime;
    const get = requestPdu('get', [SYS_UP_TIME]);
    const here = this.#cursor;
    const batch = [
      { request: under('wrong').encode(get) },
      { request: reader.encode(get).subarray(0, 1 + (this.#id % 31)) },
      this.#exchange(reader, 'getBulk', here),
      this.#exchange(under('public', Version.v1), 'getNext', SYS_UP_TIME),
      this.#exchange(under('private'), 'set', { oid: SYS_LOCATION, ...octets(`${this.#id}`) }),
      this.#exchange(this.#usm, 'getNext', here),
    ];
    while (batch.length < IN_FLIGHT) {
      batch.push(this.#exchange(reader, batch.length % 2 ? 'get' : 'getNext', here));
    }
    return this.#run(batch);
  }

  #exchange(envelope: Envelope, type: PduType, asked: string | Varbind): Exchange {
    const id = ++this.#id;
    const check = (reply: Buffer) => {
      const { pdu } = envelope.decode(reply);
      assert.deepEqual([pdu.type, pdu.id, pdu.errorStatus], ['response', id, 0]);
      const last = pdu.varbinds.at(-1)!;
      if (type === 'getBulk') this.#cursor = last.type === 'endOfMibView' ? START : last.oid;
    };
    const repetitions = type === 'getBulk' ? 10 : 0;
    return { request: envelope.encode(requestPdu(type, [asked], { id, repetitions })), check };
  }

  /** Sends a batch at once. Replies come in order, so one too many or too few fails a check. */
  async #run(batch: readonly Exchange[]): Promise<void> {
    const answered = batch.filter(({ check }) => check);
    const replies: Buffer[] = [];
    await new Promise<void>((resolve, reject) => {
      const timer = setTimeout(reject, PATIENCE_MILLISECONDS, new Error('a request got no answer'));
      this.socket.removeAllListeners('message').on('message', (reply) => {
        if (replies.push(reply) < answered.length) return;
        clearTimeout(timer);
        resolve();
      });
      for (const { request } of batch) this.socket.send(request, this.port, LOOPBACK);
    });
    this.sent += batch.length;
    answered.forEach(({ check }, at) => check!(replies[at]!));
  }
}
