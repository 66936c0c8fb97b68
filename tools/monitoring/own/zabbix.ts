/** The user's own objects in the Zabbix template: items, and a discovery rule for each table. */
import { BITS_AS_NUMBER, step } from '../zabbix-steps.ts';
import { INTERVAL, TEMPLATE } from '../zabbix-names.ts';
import { TICKS_PER_SECOND } from '../../status/reading.ts';
import type { OwnObject, OwnObjects, OwnTable } from '../../objects/model.ts';
import { boundsOf, syntaxOf } from '../../objects/syntax.ts';
import {
  collected,
  helpOf,
  isCounter,
  isNumber,
  labelColumn,
  readable,
} from '../../objects/monitored.ts';

type UuidOf = (name: string) => string;

const ROW = '{#SNMPINDEX}';
const LABEL = '{#LABEL}';
const LINE_COLOUR = '1A7C11';

function keyOf({ name, table }: OwnObject): string {
  return `dot3.own.${name}${table ? `[${ROW}]` : ''}`;
}

/** Zabbix would take braces for a macro, whose value may be a secret. */
function inert(text: string): string {
  return text.replaceAll('{', '(').replaceAll('}', ')');
}

function valueOf(object: OwnObject): object {
  const { name, type, scale } = object;
  if (type === 'bits') return { trends: '0', preprocessing: [step('JAVASCRIPT', BITS_AS_NUMBER)] };
  if (!isNumber(object)) {
    // As hexadecimal, bytes outgrow the 255 characters of the shorter type.
    const preprocessing = [step('DISCARD_UNCHANGED_HEARTBEAT', '1d')];
    return { trends: '0', value_type: type === 'bytes' ? 'TEXT' : 'CHAR', preprocessing };
  }
  if (type === 'timeticks') {
    return { units: 'uptime', preprocessing: [step('MULTIPLIER', String(1 / TICKS_PER_SECOND))] };
  }
  const units = `${inert(object.units ?? '')}${isCounter(object) ? '/s' : ''}`;
  const preprocessing = [
    ...(isCounter(object) ? [step('CHANGE_PER_SECOND')] : []),
    ...(scale ? [step('MULTIPLIER', scale.toFixed(-Math.round(Math.log10(scale))))] : []),
  ];
  // Zabbix's whole numbers have no sign.
  const isWhole = preprocessing.length === 0 && type !== 'float' && boundsOf(object)[0] >= 0;
  return {
    ...(!isWhole && { value_type: 'FLOAT' }),
    ...(units && { units: `!${units}` }),
    ...(preprocessing.length > 0 && { preprocessing }),
    ...(syntaxOf(object).enumeration && { valuemap: { name: `own ${name}` } }),
  };
}

function titleOf({ name, table }: OwnObject, own: OwnObjects | undefined): string {
  if (!table) return name;
  return `${name} ${ROW}${labelColumn(own, table) ? ` (${LABEL})` : ''}`;
}

function itemOf(object: OwnObject, own: OwnObjects | undefined, uuidOf: UuidOf): object {
  return {
    uuid: uuidOf(`own/${object.name}`),
    name: titleOf(object, own),
    type: 'SNMP_AGENT',
    snmp_oid: `${object.oid}.${object.table ? ROW : 0}`,
    key: keyOf(object),
    delay: INTERVAL,
    history: '7d',
    description: inert(helpOf(object)),
    ...valueOf(object),
    tags: [{ tag: 'component', value: object.table?.name ?? 'own' }],
  };
}

function graphsOf(
  objects: readonly OwnObject[],
  own: OwnObjects | undefined,
  uuidOf: UuidOf,
): object[] {
  const amounts = objects.filter((object) => isNumber(object) && !syntaxOf(object).enumeration);
  return amounts.map((object) => ({
    uuid: uuidOf(`own/graph/${object.name}`),
    name: titleOf(object, own),
    graph_items: [{ color: LINE_COLOUR, item: { host: TEMPLATE, key: keyOf(object) } }],
  }));
}

function discoveryOf(table: OwnTable, own: OwnObjects | undefined, uuidOf: UuidOf): object[] {
  const columns = collected(own).filter((object) => object.table === table);
  const walked = labelColumn(own, table) ?? readable(own).find((object) => object.table === table);
  if (!walked || columns.length === 0) return [];
  const rule = {
    uuid: uuidOf(`own/discovery/${table.name}`),
    name: table.name,
    type: 'SNMP_AGENT',
    snmp_oid: `discovery[${LABEL},${walked.oid}]`,
    key: `dot3.own.${table.name}`,
    delay: '10m',
    item_prototypes: columns.map((column) => itemOf(column, own, uuidOf)),
    graph_prototypes: graphsOf(columns, own, uuidOf),
  };
  return [rule];
}

function valueMapOf(object: OwnObject, uuidOf: UuidOf): object[] {
  const labels = Object.entries(syntaxOf(object).enumeration ?? {});
  const mappings = labels.map(([label, number]) => ({ value: String(number), newvalue: label }));
  return labels.length > 0
    ? [{ uuid: uuidOf(`own/map/${object.name}`), name: `own ${object.name}`, mappings }]
    : [];
}

export function ownZabbixParts(
  own: OwnObjects | undefined,
  uuidOf: UuidOf,
): Record<'items' | 'rules' | 'graphs' | 'valueMaps', object[]> {
  const scalars = collected(own).filter(({ table }) => !table);
  return {
    items: scalars.map((scalar) => itemOf(scalar, own, uuidOf)),
    rules: own?.tables.flatMap((table) => discoveryOf(table, own, uuidOf)) ?? [],
    graphs: graphsOf(scalars, own, uuidOf),
    valueMaps: collected(own).flatMap((object) => valueMapOf(object, uuidOf)),
  };
}
