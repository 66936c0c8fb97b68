/** The user's own objects, numbered for the host's callbacks and shaped as a catalogue. */
import { Limit } from '../../host/abi/core.ts';
import { encodeDispatch } from '../catalogue/dispatch.ts';
import { moduleStem } from '../catalogue/mib-names.ts';
import { type Arcs, builtInArc, lastArc, parentOf, resolveOid } from '../catalogue/oid.ts';
import type { Catalogue, Group, ManagedObject, Notification, Write } from '../catalogue/types.ts';
import { arcCounts, columnNumbers, entryOid, hiddenIndexesOf, partsOf } from './indexes.ts';
import { type Members, membersOf } from './members.ts';
import type { IndexedTable, OwnObject, OwnTable } from './numbered.ts';
import { type Declarations, ObjectLimit } from './schema.ts';
import { syntaxOf } from './syntax.ts';

export type { IndexedTable, OwnObject, OwnTable };

export interface OwnNotification extends Notification, Omit<Members, 'lookedUp'> {
  /** What `dot3_agent_notify` calls it. */
  readonly number: number;
}

export interface OwnObjects {
  readonly objects: readonly OwnObject[];
  readonly tables: readonly OwnTable[];
  readonly notifications: readonly OwnNotification[];
  readonly catalogue: Catalogue;
}

type Declaring = Arcs & { readonly objects?: Declarations };

export function isIndexed(table: OwnTable | undefined): table is IndexedTable {
  return table?.indexNumber !== undefined;
}

/** What the configuration declares, or undefined if it declares nothing. */
export function ownObjects(config: Declaring): OwnObjects | undefined {
  const { objects: declared, enterprise } = config;
  if (!declared) return undefined;
  const tables = ownTables(declared);
  const objects = [...declared.scalars, ...tables.flatMap(columnsOf)].map((object, number) => ({
    ...object,
    number,
    oid: resolveOid(object.oid, enterprise),
  }));
  const notifications = declared.notifications.map((notification, number) => ({
    ...notification,
    ...membersOf(notification.objects, objects, builtInArc(config)),
    module: declared.module,
    oid: resolveOid(notification.oid, enterprise),
    description: notification.description || notification.name,
    number,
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
  return { objects, tables, notifications, catalogue };
}

/** The dispatch table that the core mounts, or undefined if nothing is declared. */
export function userObjectsTable(config: Declaring): Uint8Array | undefined {
  const own = ownObjects(config);
  return own && encodeDispatch(own.catalogue, config.enterprise);
}

/** Their indexes are numbered after the objects. */
function ownTables(declared: Declarations): OwnTable[] {
  let next = declared.scalars.length + declared.tables.flatMap(({ columns }) => columns).length;
  return declared.tables.map((table) => {
    const parts = partsOf(table, declared);
    return {
      ...table,
      capacity: table.rows ?? ObjectLimit.usualRows,
      parts,
      hidden: hiddenIndexesOf(table),
      indexNumber: table.index && next++,
      mostArcs: Math.min(arcCounts(parts)[1], Limit.arcs),
    };
  });
}

function columnsOf(table: OwnTable): Omit<OwnObject, 'number'>[] {
  const numbers = columnNumbers(table);
  return table.columns.map((column, at) => {
    const part = table.parts.findIndex(({ name }) => name === column.name);
    return {
      ...column,
      oid: `${entryOid(table)}.${numbers[at]}`,
      table,
      ...(part >= 0 && { part }),
    };
  });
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

function catalogueTable(table: OwnTable): Group['table'] {
  return {
    name: table.name,
    description: table.description || table.name,
    index: table.parts.map(({ name }) => name),
    implied: table.implied,
    hiddenIndexes: table.hidden.map((index) => ({
      name: index.name,
      arc: index.column,
      syntax: syntaxOf(index),
      description: index.description || index.name,
    })),
    rows: isIndexed(table) ? 'indexed' : 'numbered',
    rowCount: table.indexNumber ?? table.capacity,
  };
}

function writeOf({ type, stored }: OwnObject): Write {
  if (type === 'lock') return { action: 'userLock' };
  const action = stored ? 'userStored' : 'user';
  return type === 'oid' ? { action, accepts: [1, Limit.valueBytes] } : { action };
}

function managedObject(object: OwnObject): ManagedObject {
  return {
    name: object.name,
    arc: lastArc(object.oid),
    syntax: syntaxOf(object),
    description: object.description || object.name,
    units: object.units,
    shows: { user: object.number },
    write: object.access === 'write' ? writeOf(object) : undefined,
    notifyOnly: object.access === 'notify',
  };
}
