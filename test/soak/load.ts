/** The soak's requests, and the checks of their replies. */
import assert from 'node:assert/strict';
import type { Socket } from 'node:dgram';
import * as snmp from '../host/messages.ts';
import { signer } from '../host/signed.ts';
import { LOOPBACK } from '../support/net-snmp.ts';

const { octets, parseMessage, Pdu, pdu, unsigned, v1, v2c, varbind } = snmp;

export const USER = { name: 'soak', authPassphrase: 'soak auth', privPassphrase: 'soak priv' };
export const SYS_UP_TIME = '1.3.6.1.2.1.1.3.0';
const SYS_LOCATION = '1.3.6.1.2.1.1.6.0';
const START = snmp.oid('1.0');
const IN_FLIGHT = 16;
const PATIENCE_MILLISECONDS = 20_000;

type Wrap = (bytes: Buffer) => Buffer;

interface Exchange {
  readonly request: Buffer;
  /** Left out for a request that must get no answer. */
  readonly check?: (reply: Buffer) => void;
}

const reader: Wrap = (body) => v2c('public', body);

export class Load {
  sent = 0;
  #cursor = START;
  #id = 0;
  readonly #signer;

  constructor(
    private readonly socket: Socket,
    private readonly port: number,
    engineId: Uint8Array,
  ) {
    this.#signer = signer(USER, engineId);
  }

  async number(oid: string): Promise<bigint> {
    let value = 0n;
    const check = (reply: Buffer) =>
      void (value = unsigned(parseMessage(reply).varbinds[0]!.value));
    await this.#run([{ request: reader(pdu(Pdu.get, [varbind(oid)])), check }]);
    return value;
  }

  /** One batch that walks on through the tree, writes, and misbehaves. */
  mixed(engineTime: number): Promise<void> {
    const { seal, open } = this.#signer;
    const get = pdu(Pdu.get, [varbind(SYS_UP_TIME)]);
    const here = varbind(this.#cursor);
    const batch = [
      { request: v2c('wrong', get) },
      { request: reader(get).subarray(0, 1 + (this.#id % 31)) },
      this.#exchange(reader, Pdu.getBulk, here),
      this.#exchange((body) => v1('public', body), Pdu.getNext, varbind(SYS_UP_TIME)),
      this.#exchange(
        (body) => v2c('private', body),
        Pdu.set,
        varbind(SYS_LOCATION, octets(`${this.#id}`)),
      ),
      this.#exchange((body) => seal(body, 1, engineTime), Pdu.getNext, here, open),
    ];
    while (batch.length < IN_FLIGHT) {
      batch.push(this.#exchange(reader, batch.length % 2 ? Pdu.get : Pdu.getNext, here));
    }
    return this.#run(batch);
  }

  #exchange(wrap: Wrap, type: number, asked: Buffer, unwrap: Wrap = (reply) => reply): Exchange {
    const id = ++this.#id;
    const check = (reply: Buffer) => {
      const response = parseMessage(unwrap(reply));
      assert.deepEqual([response.type, response.id, response.status], [Pdu.response, id, 0]);
      const { name, value } = response.varbinds.at(-1)!;
      if (type === Pdu.getBulk) this.#cursor = value.tag === snmp.Tag.endOfView ? START : name;
    };
    const repetitions = type === Pdu.getBulk ? 10 : 0;
    return { request: wrap(pdu(type, [asked], { id, repetitions })), check };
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
