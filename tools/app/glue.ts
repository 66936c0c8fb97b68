/** The AssemblyScript around an application: its entry, and the module "dot3/objects". */
import { capitalised } from '../catalogue/mib-names.ts';
import {
  isIndexed,
  type OwnNotification,
  type OwnObject,
  type OwnObjects,
} from '../objects/model.ts';
import type { IndexedTable } from '../objects/model.ts';
import { maskOf } from '../objects/syntax.ts';
import { type Bindings, exportName, type Verb } from './exports.ts';
import { type AppKey, appType, keysOf, parameterList, ROW_KEY } from './types.ts';

const IMPORTS = `import { AppCall, host, ObjectRead, WriteResult } from 'dot3/abi';
import * as ix from 'dot3/index-arcs';
import * as rt from 'dot3/runtime';`;

interface Case {
  readonly number: number;
  readonly code: string;
}

/** Halves the cases. A switch would nest a block for each, which a board's stack cannot hold. */
function branches(cases: readonly Case[]): string {
  const middle = cases.length >> 1;
  if (middle === 0) return cases[0]?.code ?? 'return unreachable();';
  const [low, high] = [cases.slice(0, middle), cases.slice(middle)];
  return `if (object < ${high[0]?.number}) {\n${branches(low)}\n} else {\n${branches(high)}\n}`;
}

/** The columns of a table share the code that finds their row's keys. */
function dispatch(
  objects: readonly OwnObject[],
  ifGone: string,
  codeOf: (object: OwnObject) => string,
): string {
  const groups = new Map<unknown, OwnObject[]>();
  for (const object of objects) {
    const key = object.table ?? object;
    groups.set(key, [...(groups.get(key) ?? []), object]);
  }
  const cases = [...groups.values()].map((members) => {
    const [{ table, number }] = members as [OwnObject];
    const lines = [
      ...(isIndexed(table) ? [`if (!ix.openRow(${table.indexNumber})) return ${ifGone};`] : []),
      ...keysOf(table).map(({ next }, at) => `const key${at} = ${next};`),
      branches(members.map((object) => ({ number: object.number, code: codeOf(object) }))),
    ];
    return { number, code: lines.join('\n') };
  });
  return branches(cases);
}

export function entrySource(
  own: OwnObjects | undefined,
  bindings: Bindings,
  appModule: string,
): string {
  const use = (verb: Verb, object: OwnObject, ...value: string[]): string => {
    const binding = bindings.get(object)?.[verb] ?? 'variable';
    if (binding === 'variable')
      return verb === 'get' ? `app.${object.name}` : `(app.${object.name} = ${value}, true)`;
    const keys = Array.from({ length: binding.keys }, (_, at) => `key${at}`);
    return `app.${exportName(verb, object)}(${[...keys, ...value].join(', ')})`;
  };
  const read = (object: OwnObject): string =>
    `return ${appType(object).put(object.part === undefined ? use('get', object) : `key${object.part}`)};`;
  const write = (object: OwnObject): string => {
    const { take, refusal } = appType(object);
    const check = object.checked ? use('check', object, take) : 'true';
    return `${refusal ? `if (${refusal}) return WriteResult.wrongValue;` : ''}
if (isTest) return ${check} ? WriteResult.ok : WriteResult.wrongValue;
return ${use('set', object, take)} ? WriteResult.ok : WriteResult.commitFailed;`;
  };
  const objects = own?.objects ?? [];
  return `${IMPORTS}
import { runTimers } from 'dot3/timers';
import * as app from ${JSON.stringify(appModule)};

function read(object: u32): i32 {
${dispatch(objects, 'ObjectRead.absent', read)}
}

function write(object: u32, isTest: bool): i32 {
${dispatch(
  objects.filter(({ access }) => access === 'write'),
  'WriteResult.commitFailed',
  write,
)}
}

export function serve(): i32 {
  rt.collectGarbage();
  const call = rt.mailbox.call;
  if (call === AppCall.tick) {
    runTimers();
    return 0;
  }
  if (call !== AppCall.read) return write(rt.mailbox.object, call === AppCall.test);
  rt.Answer.instead = 0;
  const length = read(rt.mailbox.object);
  return rt.Answer.instead || length;
}
`;
}

/** One export of "dot3/objects": for the typings, and for the compiler. */
export interface Offer {
  readonly comment: string;
  readonly declaration: string;
  readonly definition: string;
}

function offerFunction(
  comment: string,
  name: string,
  keys: readonly AppKey[],
  result: string,
): Offer {
  const adds = keys.map(({ add }) => add).join('');
  const head = `function ${name}(${parameterList(keys)}): bool`;
  const definition = `${head} { ${adds && `ix.Index.count = 0; ${adds}`} ${result} }`;
  return { comment, declaration: `${head};`, definition };
}

function rowCall(verb: string, { indexNumber }: IndexedTable): string {
  return `host.${verb}Row(${indexNumber}, ix.ARCS, ix.Index.count)`;
}

export function rowFunction(verb: 'add' | 'remove', table: IndexedTable): string {
  return verb + capitalised(table.name.replace(/Table$/, 'Row'));
}

function rowOffers(table: IndexedTable): Offer[] {
  const comments = {
    add: `Adds a row to ${table.name}. False if it has ${table.capacity}, or no row can have this index`,
    remove: `Removes a row of ${table.name}. False if there is none`,
  };
  return (['add', 'remove'] as const).map((verb) =>
    offerFunction(
      comments[verb],
      rowFunction(verb, table),
      keysOf(table),
      `return ${rowCall(verb, table)} !== 0;`,
    ),
  );
}

function notifyOffer({ name, number, hasRow, table }: OwnNotification): Offer {
  const keys = hasRow && !table ? [ROW_KEY] : keysOf(table);
  const result = isIndexed(table)
    ? `const found = ${rowCall('find', table)}; return found !== 0 && host.notify(${number}, found) !== 0;`
    : `return host.notify(${number}, ${hasRow ? 'row' : 0}) !== 0;`;
  return offerFunction(
    `Sends ${name}. Returns whether it was queued`,
    `notify${capitalised(name)}`,
    keys,
    result,
  );
}

/** With a capital, no label is a keyword. An enum would have only 32 bits. */
function labelOffers(object: OwnObject): Offer[] {
  const { name, type, values } = object;
  if (!values) return [];
  const members = Object.entries(values).map(([label, number]) => ({
    declaration: `const ${capitalised(label)}: ${appType(object).name}`,
    value: type === 'bits' ? maskOf([number]) : number,
  }));
  const head = `namespace ${capitalised(name)}`;
  const declared = members.map(({ declaration }) => `${declaration};`);
  const defined = members.map(({ declaration, value }) => `export ${declaration} = ${value};`);
  return [
    {
      comment: `The values of ${name}`,
      declaration: `${head} { ${declared.join(' ')} }`,
      definition: `${head} { ${defined.join(' ')} }`,
    },
  ];
}

export function offersOf(own: OwnObjects | undefined): Offer[] {
  if (!own) return [];
  return [
    ...own.tables.filter(isIndexed).flatMap(rowOffers),
    ...own.notifications.map(notifyOffer),
    ...own.objects.flatMap(labelOffers),
  ];
}

export function objectsSource(own: OwnObjects | undefined): string {
  return [IMPORTS, ...offersOf(own).map(({ definition }) => `export ${definition}`)].join('\n');
}
