/** The C for tables with indexes of their own: a row's keys, to and from its arcs. */
import { arcBoundsOf, type IndexPart } from '../../objects/indexes.ts';
import { type IndexedTable, isIndexed, type OwnTable } from '../../objects/model.ts';
import { UINT32 } from '../../objects/schema.ts';
import { isOctets, lengthsOf } from '../../objects/syntax.ts';
import { snakeCase } from '../../objects/c-names.ts';

interface CKey {
  readonly parameters: string;
  readonly arguments: string;
  /** Conditions on which no row has this key. */
  readonly faults: readonly string[];
  /** Statements that add it to `index`, and that take it from there. */
  readonly put: readonly string[];
  readonly take: readonly string[];
  /** Hands it to the core, as the value of the column that shows it. */
  readonly result: string;
}

function outside(term: string, [least, most]: readonly [number, number]): string[] {
  return [
    ...(least > 0 ? [`${term} < ${least}u`] : []),
    ...(most < UINT32[1] ? [`${term} > ${most}u`] : []),
  ];
}

function numberKey(part: IndexPart, name: string): CKey {
  const type = part.type === 'integer' ? 'int32_t' : 'uint32_t';
  const form = part.type === 'ipaddress' ? '_address' : '';
  return {
    parameters: `${type} ${name}`,
    arguments: name,
    faults: outside(`(uint32_t)${name}`, arcBoundsOf(part)),
    put: [`dot3_index_put${form}(&index, (uint32_t)${name});`],
    take: [`const ${type} ${name} = (${type})dot3_index_take${form}(&index);`],
    result: `put_number(value, (uint64_t)${name})`,
  };
}

function octetsKey(part: IndexPart, name: string): CKey {
  const isText = part.type === 'string';
  const length = isText ? `strlen(${name})` : `${name}_length`;
  const count = part.isCounted ? 'dot3_index_take(&index)' : lengthsOf(part)[1];
  const takeOctets = `dot3_index_take_octets(&index, ${name}, ${count});`;
  return {
    parameters: isText ? `const char *${name}` : `const uint8_t *${name}, size_t ${length}`,
    arguments: isText ? name : `${name}, ${length}`,
    faults: outside(length, lengthsOf(part)),
    put: [
      ...(part.isCounted ? [`dot3_index_put(&index, (uint32_t)${length});`] : []),
      `dot3_index_put_octets(&index, ${name}, ${length});`,
    ],
    take: isText
      ? [`char ${name}[DOT3_LIMIT_ARCS + 1] = "";`, takeOctets]
      : [`uint8_t ${name}[DOT3_LIMIT_ARCS];`, `const size_t ${length} = ${takeOctets}`],
    result: `put_copy(value, ${name}, ${length})`,
  };
}

/** The prefix keeps a name clear of C's keywords and of our own variables. */
export function keysOf({ parts }: OwnTable): CKey[] {
  return parts.map((part) =>
    (isOctets(part) ? octetsKey : numberKey)(part, `key_${snakeCase(part.name)}`),
  );
}

/** What stands for a row, among a function's parameters or in a call. */
export function rowWords(table: OwnTable | undefined, as: 'parameters' | 'arguments'): string[] {
  if (isIndexed(table)) return keysOf(table).map((key) => key[as]);
  if (!table) return [];
  return [as === 'parameters' ? 'uint32_t row' : 'row'];
}

export function rowsName({ indexNumber }: IndexedTable): string {
  return `rows_${indexNumber}`;
}

/** Statements that declare the keys of `row`. */
export function openRow(table: IndexedTable, failure: string): string[] {
  return [
    `if (!dot3_rows_open(&${rowsName(table)}, row, &index))`,
    `    return ${failure};`,
    ...keysOf(table).flatMap(({ take }) => take),
  ];
}

/** Statements that make `index` of a function's keys. */
export function makeIndex(table: IndexedTable): string[] {
  const keys = keysOf(table);
  const faults = keys.flatMap((key) => key.faults);
  return [
    ...(faults.length > 0 ? [`if (${faults.join(' || ')})`, '    return false;'] : []),
    'dot3_index index = {.count = 0};',
    ...keys.flatMap(({ put }) => put),
  ];
}

export function rowSignature(verb: 'add' | 'remove', table: IndexedTable): string {
  const name = snakeCase(table.name.replace(/Table$/, 'Row'));
  return `bool dot3_${verb}_${name}(${rowWords(table, 'parameters').join(', ')})`;
}

export function cFunction(signature: string, statements: readonly string[]): string {
  return [`${signature} {`, ...statements.map((statement) => `    ${statement}`), '}'].join('\n');
}

export function rowDefinitions(table: IndexedTable): string[] {
  const [name, { capacity, mostArcs }] = [rowsName(table), table];
  const room = `static uint32_t ${name}_words[DOT3_ROWS_WORDS(${capacity}, ${mostArcs})];
static dot3_rows ${name} = {.capacity = ${capacity}, .most_arcs = ${mostArcs}, .words = ${name}_words};`;
  const functions = (['add', 'remove'] as const).map((verb) =>
    cFunction(rowSignature(verb, table), [
      ...makeIndex(table),
      `return dot3_rows_${verb}(&${name}, &index);`,
    ]),
  );
  return [room, ...functions];
}
