/** Which of the catalogue's objects are worth collecting. */
import { entriesOf, switchOf, type Entry } from '../catalogue/index.ts';
import { entryNamed } from '../manager/objects.ts';

/** Each attribute once: the IEEE's tree and the legacy modules show the same state again. */
const TABLES = [
  'ifTable',
  'ifXTable',
  'dot3StatsTable',
  'dot3CollTable',
  'dot3PauseTable',
  'ifMauTable',
  'ifMauAutoNegTable',
  'dot3PortTable',
];

const SYSTEM_SCALARS = ['sysDescr', 'sysName', 'sysLocation', 'sysUpTime', 'snmpEngineBoots'];

/** These name a port; they are labels, not values. */
export const PORT_LABELS = ['ifName', 'ifDescr', 'ifAlias'];

/** Leaves out constants, indexes, obsolete objects and what cannot be graphed. */
function isValue({ object, modules }: Entry): boolean {
  const { shows, syntax, status, name } = object;
  const fixed = 'constant' in shows || ('port' in shows && shows.port === 'ifIndex');
  const legacy = status !== undefined || switchOf(modules) !== 0;
  const opaque = syntax.type === 'OID' || syntax.convention === 'PhysAddress';
  return !fixed && !legacy && !opaque && !PORT_LABELS.includes(name);
}

export function counterOf({ object }: Entry): string | undefined {
  return 'counter' in object.shows ? object.shows.counter : undefined;
}

/** Columns, with only the 64-bit one of a counter that these tables show twice. */
export function monitoredColumns(): Entry[] {
  const columns = entriesOf().filter(
    (entry) => TABLES.includes(entry.group.table?.name ?? '') && isValue(entry),
  );
  const isWide = ({ object }: Entry): boolean => object.syntax.type === 'Counter64';
  const wide = columns.filter(isWide).map(counterOf);
  return columns.filter((entry) => isWide(entry) || !wide.includes(counterOf(entry) ?? ''));
}

export function monitoredScalars(): Entry[] {
  const own = entryNamed('dot3AgentEngine').group;
  return [...SYSTEM_SCALARS.map(entryNamed), ...entriesOf({ groups: [own] })];
}

export function isCounter({ object }: Entry): boolean {
  return object.syntax.type === 'Counter32' || object.syntax.type === 'Counter64';
}

/** The number of one of an object's enumerated values. */
export function numberOf(name: string, label: string): number {
  const number = entryNamed(name).object.syntax.enumeration?.[label];
  if (number === undefined) throw new Error(`${name} has no value ${label}`);
  return number;
}

export const RECEIVED_FRAMES = ['ifHCInUcastPkts', 'ifHCInMulticastPkts', 'ifHCInBroadcastPkts'];
export const CUT_FRAMES = ['dot3StatsFCSErrors', 'dot3StatsAlignmentErrors'];
export const DAMAGED_FRAMES = [...CUT_FRAMES, 'dot3StatsSymbolErrors'];
