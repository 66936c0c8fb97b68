/**
 * Checks the catalogue against the standards' own table of objects. Any difference must be listed
 * in `catalogue-differences.ts`, and any that is listed must still exist.
 *
 *     tsx .ci/check-catalogue.ts [objects.tsv]
 */
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from '../lib/paths.ts';
import { CATALOGUE, entriesOf } from '../tools/catalogue/index.ts';
import { resolveOid } from '../tools/catalogue/oid.ts';
import type { Syntax } from '../tools/catalogue/types.ts';
import {
  ACCEPTED,
  FIELDS,
  OUTSIDE_THE_TABLE,
  type Difference,
  type Row,
} from './catalogue-differences.ts';

const NOTHING = '-';

/** Rows by `MODULE::name`. */
type Rows = Map<string, Row>;

function standardRows(path: string): Rows {
  const [heading = [], ...lines] = readFileSync(path, 'utf8')
    .trimEnd()
    .split(/\r?\n/)
    .map((line) => line.split('\t'));
  return new Map(
    lines.map((cells) => {
      const row = Object.fromEntries(heading.map((column, at) => [column, cells[at]]));
      // SMIv1's "mandatory" is SMIv2's "current"; the draft's trap has no status at all.
      if (row.status === 'mandatory' || row.status === NOTHING) row.status = 'current';
      return [`${row.module}::${row.name}`, row as Row];
    }),
  );
}

function valuesText({ enumeration, bits, powers, range, size }: Syntax): string {
  for (const [kind, labels] of Object.entries({ enum: enumeration, bits, powers })) {
    if (labels)
      return `${kind} ${Object.entries(labels)
        .map(([label, number]) => `${label}(${number})`)
        .join(',')}`;
  }
  if (range) return `range ${range.join('..')}`;
  return size ? `size ${size.join('..')}` : NOTHING;
}

function catalogueRows(): Rows {
  const rows: Rows = new Map();
  for (const { group, object, modules, oid } of entriesOf()) {
    for (const module of modules) {
      rows.set(`${module}::${object.name}`, {
        oid: resolveOid(oid),
        type: object.syntax.type,
        access: object.write ? 'read-write' : 'read-only',
        status: object.status ?? 'current',
        index: (group.table?.indexByModule?.[module] ?? group.table?.index)?.join(',') ?? NOTHING,
        values: valuesText(object.syntax),
      });
    }
  }
  for (const { module, name, oid, objects } of CATALOGUE.notifications) {
    const values = objects.length > 0 ? `objects ${objects.join(',')}` : NOTHING;
    rows.set(`${module}::${name}`, {
      oid: resolveOid(oid),
      type: NOTHING,
      access: 'notification',
      status: 'current',
      index: NOTHING,
      values,
    });
  }
  return rows;
}

function* differences(standard: Rows, ours: Rows): Generator<Difference> {
  for (const [name, wanted] of standard) {
    const row = ours.get(name);
    if (!row) yield { name, field: 'presence', standard: 'present', ours: 'absent' };
    for (const field of FIELDS) {
      if (row && row[field] !== wanted[field])
        yield { name, field, standard: wanted[field], ours: row[field] };
    }
  }
  for (const name of ours.keys()) {
    if (!standard.has(name) && !OUTSIDE_THE_TABLE.test(name))
      yield { name, field: 'presence', standard: 'absent', ours: 'present' };
  }
}

function check(path: string): boolean {
  const standard = standardRows(path);
  const found = [...differences(standard, catalogueRows())];
  const explains = (accepted: (typeof ACCEPTED)[number], difference: Difference): boolean =>
    accepted.field === difference.field &&
    accepted.names.test(difference.name) &&
    accepted.holds(difference);

  const failures = [
    ...found
      .filter((difference) => !ACCEPTED.some((accepted) => explains(accepted, difference)))
      .map(
        ({ name, field, standard, ours }) =>
          `${name}, ${field}: the standard has "${standard}", the catalogue "${ours}"`,
      ),
    ...ACCEPTED.filter(
      (accepted) => !found.some((difference) => explains(accepted, difference)),
    ).map(({ names, field }) => `${names}, ${field}: listed as a difference, but there is none`),
  ];
  for (const failure of failures) console.error(failure);
  console.log(
    `catalogue: ${standard.size} standard rows, ${found.length} differences, ${failures.length} failures`,
  );
  return failures.length === 0;
}

const [named] = process.argv.slice(2);
const path = named ?? join(ROOT, '..', 'shared', 'specs', 'objects.tsv');
if (existsSync(path)) {
  process.exitCode = check(path) ? 0 : 1;
} else {
  console.error(`\n*** THE CATALOGUE WAS NOT CHECKED: ${path} is missing ***\n`);
  process.exitCode = named === undefined ? 0 : 1;
}
