/** What makes a set of the user's own objects unfit to serve, or to write as C and as a MIB. */
import { UserError } from '../../host/user-error.ts';
import { RESERVED } from '../catalogue/index.ts';
import { arcsOf, encodeOid, resolveOid } from '../catalogue/oid.ts';
import { CONFORMANCE_ARC, isGeneratedName, isTakenModule, isTakenName } from '../mibs/names.ts';
import { valueConstant } from '../objects/c-names.ts';
import {
  INT32,
  ObjectLimit,
  UINT32,
  type Declarations,
  type TableDeclaration,
  type ValueDeclaration,
} from './objects-schema.ts';
import { columnNumbers, entryName, indexName, moduleStem, userObjectsTable } from './objects.ts';
import { contains, ENTERPRISES, lastArc } from './oid.ts';
import { pathText, suggestion, under, type Fault, type Path, type Problem } from './problems.ts';

interface Placed<Item> {
  readonly path: Path;
  readonly item: Item;
}

/** mib-2, experimental and enterprises. */
const OPEN_TREES = ['1.3.6.1.2.1', '1.3.6.1.3', ENTERPRISES];

export function objectProblems(objects: Declarations, enterprise: string): Problem[] {
  const scalars = placed(objects.scalars, ['objects', 'scalars']);
  const tables = placed(objects.tables, ['objects', 'tables']);
  const notifications = placed(objects.notifications, ['objects', 'notifications']);
  const columns = tables.flatMap(({ path, item }) => placed(item.columns, [...path, 'columns']));
  const values = [...scalars, ...columns];
  const valueNames = values.map(({ item }) => item.name);
  const tableNames = tables.flatMap(({ path, item }) =>
    [item.name, entryName(item.name), indexName(item.name)].map((name) => ({
      path,
      item: { name },
    })),
  );

  const problems = [
    ...under(['objects'], moduleFaults(objects, enterprise)),
    ...nameProblems([...tableNames, ...values, ...notifications], moduleStem(objects.module)),
    ...oidProblems([...scalars, ...tables, ...notifications], objects, enterprise),
    ...values.flatMap(({ path, item }) => under(path, valueFaults(item))),
    ...constantProblems(values),
    ...tables.flatMap((table) => columnProblems(table, enterprise)),
    ...notifications.flatMap(({ path, item }) =>
      under([...path, 'objects'], memberFaults(item.objects, valueNames)),
    ),
  ];
  return problems.length > 0 ? problems : capacityProblems(objects, enterprise);
}

function placed<Item>(items: readonly Item[], path: Path): Placed<Item>[] {
  return items.map((item, at) => ({ path: [...path, at], item }));
}

function* moduleFaults({ module, oid }: Declarations, enterprise: string): Generator<Fault> {
  if (isTakenModule(module) || isTakenName(`${moduleStem(module)}MIB`)) {
    yield ['module', 'is the name of a module that dot3 ships; choose another'];
  }
  const root = resolveOid(oid, enterprise);
  const fault = placeFault(root, (tree) => contains(tree, root), enterprise);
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

function oidProblems(
  items: readonly Placed<{ name: string; oid: string }>[],
  objects: Declarations,
  enterprise: string,
): Problem[] {
  const root = resolveOid(objects.oid, enterprise);
  const claimed = [
    { oid: `${root}.${CONFORMANCE_ARC}`, owner: "the module's conformance statements" },
  ];
  return items.flatMap(({ path, item }) => {
    const oid = resolveOid(item.oid, enterprise);
    const overlaps = (other: string): boolean => contains(other, oid) || contains(oid, other);
    const rival = claimed.find((claim) => overlaps(claim.oid));
    const fault =
      placeFault(oid, overlaps, enterprise) ??
      arcFault(oid) ??
      (contains(oid, root) ? `overlaps the module itself at ${root}; put it below` : undefined) ??
      (rival && `overlaps ${rival.owner} at ${rival.oid}`);
    if (fault) return under(path, [['oid', fault]]);
    claimed.push({ oid, owner: `${item.name} (${pathText(path)})` });
    return [];
  });
}

function placeFault(
  oid: string,
  clashes: (tree: string) => boolean,
  enterprise: string,
): string | undefined {
  for (const { name, identity, nodes } of RESERVED.modules) {
    const trees = [...(identity ? [identity.oid] : []), ...Object.values(nodes)];
    const tree = trees.map((each) => resolveOid(each, enterprise)).find(clashes);
    if (tree) return `overlaps the built-in ${name} at ${tree}; enterprise.3 and above are yours`;
  }
  if (arcsOf(oid).some((arc) => arc > INT32[1])) {
    return `holds a number over ${INT32[1]}, which MIB compilers cannot all read`;
  }
  if (!OPEN_TREES.some((tree) => contains(tree, oid) && tree !== oid)) {
    return `must lie below one of ${OPEN_TREES.join(', ')}; enterprise.3 and above are yours`;
  }
  return undefined;
}

function arcFault(oid: string): string | undefined {
  if (lastArc(oid) === 0) return 'must not end in 0; the agent adds the .0 of a scalar itself';
  if (lastArc(oid) > ObjectLimit.lastArc)
    return `ends in too large a number; the limit is ${ObjectLimit.lastArc}`;
  const fits = encodeOid(oid).length <= ObjectLimit.oidBytes;
  return fits ? undefined : `is too long; the limit is ${ObjectLimit.oidBytes} bytes in BER`;
}

function* valueFaults(value: ValueDeclaration): Generator<Fault> {
  const { type, access, range, values, maxLength, checked } = value;
  if (access === 'write' && type.startsWith('counter'))
    yield ['access', 'a counter cannot be written; use gauge32'];
  if (checked && access !== 'write') yield ['checked', 'applies only with "access": "write"'];
  if (maxLength !== undefined && type !== 'string' && type !== 'bytes')
    yield ['maxLength', 'applies only to string and bytes'];
  if (range) yield* rangeFaults(range, value);
  if (values && type !== 'integer') yield ['values', 'applies only to integer'];
  else if (values) yield* enumerationFaults(Object.values(values));
}

function* rangeFaults(
  [lowest, highest]: readonly [number, number],
  { type, values }: ValueDeclaration,
): Generator<Fault> {
  const [min, max] = type === 'integer' ? INT32 : UINT32;
  if (type !== 'integer' && type !== 'gauge32')
    yield ['range', 'applies only to integer and gauge32; string and bytes take maxLength'];
  else if (values) yield ['range', 'cannot go with values, which already list what is allowed'];
  else if (lowest > highest) yield ['range', 'must be [lowest, highest], in that order'];
  else if (lowest < min || highest > max)
    yield ['range', `must lie within ${min} to ${max} for ${type}`];
}

function* enumerationFaults(numbers: readonly number[]): Generator<Fault> {
  if (numbers.length === 0)
    yield ['values', 'is empty; list the values, as in { "off": 1, "on": 2 }'];
  if (numbers.length > ObjectLimit.values)
    yield ['values', `has ${numbers.length} values; the limit is ${ObjectLimit.values}`];
  else if (new Set(numbers).size < numbers.length) yield ['values', 'gives one number two names'];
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
  const entry = `${resolveOid(table.oid, enterprise)}.1`;
  return columnNumbers(table).flatMap((number, at, numbers) => {
    const first = numbers.indexOf(number);
    const fault =
      first < at
        ? `overlaps ${table.columns[first]?.name}, which is also column ${number}`
        : arcFault(`${entry}.${number}`);
    return fault ? under([...path, 'columns', at], [['column', fault]]) : [];
  });
}

function* memberFaults(members: readonly string[], declared: readonly string[]): Generator<Fault> {
  for (const [at, name] of members.entries()) {
    if (!declared.includes(name))
      yield [at, `is not one of your scalars or columns${suggestion(name, declared)}`];
    else if (members.indexOf(name) < at) yield [at, `repeats ${name}`];
  }
}

function capacityProblems(objects: Declarations, enterprise: string): Problem[] {
  try {
    userObjectsTable({ objects, enterprise });
    return [];
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    return [{ path: ['objects'], message: error.message }];
  }
}
