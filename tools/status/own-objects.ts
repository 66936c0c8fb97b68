/** The user's own objects in `dot3 status`. */
import { arcsOf, compareOids } from '../catalogue/oid.ts';
import { Truth } from '../catalogue/values.ts';
import { escapeControls } from '../input/problems.ts';
import { deviceText } from '../manager/device-text.ts';
import type { Reader } from '../manager/reader.ts';
import type { Value } from '../manager/value.ts';
import { identityOf } from '../objects/identity.ts';
import { decodeIndex } from '../objects/indexes.ts';
import type { OwnObject, OwnObjects, OwnTable } from '../objects/model.ts';
import { readable } from '../objects/monitored.ts';
import { decimalsOf } from '../objects/schema.ts';
import type { Typed } from '../objects/syntax.ts';
import { labelOf } from '../objects/values.ts';
import { hexPairs } from './read/port.ts';
import { TICKS_PER_SECOND, type DeviceReading } from './reading.ts';
import type { ObjectReport, Report } from './report.ts';

type Shown = Pick<ObjectReport, 'value' | 'text'>;

/** A float holds about this many. */
const FLOAT_DIGITS = 7;

function plain(value: string | number | boolean | undefined): Shown | undefined {
  return value === undefined ? undefined : { value, text: `${value}` };
}

function shownNumber(object: Typed, number: number): Shown | undefined {
  if (object.type === 'boolean') return plain(number === Truth.yes);
  if (object.values) return plain(labelOf(object, number));
  if (object.type === 'timeticks')
    return { value: number / TICKS_PER_SECOND, text: `${number / TICKS_PER_SECOND} s` };
  const decimals = decimalsOf(object.scale);
  const value = number / 10 ** decimals;
  return { value, text: value.toFixed(decimals) };
}

/** Undefined if the device sent another type than is declared. */
function shown(object: OwnObject, value: Value): Shown | undefined {
  const [number, bytes, float] = [value.number(), value.bytes(), value.float()];
  switch (object.type) {
    case 'string':
      return plain(value.text());
    case 'bytes':
      return plain(bytes && hexPairs(bytes));
    case 'bits':
      return plain(
        value
          .bits()
          ?.map((bit) => labelOf(object, bit))
          .join(' '),
      );
    case 'oid':
      return plain(value.oid());
    case 'ipaddress':
      return plain(value.address());
    case 'float':
      return plain(float && Number(float.toPrecision(FLOAT_DIGITS)));
    case 'counter64':
      return plain(value.counter()?.count.toString());
    default:
      return number === undefined ? undefined : shownNumber(object, number);
  }
}

/** An index as people read it: a string as its text. */
function rowText({ parts }: OwnTable, index: string): string {
  const words = decodeIndex(parts, arcsOf(index))?.map((part, at) => {
    const typed = parts[at] as Typed;
    if (typeof part === 'number') return labelOf(typed, part);
    if (typed.type === 'string') return deviceText(part);
    return typed.type === 'ipaddress' ? part.join('.') : hexPairs(part);
  });
  return words?.join(' ') ?? index;
}

function reportOf(object: OwnObject, value: Value | undefined, index = ''): ObjectReport {
  const { name, table } = object;
  const found = value && shown(object, value);
  const units = object.units && escapeControls(object.units);
  return {
    name,
    ...(table && { table: table.name, index, row: rowText(table, index) }),
    value: found?.value,
    units,
    text: found ? [found.text, units].filter(Boolean).join(' ') : 'no value',
  };
}

/** Scalars, and then each table row by row. */
async function readOwnObjects(reader: Reader, own: OwnObjects): Promise<ObjectReport[]> {
  const objects = readable(own).filter(({ type }) => type !== 'lock');
  const scalars = objects.filter(({ table }) => !table);
  const values = await reader.get(scalars.map(({ oid }) => `${oid}.0`));
  const reports = scalars.map((scalar, at) => reportOf(scalar, values[at]));
  for (const table of own.tables) {
    const columns = objects.filter((object) => object.table === table);
    const walked = await reader.walk(columns.map(({ oid }) => oid));
    const indexes = [...new Set(walked.flatMap((rows) => [...rows.keys()]))].sort(compareOids);
    for (const index of indexes) {
      reports.push(...columns.map((column, at) => reportOf(column, walked[at]?.get(index), index)));
    }
  }
  return reports;
}

function doubtOf({ enterprise, agent }: DeviceReading, own: OwnObjects): string | undefined {
  const identity = agent.dot3AgentObjectsIdentity;
  if (identity === identityOf(own)) return undefined;
  if (!enterprise) return "this is no dot3 board, or these credentials cannot see dot3's objects";
  if (identity === undefined) return 'the firmware is too old to say which objects it serves';
  return 'the board was not configured with them; if it should be, push or provision this configuration';
}

/** Other products serve other things at the same OIDs, so the device must say that these are its own. */
export async function withOwnObjects(
  report: Report,
  device: DeviceReading,
  reader: Reader,
  own: OwnObjects,
): Promise<Report> {
  const doubt = doubtOf(device, own);
  if (!doubt) return { ...report, objects: await readOwnObjects(reader, own) };
  return { ...report, notes: [...report.notes, `your own objects are not shown: ${doubt}`] };
}
