/** The user's own objects, numbered for the host's callbacks and shaped as a catalogue. */
import { Limit } from '../../host/abi/core.ts';
import {
  COUNTER32,
  COUNTER64,
  displayString,
  GAUGE,
  INTEGER,
  TICKS,
  TRUTH,
} from '../catalogue/declare.ts';
import { encodeDispatch } from '../catalogue/dispatch.ts';
import { resolveOid } from '../catalogue/oid.ts';
import type { Catalogue, Group, ManagedObject, Notification, Syntax } from '../catalogue/types.ts';
import {
  FIRST_COLUMN,
  type Declarations,
  type TableDeclaration,
  type ValueDeclaration,
} from './objects-schema.ts';
import { lastArc, parentOf } from './oid.ts';
import type { Config } from './schema.ts';

export interface OwnObject extends ValueDeclaration {
  /** What the host's `read` and `write` callbacks call it. */
  readonly number: number;
  /** Numeric, and without an instance. */
  readonly oid: string;
  /** For a column. A scalar is asked for as row 0. */
  readonly table?: TableDeclaration;
}

export interface OwnNotification extends Notification {
  /** What `dot3_agent_notify` calls it. */
  readonly number: number;
  /** Whether it carries a column, and so needs a row. */
  readonly hasRow: boolean;
}

export interface OwnObjects {
  readonly objects: readonly OwnObject[];
  readonly notifications: readonly OwnNotification[];
  readonly catalogue: Catalogue;
}

/** What the configuration declares, or undefined if it declares nothing. */
export function ownObjects(config: Pick<Config, 'objects' | 'enterprise'>): OwnObjects | undefined {
  const { objects: declared, enterprise } = config;
  if (!declared) return undefined;
  const objects = numberedObjects(declared, enterprise);
  const notifications = declared.notifications.map((notification, number) => ({
    ...notification,
    module: declared.module,
    oid: resolveOid(notification.oid, enterprise),
    description: notification.description || notification.name,
    number,
    hasRow: objects.some(({ name, table }) => table && notification.objects.includes(name)),
  }));
  if (objects.length + notifications.length === 0) return undefined;

  const module = {
    name: declared.module,
    description: declared.description || 'Objects served by a dot3 agent.',
    identity: {
      name: `${moduleStem(declared.module)}MIB`,
      oid: resolveOid(declared.oid, enterprise),
    },
    nodes: {},
  };
  const catalogue = { modules: [module], groups: groupsOf(objects, module.name), notifications };
  return { objects, notifications, catalogue };
}

/** The dispatch table that the core mounts, or undefined if nothing is declared. */
export function userObjectsTable(
  config: Pick<Config, 'objects' | 'enterprise'>,
): Uint8Array | undefined {
  const own = ownObjects(config);
  return own && encodeDispatch(own.catalogue, config.enterprise);
}

/** Starts the names that a module's file needs for itself: ACME-SENSOR-MIB gives acmeSensor. */
export function moduleStem(module: string): string {
  const words = module.replace(/-MIB$/, '').toLowerCase();
  return words.replace(/-(.)/g, (_, letter: string) => letter.toUpperCase());
}

export function entryName(table: string): string {
  return table.replace(/Table$/, 'Entry');
}

export function indexName(table: string): string {
  return table.replace(/Table$/, 'Index');
}

export function columnNumbers({ columns }: TableDeclaration): number[] {
  let previous = FIRST_COLUMN - 1;
  return columns.map(({ column }) => (previous = column ?? previous + 1));
}

function numberedObjects({ scalars, tables }: Declarations, enterprise: string): OwnObject[] {
  const columns = tables.flatMap((table) => {
    const numbers = columnNumbers(table);
    return table.columns.map((column, at) => ({
      ...column,
      oid: `${table.oid}.1.${numbers[at]}`,
      table,
    }));
  });
  return [...scalars, ...columns].map((object, number) => ({
    ...object,
    number,
    oid: resolveOid(object.oid, enterprise),
  }));
}

function groupsOf(objects: readonly OwnObject[], module: string): Group[] {
  const parents = new Set(objects.map(({ oid }) => parentOf(oid)));
  return [...parents].map((parent) => {
    const members = objects.filter(({ oid }) => parentOf(oid) === parent);
    const table = members[0]?.table;
    return {
      modules: [module],
      oid: parent,
      table: table && catalogueTable(table),
      objects: members.map(managedObject).sort((one, other) => one.arc - other.arc),
    };
  });
}

function catalogueTable({ name, description, rows }: TableDeclaration): Group['table'] {
  const syntax: Syntax = { type: 'INTEGER', range: [1, rows] };
  const index = { name: indexName(name), arc: 1, syntax, description: 'The row.' };
  return {
    name,
    description: description || name,
    index: [index.name],
    hiddenIndexes: [index],
    rows: 'numbered',
    rowCount: rows,
  };
}

function managedObject(object: OwnObject): ManagedObject {
  return {
    name: object.name,
    arc: lastArc(object.oid),
    syntax: syntaxOf(object),
    description: object.description || object.name,
    units: object.units,
    shows: { user: object.number },
    write: object.access === 'write' ? { action: 'user' } : undefined,
  };
}

function syntaxOf({ type, range, values, maxLength = Limit.valueBytes }: OwnObject): Syntax {
  const syntaxes: Record<OwnObject['type'], Syntax> = {
    integer: { ...INTEGER, range, enumeration: values },
    gauge32: { ...GAUGE, range },
    counter32: COUNTER32,
    counter64: COUNTER64,
    timeticks: TICKS,
    boolean: TRUTH,
    string: displayString(maxLength),
    bytes: { type: 'OCTET STRING', size: [0, maxLength] },
  };
  return syntaxes[type];
}
