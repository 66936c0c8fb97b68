/** A catalogue's objects, tables and notifications as SMIv2 definitions. */
import { CATALOGUE, entriesOf } from '../catalogue/index.ts';
import { capitalised, entryName, SMI } from '../catalogue/mib-names.ts';
import { parentOf } from '../catalogue/oid.ts';
import type {
  Bounds,
  Group,
  HiddenIndex,
  ManagedObject,
  Notification,
  Syntax,
  Table,
} from '../catalogue/types.ts';
import { homeOf } from './conventions.ts';
import { braced, definition, labels, type ModuleWriter } from './smi.ts';
import { quoted, textClause } from './text.ts';

type Column = HiddenIndex | ManagedObject;

/** An index needs a bounded size. A fixed one would drop the length from its instances. */
const MAC_ADDRESS_SIZE = '(SIZE (0..6))';
const INET_ADDRESS_SIZE = '(SIZE (4 | 16))';

/** The objects of a group that this module defines. */
export function objectsIn(group: Group, module: string): ManagedObject[] {
  return group.objects.filter((object) => (object.modules ?? group.modules).includes(module));
}

export function defineGroup(writer: ModuleWriter, group: Group): void {
  const objects = objectsIn(group, writer.name);
  if (objects.length === 0) return;
  const hidden = (group.table?.hiddenIndexes ?? []).filter(({ arc }) =>
    objects.every((object) => object.arc !== arc),
  );
  const columns = [...hidden, ...objects].sort((one, other) => one.arc - other.arc);
  if (group.table) defineTable(writer, group.table, group.oid, columns);
  for (const column of columns) defineObject(writer, column, `${group.oid}.${column.arc}`);
}

export function defineNotification(writer: ModuleWriter, notification: Notification): void {
  const members = notification.objects.map((member) =>
    notification.lookedUp?.[member] ? imported(writer, member.replace(/\..*/, '')) : member,
  );
  writer.define(notification, writer.use('NOTIFICATION-TYPE', SMI), [
    members.length > 0 ? `OBJECTS     ${braced(members)}` : undefined,
    'STATUS      current',
    textClause('DESCRIPTION', notification.description),
  ]);
}

function defineTable(
  writer: ModuleWriter,
  table: Table,
  entryOid: string,
  columns: readonly Column[],
): void {
  const entry = entryName(table.name);
  const rowType = capitalised(entry);
  const macro = writer.use('OBJECT-TYPE', SMI);
  const hiddenClauses = ['MAX-ACCESS  not-accessible', `STATUS      ${table.status ?? 'current'}`];
  const index = (table.indexByModule?.[writer.name] ?? table.index).map((name, at, all) => {
    const prefix = table.implied && at === all.length - 1 ? 'IMPLIED ' : '';
    return prefix + imported(writer, name);
  });
  const fields = columns.map(({ name, syntax }) => `    ${name} ${typeName(writer, syntax)}`);

  writer.define({ name: table.name, oid: parentOf(entryOid) }, macro, [
    `SYNTAX      SEQUENCE OF ${rowType}`,
    ...hiddenClauses,
    textClause('DESCRIPTION', table.description),
  ]);
  writer.define(
    { name: entry, oid: entryOid },
    macro,
    [
      `SYNTAX      ${rowType}`,
      ...hiddenClauses,
      textClause('DESCRIPTION', `A row of ${table.name}.`),
      `INDEX       ${braced(index)}`,
    ],
    `${rowType} ::= SEQUENCE {\n${fields.join(',\n')}\n}`,
  );
}

/** An object that only other modules define is imported from the first. */
function imported(writer: ModuleWriter, name: string): string {
  if (writer.ownNames.has(name)) return name;
  const owners = [
    ...entriesOf(CATALOGUE).flatMap(({ object, modules }) => (object.name === name ? modules : [])),
    ...CATALOGUE.groups.flatMap(({ modules, table }) =>
      table?.hiddenIndexes?.some((index) => index.name === name) ? modules : [],
    ),
  ];
  return owners.includes(writer.name) ? name : writer.use(name, owners[0] ?? writer.name);
}

function accessOf(object: ManagedObject | undefined): string {
  if (!object) return 'not-accessible';
  if (object.notifyOnly) return 'accessible-for-notify';
  return object.write ? 'read-write' : 'read-only';
}

function defineObject(writer: ModuleWriter, column: Column, oid: string): void {
  const object = 'shows' in column ? column : undefined;
  const powers =
    column.syntax.powers && ` The powers of two are ${labels(column.syntax.powers).join(', ')}.`;
  writer.define({ name: column.name, oid }, writer.use('OBJECT-TYPE', SMI), [
    `SYNTAX      ${[typeName(writer, column.syntax), refinement(column.syntax)].filter(Boolean).join(' ')}`,
    object?.units && `UNITS       ${quoted(object.units)}`,
    `MAX-ACCESS  ${accessOf(object)}`,
    `STATUS      ${object?.status ?? 'current'}`,
    textClause('DESCRIPTION', column.description + (powers ?? '')),
  ]);
}

/** Only a convention can tell a manager where the point goes. */
function fixedPoint(writer: ModuleWriter, { type, decimals }: Syntax): string {
  const base = type === 'INTEGER' ? 'Integer' : 'Unsigned';
  const name = `${capitalised(writer.stem)}${base}D${decimals}`;
  writer.defineConventions([
    definition(`${name} ::= TEXTUAL-CONVENTION`, [
      `DISPLAY-HINT "d-${decimals}"`,
      'STATUS      current',
      textClause('DESCRIPTION', `A number times ten to the power of ${decimals}.`),
      `SYNTAX      ${base}32`,
    ]),
  ]);
  return name;
}

function typeName(writer: ModuleWriter, syntax: Syntax): string {
  const { type, convention, enumeration, bits, decimals } = syntax;
  if (decimals) return fixedPoint(writer, syntax);
  if (convention) return writer.use(convention, homeOf(convention));
  if (bits) return 'BITS';
  if (type === 'OID') return 'OBJECT IDENTIFIER';
  if (enumeration || type === 'OCTET STRING') return type;
  return writer.use(type === 'INTEGER' ? 'Integer32' : type, SMI);
}

function refinement({ convention, enumeration, bits, range, size }: Syntax): string | undefined {
  if (convention === 'PhysAddress') return MAC_ADDRESS_SIZE;
  if (convention === 'InetAddress') return INET_ADDRESS_SIZE;
  if (convention && convention !== 'DisplayString') return undefined;
  const named = enumeration ?? bits;
  if (size && !bits) return `(SIZE ${bounds(size)})`;
  if (named) return braced(labels(named));
  return range && bounds(range);
}

function bounds([min, max]: Bounds): string {
  return min === max ? `(${min})` : `(${min}..${max})`;
}
