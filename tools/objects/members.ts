/** The objects that a notification of the user's carries: their own, and built-in ones. */
import { type Entry, entriesOf, isForAdmins } from '../catalogue/index.ts';
import { isOid, resolveOid } from '../catalogue/oid.ts';
import type { LookedUp } from '../catalogue/types.ts';
import { suggestion, type Fault } from '../input/problems.ts';
import { shapeOf } from './indexes.ts';
import type { OwnObject, OwnTable } from './numbered.ts';

/** An object of the user's, or a built-in one with the instance that follows its name, if any. */
type Member = { readonly own: OwnObject } | { readonly builtIn: Entry; readonly instance: string };

export interface Members {
  readonly lookedUp: Record<string, LookedUp>;
  /** Whether it carries a column without an instance. */
  readonly hasRow: boolean;
  /** The table with an index whose row it is raised for. */
  readonly table?: OwnTable;
}

const PORT_SHAPE = 'number';
const MOST_INSTANCE_ARCS = 24;

function memberNamed(member: string, objects: readonly OwnObject[]): Member | undefined {
  const own = objects.find(({ name }) => name === member);
  if (own) return { own };
  const [name, ...arcs] = member.split('.');
  const builtIn = entriesOf().find(({ object }) => object.name === name);
  const instance = arcs.join('.') || (builtIn?.group.table ? '' : '0');
  const isSound =
    arcs.length === 0 || (arcs.length <= MOST_INSTANCE_ARCS && isOid(`1.3.${arcs.join('.')}`));
  return builtIn && isSound ? { builtIn, instance } : undefined;
}

/** Of the row that it takes from the notification. */
function rowShapeOf(member: Member): string | undefined {
  if ('own' in member) return member.own.table && shapeOf(member.own.table.parts);
  return member.instance ? undefined : PORT_SHAPE;
}

function indexedTableOf(members: readonly (Member | undefined)[]): OwnTable | undefined {
  const tables = members.map((member) =>
    member && 'own' in member ? member.own.table : undefined,
  );
  return tables.find((table) => table?.indexNumber !== undefined);
}

function builtInFault(entry: Entry, instance: string): string | undefined {
  const { group, object } = entry;
  if (isForAdmins(entry)) return 'is for admins alone, so no notification carries it';
  if (!group.table) return instance === '0' ? undefined : 'is a scalar, whose instance is 0';
  return instance || group.table.rows === 'port'
    ? undefined
    : `needs its row, as in ${object.name}.1.1`;
}

export function* memberFaults(
  names: readonly string[],
  objects: readonly OwnObject[],
): Generator<Fault> {
  const members = names.map((name) => memberNamed(name, objects));
  const shapes = members.map((member) => member && rowShapeOf(member));
  const first = shapes.findIndex(Boolean);
  const table = indexedTableOf(members);
  for (const [at, member] of members.entries()) {
    const name = names[at] ?? '';
    const fault = member && 'builtIn' in member && builtInFault(member.builtIn, member.instance);
    const own = member && 'own' in member ? member.own : undefined;
    if (!member) {
      const hint = suggestion(
        name,
        objects.map((object) => object.name),
      );
      yield [at, `is not one of your scalars or columns, nor a built-in object${hint}`];
    } else if (names.indexOf(name) < at) yield [at, `repeats ${name}`];
    else if (fault) yield [at, fault];
    else if (shapes[at] && shapes[at] !== shapes[first])
      yield [at, `has another index than ${names[first]}, so no row has both`];
    else if (own?.access === 'notify' && table && own.table && own.table !== table)
      yield [at, `must be readable, since the notification's row is one of ${table.name}`];
  }
}

export function membersOf(
  names: readonly string[],
  objects: readonly OwnObject[],
  builtInArc: string,
): Members {
  const members = names.map((name) => memberNamed(name, objects));
  const table = indexedTableOf(members);
  const lookedUp: Record<string, LookedUp> = Object.create(null);
  for (const [at, member] of members.entries()) {
    const name = names[at] ?? '';
    if (member && 'builtIn' in member) {
      const parts = [resolveOid(member.builtIn.oid, builtInArc), member.instance];
      lookedUp[name] = { oid: parts.filter(Boolean).join('.'), isInstance: member.instance !== '' };
    } else if (table && member?.own.table && member.own.table !== table) {
      lookedUp[name] = { oid: member.own.oid, isInstance: false };
    }
  }
  return { lookedUp, table, hasRow: members.some((member) => member && rowShapeOf(member)) };
}
