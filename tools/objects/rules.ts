/** What makes a set of the user's own objects unfit to serve, or to write as C and as a MIB. */
import { Limit } from '../../host/abi/core.ts';
import { UserError } from '../../lib/user-error.ts';
import { CATALOGUE, RESERVED } from '../catalogue/index.ts';
import {
  CONFORMANCE_ARC,
  entryName,
  isGeneratedName,
  isTakenModule,
} from '../catalogue/mib-names.ts';
import { isTakenName, moduleStem } from '../catalogue/mib-names.ts';
import {
  type Arcs,
  arcsOf,
  builtInArc,
  contains,
  encodeOid,
  ENTERPRISES,
  lastArc,
  parentOf,
  resolveOid,
} from '../catalogue/oid.ts';
import { pathText, under, type Fault, type Path, type Problem } from '../input/problems.ts';
import { valueConstant } from './c-names.ts';
import { indexProblems } from './index-rules.ts';
import { columnNumbers, entryOid, hiddenIndexesOf } from './indexes.ts';
import { memberFaults } from './members.ts';
import { ownObjects, userObjectsTable } from './model.ts';
import { INT32, ObjectLimit } from './schema.ts';
import type { Declarations, TableDeclaration, ValueDeclaration } from './schema.ts';
import { mostStoredBytes, valueFaults } from './value-rules.ts';

interface Placed<Item> {
  readonly path: Path;
  readonly item: Item;
}

type Kind = 'scalars' | 'tables' | 'notifications';

interface Located {
  readonly name: string;
  readonly oid: string;
  readonly endsInZero?: boolean;
  readonly entry?: number;
}

interface Claim {
  readonly oid: string;
  readonly owner: string;
  readonly isNotification?: boolean;
  readonly mayHoldTraps?: boolean;
}

/** mib-2, experimental and enterprises; then the IEEE's three. */
const OPEN_TREES = ['1.3.6.1.2.1', '1.3.6.1.3', ENTERPRISES, '1.0.8802', '1.2.840', '1.3.111'];
/** Of the modules that came after the first release, the ones in trees that it kept closed. */
const CLOSED_MODULES = [
  ...RESERVED.modules,
  ...CATALOGUE.modules.filter(({ identity }) => identity?.oid.startsWith('1.0.')),
];

export function objectProblems(objects: Declarations, arcs: Arcs): Problem[] {
  const scalars = placed(objects.scalars, ['objects', 'scalars']);
  const tables = placed(objects.tables, ['objects', 'tables']);
  const notifications = placed(objects.notifications, ['objects', 'notifications']);
  const columns = tables.flatMap(({ path, item }) => placed(item.columns, [...path, 'columns']));
  const values = [...scalars, ...columns];
  const tableNames = tables.flatMap(({ path, item }) => {
    const names = [item, { name: entryName(item.name) }, ...hiddenIndexesOf(item)];
    return names.map((named) => ({ path, item: named }));
  });

  const problems = [
    ...under(['objects'], moduleFaults(objects, arcs)),
    ...nameProblems([...tableNames, ...values, ...notifications], moduleStem(objects.module)),
    ...oidProblems({ scalars, tables, notifications }, objects, arcs),
    ...values.flatMap(({ path, item }) => under(path, valueFaults(item))),
    ...constantProblems(values),
    ...tables.flatMap((table) => columnProblems(table, arcs.enterprise)),
    ...tables.flatMap(({ path, item }) => indexProblems(item, objects, path)),
  ];
  if (problems.length > 0) return problems;

  const declared =
    ownObjects({ ...arcs, objects: { ...objects, notifications: [] } })?.objects ?? [];
  const ofMembers = notifications.flatMap(({ path, item }) =>
    under([...path, 'objects'], memberFaults(item.objects, declared)),
  );
  return ofMembers.length > 0 ? ofMembers : capacityProblems(objects, arcs);
}

function placed<Item>(items: readonly Item[], path: Path): Placed<Item>[] {
  return items.map((item, at) => ({ path: [...path, at], item }));
}

function* moduleFaults({ module, oid }: Declarations, arcs: Arcs): Generator<Fault> {
  if (isTakenModule(module) || isTakenName(`${moduleStem(module)}MIB`)) {
    yield ['module', 'is the name of a module that dot3 ships; choose another'];
  }
  const root = resolveOid(oid, arcs.enterprise);
  const fault = placeFault(root, (tree) => contains(tree, root), arcs);
  if (fault) yield ['oid', fault];
}

/** Names that differ only in case clash in C and draw warnings from MIB compilers. */
function nameProblems(named: readonly Placed<{ name: string }>[], stem: string): Problem[] {
  const firstUses = new Map<string, Path>();
  return named.flatMap(({ path, item: { name } }) => {
    const earlier = firstUses.get(name.toLowerCase());
    if (earlier) return under(path, [['name', `${name} is already used by ${pathText(earlier)}`]]);
    firstUses.set(name.toLowerCase(), path);
    if (!isTakenName(name) && !isGeneratedName(name, stem)) return [];
    return under(path, [['name', `${name} is a built-in name; give it a prefix of your own`]]);
  });
}

/** The traps of SNMPv1 lie at ENTERPRISE.0.number, whatever else has that OID or the 0 below it. */
function isTrapBelow(inner: Claim, outer: Claim): boolean {
  const parent = parentOf(inner.oid);
  const isTrap = inner.isNotification === true && lastArc(parent) === 0;
  return isTrap && outer.mayHoldTraps === true && contains(outer.oid, parent);
}

function oidProblems(
  lists: Record<Kind, readonly Placed<Located>[]>,
  objects: Declarations,
  arcs: Arcs,
): Problem[] {
  const { enterprise } = arcs;
  const root = resolveOid(objects.oid, enterprise);
  const claimed: Claim[] = [
    { oid: `${root}.${CONFORMANCE_ARC}`, owner: "the module's conformance statements" },
  ];
  const items = (Object.keys(lists) as Kind[]).flatMap((kind) =>
    lists[kind].map((each) => ({ ...each, kind })),
  );
  return items.flatMap(({ path, item, kind }) => {
    const oid = resolveOid(item.oid, enterprise);
    const claim = {
      oid,
      owner: `${item.name} (${pathText(path)})`,
      isNotification: kind === 'notifications',
      // Below an entry numbered 0, a trap could have a column's OID.
      mayHoldTraps: item.entry !== 0,
    };
    const overlaps = (other: string): boolean => contains(other, oid) || contains(oid, other);
    const rival = claimed.find(
      (other) => overlaps(other.oid) && !isTrapBelow(claim, other) && !isTrapBelow(other, claim),
    );
    const fault =
      placeFault(oid, overlaps, arcs) ??
      (kind === 'scalars' ? scalarArcFault(lastArc(oid), item.endsInZero) : undefined) ??
      lengthFault(oid) ??
      (contains(oid, root) ? `overlaps the module itself at ${root}; put it below` : undefined) ??
      (rival && `overlaps ${rival.owner} at ${rival.oid}`);
    if (fault) return under(path, [['oid', fault]]);
    claimed.push(claim);
    return [];
  });
}

function placeFault(
  oid: string,
  clashes: (tree: string) => boolean,
  arcs: Arcs,
): string | undefined {
  for (const { name, identity, nodes } of CLOSED_MODULES) {
    const trees = [...(identity ? [identity.oid] : []), ...Object.values(nodes)];
    const tree = trees.map((each) => resolveOid(each, builtInArc(arcs))).find(clashes);
    if (!tree) continue;
    const canMove = contains(builtInArc(arcs), tree);
    const remedy = canMove ? '"builtInArc" moves it' : 'enterprise.3 and above are yours';
    return `overlaps the built-in ${name} at ${tree}; ${remedy}`;
  }
  if (arcsOf(oid).some((arc) => arc > INT32[1])) {
    return `holds a number over ${INT32[1]}, which MIB compilers cannot all read`;
  }
  if (!OPEN_TREES.some((tree) => contains(tree, oid) && tree !== oid)) {
    return `must lie below one of ${OPEN_TREES.join(', ')}; enterprise.3 and above are yours`;
  }
  return undefined;
}

/** A last 0 is nearly always the instance, pasted by mistake. */
function scalarArcFault(arc: number, endsInZero = false): string | undefined {
  if (endsInZero) return arc === 0 ? undefined : 'must end in 0, as "endsInZero" says';
  if (arc !== 0) return objectArcFault(arc);
  return 'must not end in 0; the agent adds the .0 of a scalar itself. If its MIB does number it 0, add "endsInZero": true';
}

/** The dispatch table has 16 bits for the last number of a scalar or a column. */
function objectArcFault(arc: number): string | undefined {
  if (arc <= ObjectLimit.lastArc) return undefined;
  return `ends in too large a number; the limit is ${ObjectLimit.lastArc}`;
}

function lengthFault(oid: string): string | undefined {
  const fits = encodeOid(oid).length <= ObjectLimit.oidBytes;
  return fits ? undefined : `is too long; the limit is ${ObjectLimit.oidBytes} bytes in BER`;
}

function constantProblems(values: readonly Placed<ValueDeclaration>[]): Problem[] {
  const constants = new Set<string>();
  return values.flatMap(({ path, item }) =>
    Object.keys(item.values ?? {}).flatMap((label) => {
      const constant = valueConstant(item.name, label);
      const isNew = !constants.has(constant);
      constants.add(constant);
      return isNew
        ? []
        : under([...path, 'values'], [[label, `would be a second ${constant} in C; rename it`]]);
    }),
  );
}

function columnProblems(
  { path, item: table }: Placed<TableDeclaration>,
  enterprise: string,
): Problem[] {
  const entry = resolveOid(entryOid(table), enterprise);
  const hidden = hiddenIndexesOf(table);
  return columnNumbers(table).flatMap((number, at, numbers) => {
    const first = numbers.indexOf(number);
    const rival =
      first < at ? table.columns[first] : hidden.find(({ column }) => column === number);
    const hint = table.index || first < at ? '' : '; to read an index, name its column in "index"';
    const fault = rival
      ? `overlaps ${rival.name}, which is also column ${number}${hint}`
      : (objectArcFault(number) ?? lengthFault(`${entry}.${number}`));
    return fault ? under([...path, 'columns', at], [['column', fault]]) : [];
  });
}

function capacityProblems(objects: Declarations, arcs: Arcs): Problem[] {
  const stored = objects.scalars.filter((scalar) => scalar.stored);
  const bytes = stored.reduce((sum, each) => sum + mostStoredBytes(each, arcs.enterprise), 0);
  if (bytes > Limit.storedBytes) {
    const message = `the stored scalars may take ${bytes} bytes; the limit is ${Limit.storedBytes}. Give strings a maxLength`;
    return [{ path: ['objects', 'scalars'], message }];
  }
  try {
    userObjectsTable({ ...arcs, objects });
    return [];
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    return [{ path: ['objects'], message: error.message }];
  }
}
