/** Serves the objects that a configuration declares, from values in memory. */
import { choose } from '../../boards/sim/commands/words.ts';
import { ObjectRead, WritePhase, WriteResult } from '../../host/abi/core.ts';
import type { UserObjects } from '../../host/agent-types.ts';
import { UserError } from '../../host/user-error.ts';
import { type Config, type OwnNotification, type OwnObject } from '../config/index.ts';
import { ownObjects, userObjectsTable } from '../config/index.ts';
import { decodeValue, encodeValue, initialValue, type ObjectValue } from './object-values.ts';

export type WriteResultName = keyof typeof WriteResult;

/** Each is optional. `row` is 0 for a scalar. One that throws fails the request, and is logged. */
export interface ObjectHandlers {
  /** Supplies the value for each read. Undefined says that there is no such instance. */
  read?(row: number): ObjectValue | undefined;
  /** May refuse a manager's Set, before anything changes. */
  test?(value: ObjectValue, row: number): WriteResultName | void;
  /** Sees a manager's Set. If a later varbind fails, it is called again with the old value. */
  commit?(value: ObjectValue, row: number): WriteResultName | void;
}

/** A board's own objects, by the names that its configuration gives them. */
export interface BoardObjects {
  get(name: string, row?: number): ObjectValue;
  /** Changes any object, whether or not managers may. An enumeration also takes its names. */
  set(name: string, value: ObjectValue, row?: number): void;
  handle(name: string, handlers: ObjectHandlers): void;
}

function named<Item extends { name: string }>(
  what: string,
  name: string,
  items: readonly Item[],
): Item {
  if (items.length === 0) throw new UserError(`the configuration declares no ${what}s`);
  return choose(what, name, Object.fromEntries(items.map((item) => [item.name, item])));
}

function checkRow(name: string, row: number, rows: number | undefined): void {
  if (rows === undefined && row !== 0) throw new UserError(`${name} takes no row`);
  if (rows !== undefined && !(Number.isInteger(row) && row >= 1 && row <= rows)) {
    throw new UserError(`${name} takes a row from 1 to ${rows}`);
  }
}

export class MemoryObjects implements BoardObjects, UserObjects {
  readonly table: Uint8Array;
  readonly #objects: readonly OwnObject[];
  readonly #notifications: readonly OwnNotification[];
  readonly #log: (line: string) => void;
  /** By `object.row`, encoded. */
  readonly #values = new Map<string, Buffer>();
  readonly #handlers = new Map<OwnObject, ObjectHandlers>();

  constructor(config: Config, log: (line: string) => void) {
    const declared = ownObjects(config);
    this.table = userObjectsTable(config) ?? new Uint8Array();
    this.#objects = declared?.objects ?? [];
    this.#notifications = declared?.notifications ?? [];
    this.#log = log;
  }

  declaration(name: string): OwnObject {
    return named('object', name, this.#objects);
  }

  /** The number that the agent knows a notification by. */
  notification(name: string, row: number): number {
    const { number, objects } = named('notification', name, this.#notifications);
    const tables = this.#objects.flatMap((object) =>
      object.table && objects.includes(object.name) ? [object.table.rows] : [],
    );
    checkRow(name, row, tables.length > 0 ? Math.min(...tables) : undefined);
    return number;
  }

  get(name: string, row = 0): ObjectValue {
    const object = this.declaration(name);
    checkRow(name, row, object.table?.rows);
    return decodeValue(object, this.#stored(object, row));
  }

  set(name: string, value: ObjectValue, row = 0): void {
    const object = this.declaration(name);
    checkRow(name, row, object.table?.rows);
    this.#values.set(`${object.number}.${row}`, encodeValue(object, value));
  }

  handle(name: string, handlers: ObjectHandlers): void {
    this.#handlers.set(this.declaration(name), handlers);
  }

  read(number: number, row: number, out: Uint8Array): number {
    return this.#serving(number, ObjectRead.failed, (object, handlers) => {
      let encoded = this.#stored(object, row);
      if (handlers.read) {
        const value = handlers.read(row);
        if (value === undefined) return ObjectRead.absent;
        encoded = encodeValue(object, value);
      }
      out.set(encoded);
      return encoded.length;
    });
  }

  write(number: number, row: number, phase: number, encoded: Uint8Array): number {
    return this.#serving(number, WriteResult.commitFailed, (object, handlers) => {
      const value = decodeValue(object, encoded);
      const testing = phase === WritePhase.test;
      const answer = testing ? handlers.test?.(value, row) : handlers.commit?.(value, row);
      const result = (answer && WriteResult[answer]) || WriteResult.ok;
      if (!testing && result === WriteResult.ok) {
        this.#values.set(`${number}.${row}`, Buffer.from(encoded));
      }
      return result;
    });
  }

  #stored(object: OwnObject, row: number): Buffer {
    return this.#values.get(`${object.number}.${row}`) ?? encodeValue(object, initialValue(object));
  }

  /** An exception must not pass through the core, which is in the middle of a request. */
  #serving(
    number: number,
    failure: number,
    serve: (object: OwnObject, handlers: ObjectHandlers) => number,
  ): number {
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
