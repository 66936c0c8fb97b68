/** Serves the objects that a configuration declares, from values in memory. */
import { choose } from '../../lib/choose.ts';
import { ObjectRead, WritePhase, WriteResult } from '../../host/abi/core.ts';
import type { UserObjects } from '../../sim/agent/types.ts';
import { arcBytes, arcsIn, Rows } from '../../sim/agent/rows.ts';
import { UserError } from '../../lib/user-error.ts';
import { arcsOf } from '../catalogue/oid.ts';
import type { Config } from '../config/index.ts';
import { decodeIndex, indexWords } from '../objects/indexes.ts';
import {
  type IndexedTable,
  isIndexed,
  type OwnNotification,
  type OwnObject,
} from '../objects/model.ts';
import { ownObjects, type OwnTable, userObjectsTable } from '../objects/model.ts';
import {
  decodeValue,
  encodeValue,
  initialValue,
  type ObjectValue,
  valueOfPart,
} from '../objects/values.ts';

export type WriteResultName = keyof typeof WriteResult;

/** A row's number, or its index as the dotted numbers of its OID. A scalar has the row 0. */
export type Row = number | string;

/**
 * Each is optional. `index` is the row's dotted numbers, and `row` the first of them. One that
 * throws fails the request, and is logged.
 */
export interface ObjectHandlers {
  /** Supplies the value for each read. Undefined says that there is no such instance. */
  read?(row: number, index: string): ObjectValue | undefined;
  /** May refuse a manager's Set, before anything changes. */
  test?(value: ObjectValue, row: number, index: string): WriteResultName | void;
  /** Sees a manager's Set. If a later varbind fails, it is called again with the old value. */
  commit?(value: ObjectValue, row: number, index: string): WriteResultName | void;
}

/** A board's own objects, by the names that its configuration gives them. */
export interface BoardObjects {
  get(name: string, row?: Row): ObjectValue;
  /**
   * Changes any object, whether or not managers may. An enumeration also takes its names. In a
   * table with an index, it makes the row if need be.
   */
  set(name: string, value: ObjectValue, row?: Row): void;
  /** Takes the name of a table with an index, or of one of its columns. */
  remove(name: string, row: Row): void;
  handle(name: string, handlers: ObjectHandlers): void;
}

/** For a table that does not say. Unlike firmware, the simulator sets no room aside. */
const MOST_ROWS = 60_000;

function named<Item extends { name: string }>(
  what: string,
  name: string,
  items: readonly Item[],
): Item {
  if (items.length === 0) throw new UserError(`the configuration declares no ${what}s`);
  return choose(what, name, Object.fromEntries(items.map((item) => [item.name, item])));
}

/** Returns its arcs. */
function checkRow(name: string, row: Row, table: OwnTable | undefined): number[] {
  const arcs = /^\d+(\.\d+)*$/.test(`${row}`) ? arcsOf(`${row}`) : [];
  if (table ? decodeIndex(table.parts, arcs) : `${arcs}` === '0') return arcs;
  if (!table) throw new UserError(`${name} takes no row`);
  if (!isIndexed(table)) throw new UserError(`${name} takes a row from 1 to ${table.rows}`);
  throw new UserError(`${name} takes an index, in dotted numbers: ${indexWords(table.parts)}`);
}

export class MemoryObjects implements BoardObjects, UserObjects {
  readonly table: Uint8Array;
  readonly #objects: readonly OwnObject[];
  readonly #notifications: readonly OwnNotification[];
  readonly #indexed: readonly IndexedTable[];
  /** By the number of the table's index. */
  readonly #rows = new Map<number | undefined, Rows>();
  readonly #app: string | undefined;
  readonly #log: (line: string) => void;
  /** By `object.row`, encoded. */
  readonly #values = new Map<string, Buffer>();
  readonly #handlers = new Map<OwnObject, ObjectHandlers>();

  constructor(config: Config, log: (line: string) => void) {
    const declared = ownObjects(config);
    this.table = userObjectsTable(config) ?? new Uint8Array();
    this.#objects = declared?.objects ?? [];
    this.#notifications = declared?.notifications ?? [];
    this.#indexed = declared?.tables.filter(isIndexed) ?? [];
    for (const { indexNumber, rows } of this.#indexed) {
      this.#rows.set(indexNumber, new Rows(rows ?? MOST_ROWS));
    }
    this.#app = config.app;
    this.#log = log;
  }

  declaration(name: string): OwnObject {
    this.#refuseWithApp();
    return named('object', name, this.#objects);
  }

  /** The numbers that the agent knows a notification and its row by. */
  notification(name: string, row: Row): [notification: number, row: number] {
    const { number, objects, hasRow, table } = named('notification', name, this.#notifications);
    if (table) return [number, this.#existing(name, row, table)];
    const tables = this.#objects.flatMap((object) =>
      object.table && objects.includes(object.name) ? object.table : [],
    );
    const [smallest] = tables.sort((one, other) => one.capacity - other.capacity);
    if (smallest || !hasRow) checkRow(name, row, smallest);
    else if (!/^[1-9]\d?$/.test(`${row}`)) throw new UserError(`${name} takes an ifIndex`);
    return [number, Number(row)];
  }

  get(name: string, row: Row = 0): ObjectValue {
    const object = this.declaration(name);
    return decodeValue(object, this.#stored(object, this.#existing(name, row, object.table)));
  }

  set(name: string, value: ObjectValue, row: Row = 0): void {
    const object = this.declaration(name);
    const arcs = checkRow(name, row, object.table);
    const encoded = encodeValue(object, value);
    if (object.part !== undefined && !encoded.equals(this.#shownBy(object, arcs))) {
      throw new UserError(`${name} is part of the index, so it takes only the row's own value`);
    }
    this.#values.set(`${object.number}.${this.#made(object, arcs)}`, encoded);
  }

  remove(name: string, row: Row): void {
    const table = this.#indexed.find((each) => each.name === name) ?? this.declaration(name).table;
    if (!isIndexed(table)) throw new UserError(`${name} is not in a table with an index`);
    this.#existing(name, row, table);
    this.#rows.get(table.indexNumber)?.remove(arcsOf(`${row}`));
  }

  handle(name: string, handlers: ObjectHandlers): void {
    this.#handlers.set(this.declaration(name), handlers);
  }

  read(number: number, row: number, out: Uint8Array): number {
    const index = this.#rows.get(number)?.indexOf(row);
    const encoded = this.#rows.has(number) ? index && arcBytes(index) : this.#read(number, row);
    if (typeof encoded === 'number') return encoded;
    if (encoded) out.set(encoded);
    return encoded?.length ?? ObjectRead.absent;
  }

  write(number: number, row: number, phase: number, encoded: Uint8Array): number {
    if (phase === WritePhase.seek) return this.#rows.get(number)?.seek(arcsIn(encoded)) ?? 0;
    return this.#serving(number, WriteResult.commitFailed, (object, handlers) => {
      const index = this.#indexOf(object, row);
      if (!index) return WriteResult.commitFailed;
      const value = decodeValue(object, encoded);
      const whole = object.type === 'bits' ? paddedBits(object, value) : Buffer.from(encoded);
      if (!whole) return WriteResult.wrongValue;
      const testing = phase === WritePhase.test;
      const answer = handlers[testing ? 'test' : 'commit']?.(value, index[0] ?? 0, index.join('.'));
      const result = (answer && WriteResult[answer]) || WriteResult.ok;
      if (!testing && result === WriteResult.ok) this.#values.set(`${number}.${row}`, whole);
      return result;
    });
  }

  #refuseWithApp(): void {
    if (this.#app === undefined) return;
    throw new UserError('the application serves the objects: set its pins and devices instead');
  }

  #read(number: number, row: number): Buffer | number | undefined {
    return this.#serving<Buffer | number | undefined>(
      number,
      ObjectRead.failed,
      (object, handlers) => {
        const index = this.#indexOf(object, row);
        if (!index) return undefined;
        if (!handlers.read) return this.#stored(object, row);
        const value = handlers.read(index[0] ?? 0, index.join('.'));
        return value === undefined ? undefined : encodeValue(object, value);
      },
    );
  }

  #indexOf({ table }: OwnObject, row: number): readonly number[] | undefined {
    return isIndexed(table) ? this.#rows.get(table.indexNumber)?.indexOf(row) : [row];
  }

  /** The row as the agent counts it. */
  #existing(name: string, row: Row, table: OwnTable | undefined): number {
    const arcs = checkRow(name, row, table);
    if (!isIndexed(table)) return Number(row);
    this.#refuseWithApp();
    const found = this.#rows.get(table.indexNumber)?.find(arcs);
    if (!found) throw new UserError(`${table.name} has no row ${row}`);
    return found;
  }

  #made({ table }: OwnObject, arcs: number[]): number {
    const rows = this.#rows.get(table?.indexNumber);
    if (!rows) return arcs[0] ?? 0;
    const known = rows.find(arcs);
    if (known) return known;
    const row = rows.add(arcs);
    if (!row) throw new UserError(`${table?.name} is full, with ${rows.capacity} rows`);
    // The number may have been another row's.
    for (const column of this.#objects.filter((object) => object.table === table)) {
      this.#values.delete(`${column.number}.${row}`);
    }
    return row;
  }

  #shownBy(object: OwnObject, index: readonly number[]): Buffer {
    const part = decodeIndex(object.table?.parts ?? [], index)?.[object.part ?? 0] ?? 0;
    return encodeValue(object, valueOfPart(object, part));
  }

  #stored(object: OwnObject, row: number): Buffer {
    if (object.part !== undefined) return this.#shownBy(object, this.#indexOf(object, row) ?? []);
    return this.#values.get(`${object.number}.${row}`) ?? encodeValue(object, initialValue(object));
  }

  /** An exception must not pass through the core, which is in the middle of a request. */
  #serving<Result>(
    number: number,
    failure: Result,
    serve: (object: OwnObject, handlers: ObjectHandlers) => Result,
  ): Result {
    const object = this.#objects[number];
    if (!object) return failure;
    try {
      return serve(object, this.#handlers.get(object) ?? {});
    } catch (error) {
      this.#log(`the handler of ${object.name} failed: ${(error as Error).message}`);
      return failure;
    }
  }
}

/** At their full length, or undefined if one of them has no name. */
function paddedBits(object: OwnObject, names: ObjectValue): Buffer | undefined {
  return /\b\d/.test(`${names}`) ? undefined : encodeValue(object, names);
}
