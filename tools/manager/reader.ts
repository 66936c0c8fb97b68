/** Reads many objects from any agent that `snmpwalk` can read, whatever its limits and faults. */
import { UserError } from '../../lib/user-error.ts';
import { oidOf } from '../catalogue/index.ts';
import { compareOids } from '../catalogue/oid.ts';
import { statusNumber, type Varbind } from '../codec/index.ts';
import { Batches, greet } from './batches.ts';
import type { Client } from './client.ts';
import { isRefusal } from './errors.ts';
import { Value } from './value.ts';

/** From a row's index, such as `4` or `4.1`, to its value, in the agent's order. */
export type Column = Map<string, Value>;

/** Ends the walk of an agent that makes rows up for ever. */
const MAX_ROWS = 65_536;

type Identity = (index: string) => string;

interface Cursor {
  readonly root: string;
  readonly rows: Column;
  /** What tells rows apart, given their index. */
  readonly identityOf: Identity;
  /** Every row so far. Rows may come in any order, so only a repeat shows a loop. */
  readonly seen: Set<string>;
  last: string;
  /** The most rows to ask for at once. It falls as the walk nears an object that fails. */
  stride: number;
  done: boolean;
}

export class Reader {
  /** The OIDs whose values were skipped in this reading, because they could not be read. */
  readonly unreadable = new Set<string>();
  private readonly batches: Batches;
  private hasBulk: boolean | undefined;
  /** Nothing follows this OID. SNMPv1 would refuse a whole request for each one beyond it. */
  private end: string | undefined;

  constructor(readonly client: Client) {
    this.batches = new Batches(client);
  }

  /** Call before each reading of the device, which may have changed since the last. */
  async begin(): Promise<void> {
    this.end = undefined;
    this.unreadable.clear();
    this.batches.forgetSilences();
    if (!this.client.hasAnswered) await greet(this.client);
  }

  /** The values in the order asked; undefined where the agent has none, or fails to give it. */
  async get(oids: readonly string[]): Promise<(Value | undefined)[]> {
    const values = new Map<string, Value | undefined>();
    await this.batches.send(oids, {
      each: 1,
      oidOf: (oid) => oid,
      ask: async (batch, retries) => {
        const answers = await this.client.get(batch, retries);
        batch.forEach((oid, position) => values.set(oid, this.noted(oid, answers[position])));
      },
      fail: (oid) => values.set(oid, undefined),
    });
    return oids.map((oid) => values.get(oid));
  }

  /** The first row under each root, if there is one. */
  async firstRows(roots: readonly string[]): Promise<Column[]> {
    const cursors = await this.start(roots);
    return cursors.map(({ rows }) => rows);
  }

  /** Walks columns side by side. One that fails ends there, and the others go on. */
  async walk(roots: readonly string[], identityOf?: Identity): Promise<Column[]> {
    const cursors = await this.start(roots, identityOf);
    let open = cursors.filter(({ done }) => !done);
    while (open.length > 0) {
      const share = (await this.bulkWorks()) ? Math.ceil(this.batches.size / open.length) : 1;
      const batch = open.slice(0, this.batches.fit(share));
      await this.advance(batch, Math.min(share, ...batch.map(({ stride }) => stride)));
      open = [...open.slice(batch.length), ...batch].filter(({ done }) => !done);
    }
    return cursors.map(({ rows }) => rows);
  }

  /** One step shows which columns there are, so that no GetBulk is wasted on the others. */
  private async start(roots: readonly string[], identityOf: Identity = String): Promise<Cursor[]> {
    const cursors = roots.map((root): Cursor => ({
      root,
      identityOf,
      rows: new Map(),
      seen: new Set(),
      last: root,
      stride: Infinity,
      done: false,
    }));
    // In order, so that the first that SNMPv1 refuses stands for all after it.
    await this.advance(
      cursors.toSorted((left, right) => compareOids(left.root, right.root)),
      1,
    );
    return cursors;
  }

  private async bulkWorks(): Promise<boolean> {
    if (this.client.speaksVersion1) return false;
    this.hasBulk ??= await this.client.successors([oidOf('sysObjectID.0')], 2).then(
      () => true,
      // The trouble is GetBulk's only if the device still answers.
      () => greet(this.client).then(() => false),
    );
    return this.hasBulk === true;
  }

  private async advance(cursors: readonly Cursor[], steps: number): Promise<void> {
    await this.batches.send(cursors, {
      each: steps,
      oidOf: ({ last }) => last,
      ask: (batch, retries) => this.step(batch, steps, retries),
      fail: (cursor) => {
        cursor.stride = Math.floor(steps / 2);
        cursor.done = cursor.stride === 0;
      },
    });
  }

  private async step(batch: readonly Cursor[], steps: number, retries?: number): Promise<void> {
    const { end } = this;
    for (const cursor of batch) {
      cursor.done ||= end !== undefined && compareOids(cursor.root, end) >= 0;
    }
    const asked = batch.filter(({ done }) => !done);
    if (asked.length === 0) return;
    try {
      const oids = asked.map(({ last }) => last);
      const replies = await this.client.successors(oids, steps, retries);
      asked.forEach((cursor, position) => this.absorb(cursor, replies[position] ?? []));
    } catch (error) {
      const oid = isRefusal(error, statusNumber('noSuchName')) && error.oid;
      const ended = asked.find(({ last }) => last === oid);
      if (!ended) throw error;
      ended.done = true;
      if (this.client.speaksVersion1) this.end = ended.last;
      await this.step(asked, steps, retries);
    }
  }

  /** An unreadable value gives nothing, but it still shows that its row and its column exist. */
  private noted(oid: string, value: Value | undefined): Value | undefined {
    if (value?.isUnreadable) this.unreadable.add(oid);
    return value;
  }

  private absorb(cursor: Cursor, varbinds: readonly Varbind[]): void {
    const { root, rows, seen } = cursor;
    for (const varbind of varbinds) {
      const { oid, type } = varbind;
      const isInside = oid.startsWith(`${root}.`) && type !== 'endOfMibView';
      const index = oid.slice(root.length + 1);
      cursor.done ||= !isInside || seen.has(cursor.identityOf(index));
      if (cursor.done) return;
      if (seen.size === MAX_ROWS) {
        throw new UserError(`${this.client.name} has more than ${MAX_ROWS} rows under ${root}`);
      }
      seen.add(cursor.identityOf(index));
      cursor.last = oid;
      const value = this.noted(oid, Value.of(varbind));
      if (value) rows.set(index, value);
    }
  }
}
