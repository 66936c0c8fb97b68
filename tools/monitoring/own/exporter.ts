/** The user's own objects in snmp_exporter's module. */
import { parentOf } from '../../catalogue/oid.ts';
import type { IndexPart } from '../../objects/indexes.ts';
import type { OwnObject, OwnObjects } from '../../objects/model.ts';
import { collected, helpOf, isCounter, labelColumn } from '../../objects/monitored.ts';
import { decimalsOf, type TypeName } from '../../objects/schema.ts';
import { isOctets, lengthsOf, syntaxOf } from '../../objects/syntax.ts';

const TYPES: Partial<Record<TypeName, string>> = {
  string: 'DisplayString',
  bytes: 'OctetString',
  ipaddress: 'InetAddressIPv4',
  oid: 'OctetString',
  bits: 'Bits',
  float: 'Float',
};

function indexOf(part: IndexPart): object {
  const [least, most] = lengthsOf(part);
  const length = least === most ? { fixed_size: most } : { implied: !part.isCounted };
  return { labelname: part.name, type: TYPES[part.type] ?? 'gauge', ...(isOctets(part) && length) };
}

/** Only newer exporters have `scale`. All can take a number from a value's text. */
function scaled(decimals: number): object {
  return {
    type: 'DisplayString',
    regex_extracts: { '': [{ regex: '^(.*)$', value: `\${1}e-${decimals}` }] },
  };
}

function metricOf(object: OwnObject, own: OwnObjects | undefined): object {
  const { name, oid, table, type } = object;
  const { enumeration, bits } = syntaxOf(object);
  const labels = Object.entries(bits ?? enumeration ?? {});
  const label = labelColumn(own, table);
  const lookup = label &&
    label !== object && {
      labels: table?.parts.map((part) => part.name),
      labelname: label.name,
      oid: label.oid,
      type: TYPES.string,
    };
  const decimals = decimalsOf(object.scale);
  return {
    name,
    oid,
    type: TYPES[type] ?? (isCounter(object) ? 'counter' : 'gauge'),
    help: helpOf(object),
    ...(table && { indexes: table.parts.map(indexOf) }),
    ...(lookup && { lookups: [lookup] }),
    ...(labels.length > 0 && {
      enum_values: new Map(labels.map(([text, number]) => [number, text])),
    }),
    ...(decimals > 0 && scaled(decimals)),
  };
}

export function ownExporterModule(own: OwnObjects | undefined): {
  walk: string[];
  get: string[];
  metrics: object[];
} {
  const objects = collected(own);
  return {
    walk: [...new Set(objects.flatMap(({ table, oid }) => (table ? parentOf(oid) : [])))],
    get: objects.flatMap(({ table, oid }) => (table ? [] : `${oid}.0`)),
    metrics: objects.map((object) => metricOf(object, own)),
  };
}
