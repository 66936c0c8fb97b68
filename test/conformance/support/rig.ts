/**
 * One board on each engine, driven in step. Whatever they send must agree to the byte. The one on V8
 * also holds the RP2040's shipping image to all that it does.
 */
import assert from 'node:assert/strict';
import { afterEach } from 'node:test';
import { createBoard, MemoryStore } from '../../../tools/api.ts';
import type {
  EngineName,
  OfflineBoard,
  OfflineOptions,
  RequestOptions,
} from '../../../tools/api.ts';
import { oidOf } from '../../../tools/catalogue/index.ts';
import {
  blockOf,
  bytesOf,
  DATAGRAM_BYTES,
  decodeMessage,
  encodeMessage,
} from '../../../tools/codec/index.ts';
import { integer, NULL, objectId, octets, statusOf, Version } from '../../../tools/codec/index.ts';
import type { Pdu, PduType, Plain, Value, Varbind } from '../../../tools/codec/index.ts';
import { builtInArc } from '../../../tools/catalogue/oid.ts';
import { subjectFor, type SubjectOptions } from './subject.ts';

export const COMMUNITIES = [
  { name: 'public', access: 'read' },
  { name: 'private', access: 'write' },
];

export interface RigOptions
  extends Omit<OfflineOptions, 'engine' | 'store' | 'config'>, SubjectOptions {
  /** Has the communities `public` and `private` unless it says otherwise. */
  readonly config?: object;
  /** The stored state to start from. */
  readonly record?: Uint8Array;
  readonly storeFails?: boolean;
  /** Background traffic is off unless asked for, so that counts are exact. */
  readonly traffic?: boolean;
}

export interface Via extends RequestOptions {
  readonly version?: number;
  readonly community?: string;
}

/** A number is an INTEGER, and a string or Buffer an OCTET STRING. */
export type Settable = Value | number | string | Buffer;
export type Changes = Record<string, Settable> | [name: string, value: Settable][];

function toValue(value: Settable): Value {
  if (typeof value === 'number') return integer(value);
  return typeof value === 'string' || Buffer.isBuffer(value) ? octets(value) : value;
}

/** `noError`, or the error and its index, such as `wrongType 2`. */
export function outcomeOf(pdu: Pdu): string {
  if (pdu.errorStatus === 0 && pdu.errorIndex === 0) return 'noError';
  return `${statusOf(pdu)} ${pdu.errorIndex}`;
}

export const isUnder = (oid: string, root: string) => `${oid}.`.startsWith(`${root}.`);

const running: Rig[] = [];
afterEach(() => running.splice(0).forEach((rig) => rig.stop()));

export class Rig {
  readonly boards: OfflineBoard[];
  readonly stores: MemoryStore[];
  /** Of each board. */
  readonly engines: readonly EngineName[];
  readonly #options: RigOptions;
  /** The bytes that come before the one value in which the engines differ. */
  readonly #engineVarbind: Buffer;
  #lastId = 1000;

  constructor(
    boards: OfflineBoard[],
    stores: MemoryStore[],
    engines: readonly EngineName[],
    options: RigOptions,
  ) {
    this.engines = engines;
    this.boards = boards;
    this.stores = stores;
    this.#options = options;
    const name = bytesOf(blockOf(objectId(this.oid('dot3AgentEngine.0'))));
    this.#engineVarbind = Buffer.concat([name, Buffer.of(2, 1)]);
  }

  /** Takes a catalogue name with its instance, or a numeric OID. */
  oid(name: string): string {
    return /^\d/.test(name) ? name : oidOf(name, builtInArc(this.boards[0].config));
  }

  /** Does something to each board, and returns the result on which they all agree. */
  each<Result>(action: (board: OfflineBoard, store: MemoryStore) => Result): Result {
    const [first, ...others] = this.boards.map((board, at) => action(board, this.stores[at]));
    for (const [at, other] of others.entries()) {
      assert.deepEqual(other, first, `${this.engines[at + 1]} and ${this.engines[0]} differ`);
    }
    return first;
  }

  #withoutEngine(reply: Buffer | undefined): Buffer | undefined {
    if (!reply?.includes(this.#engineVarbind)) return reply;
    const masked = Buffer.from(reply);
    for (let at = 0; (at = masked.indexOf(this.#engineVarbind, at)) >= 0;) {
      at += this.#engineVarbind.length;
      masked[at] = 1;
    }
    return masked;
  }

  send(datagram: Uint8Array, options?: RequestOptions): Buffer | undefined {
    return this.each((board) => {
      const reply = board.request(datagram, options);
      assert.equal(board.restarts, 0, 'the core trapped');
      assert.ok((reply?.length ?? 0) <= DATAGRAM_BYTES);
      return this.#withoutEngine(reply);
    });
  }

  pdu(type: PduType, what: string[] | Changes, errorStatus = 0, errorIndex = 0): Pdu {
    const items = Array.isArray(what) ? what : Object.entries(what);
    const varbinds = items.map((item): Varbind => {
      if (typeof item === 'string') return { oid: this.oid(item), ...NULL };
      return { oid: this.oid(item[0]), ...toValue(item[1]) };
    });
    return { type, id: ++this.#lastId, errorStatus, errorIndex, varbinds };
  }

  /** Sends a PDU, and returns the Response if there is one. */
  offer(pdu: Pdu, via: Via = {}): Pdu | undefined {
    const { version = Version.v2c, community = pdu.type === 'set' ? 'private' : 'public' } = via;
    const bytes = this.send(encodeMessage({ version, community, pdu }), via);
    if (!bytes) return undefined;
    const reply = decodeMessage(bytes, pdu.type === 'set');
    assert.deepEqual(
      [reply.version, reply.community, reply.pdu.type, reply.pdu.id],
      [version, community, 'response', pdu.id],
    );
    return reply.pdu;
  }

  ask(type: PduType, what: string[] | Changes, via?: Via): Pdu {
    return this.offer(this.pdu(type, what), via) ?? assert.fail('no reply');
  }

  bulk(names: string[], nonRepeaters: number, repetitions: number, via?: Via): Pdu {
    const pdu = this.pdu('getBulk', names, nonRepeaters, repetitions);
    return this.offer(pdu, via) ?? assert.fail('no reply');
  }

  getAll(names: string[], via?: Via): Plain[] {
    const reply = this.ask('get', names, via);
    assert.equal(outcomeOf(reply), 'noError');
    return reply.varbinds.map(({ value }) => value);
  }

  get(name: string, via?: Via): Plain {
    return this.getAll([name], via)[0];
  }

  number(name: string): number {
    const value = this.get(name);
    assert.ok(typeof value === 'number' || typeof value === 'bigint', `${name} is ${value}`);
    return Number(value);
  }

  /** Asserts the values of objects. A string stands for an OID, an exception or a text. */
  shows(expected: Record<string, Plain>): void {
    const names = Object.keys(expected);
    const actual = this.getAll(names).map((value, at) => {
      const isText = typeof expected[names[at]] === 'string' && Buffer.isBuffer(value);
      return [names[at], isText ? value.toString() : value];
    });
    assert.deepEqual(Object.fromEntries(actual), expected);
  }

  /** Returns the outcome. Unless it is tooBig, the Response must repeat the varbinds. */
  trySet(changes: Changes, via?: Via): string {
    const pdu = this.pdu('set', changes);
    const reply = this.offer(pdu, via) ?? assert.fail('no reply');
    if (statusOf(reply) !== 'tooBig') {
      const encoded = ({ varbinds }: Pdu) =>
        varbinds.map((one) => [one.oid, bytesOf(blockOf(one))]);
      assert.deepEqual(encoded(reply), encoded(pdu));
    }
    return outcomeOf(reply);
  }

  set(changes: Changes, via?: Via): void {
    assert.equal(this.trySet(changes, via), 'noError', JSON.stringify(Object.keys(changes)));
  }

  /** Sets, and waits until the port has acted and its link has had time to come up. */
  apply(changes: Changes, via?: Via): void {
    this.set(changes, via);
    this.run(3000);
  }

  /** Everything under `root`, by GetBulk. */
  walk(root = '1', via?: Via): Varbind[] {
    const prefix = this.oid(root);
    const found: Varbind[] = [];
    for (let from = prefix.includes('.') ? prefix : `${prefix}.0`; ;) {
      const reply = this.bulk([from], 0, root === '1' ? 1000 : 25, via);
      assert.equal(outcomeOf(reply), 'noError');
      assert.notEqual(reply.varbinds.length, 0);
      for (const varbind of reply.varbinds) {
        if (varbind.type === 'endOfMibView' || !isUnder(varbind.oid, prefix)) return found;
        assert.notEqual(varbind.oid, from, 'the walk does not advance');
        found.push(varbind);
        from = varbind.oid;
      }
    }
  }

  /** By how much each counter moved during `action`; those that stood still are left out. */
  moved(names: string[], action: () => unknown): Record<string, number> {
    const before = this.getAll(names);
    action();
    const deltas = this.getAll(names).map((value, at) => Number(value) - Number(before[at]));
    const entries = names.map((name, at) => [name.replace(/\.0$/, ''), deltas[at]]);
    return Object.fromEntries(entries.filter(([, delta]) => delta !== 0));
  }

  async command(...lines: string[]): Promise<void> {
    for (const line of lines) for (const board of this.boards) await board.command(line);
  }

  run(milliseconds: number): void {
    this.each((board) => board.run(milliseconds));
  }

  takeNotifications() {
    return this.each((board) => board.takeNotifications());
  }

  get record(): Uint8Array | undefined {
    return this.each((_, store) => store.record && Buffer.from(store.record));
  }

  get writes(): number {
    return this.each((_, store) => store.writes);
  }

  failStore(failing: boolean): void {
    this.each((_, store) => (store.failing = failing));
  }

  /** Another board with the stored state of this one. */
  reboot(changes: RigOptions = {}): Promise<Rig> {
    return startRig({ ...this.#options, storeFails: false, record: this.record, ...changes });
  }

  stop(): void {
    const restarts = this.boards.map((board) => board.restarts);
    for (const board of this.boards) board.stop();
    assert.equal(Math.max(...restarts), 0, 'the core trapped');
  }
}

/** The `reference` board, unless the options name another. It stops when the test ends. */
export async function startRig(options: RigOptions = {}): Promise<Rig> {
  const config = { communities: COMMUNITIES, ...options.config };
  const { engines, instantiate } = await subjectFor(options);
  const stores = engines.map(() => new MemoryStore(options.record));
  const boards = [];
  for (const [at, engine] of engines.entries()) {
    const store = stores[at];
    store.failing = options.storeFails ?? false;
    const overrides = { ...options.overrides, instantiate };
    const given = { ...options, config, engine, store, overrides };
    const board = await createBoard({ board: 'reference', ...given });
    for (const segment of board.internals.segments) segment.traffic = options.traffic ?? false;
    boards.push(board);
  }
  const rig = new Rig(boards, stores, engines, options);
  running.push(rig);
  return rig;
}

/** The status with which a board starts, or fails to. */
export function statusWith(options: RigOptions): Promise<string> {
  return startRig({ log() {}, onlyV8: true, ...options }).then(
    (rig) => rig.boards[0].status,
    (error) => error.status ?? `${error}`,
  );
}

export async function expectStatuses(expected: string, cases: Record<string, RigOptions>) {
  for (const [title, options] of Object.entries(cases)) {
    assert.equal(await statusWith(options), expected, title);
  }
}
