/** Which of the catalogue's objects are worth collecting. */
import { entriesOf, switchOf, type Entry } from '../catalogue/index.ts';
import { entryNamed } from '../manager/objects.ts';
import { countersOf, LOSSES } from '../status/judge/losses.ts';
import { proofOf } from '../status/objects.ts';
import { sourceOf, type CounterName } from '../status/reading.ts';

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

/** Some of these are in the legacy module alone. */
const JUDGED = Object.values(LOSSES)
  .flatMap(countersOf)
  .flatMap((counter) => sourceOf(counter).objects);

/** Leaves out constants, indexes, obsolete objects and what cannot be graphed. */
function isValue({ object, modules, oid }: Entry): boolean {
  const { shows, syntax, status, name } = object;
  const fixed = 'constant' in shows || ('port' in shows && shows.port === 'ifIndex');
  const legacy = status !== undefined || switchOf(modules) !== 0;
  const isOnlySource = JUDGED.includes(name) && entryNamed(name).oid === oid;
  const opaque = ['OID', 'IpAddress'].includes(syntax.type) || syntax.convention === 'PhysAddress';
  return !fixed && (!legacy || isOnlySource) && !opaque && !PORT_LABELS.includes(name);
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
  const wayOut = entriesOf({ groups: [entryNamed('dot3NetworkDhcpState').group] }).filter(isValue);
  return [...SYSTEM_SCALARS.map(entryNamed), ...entriesOf({ groups: [own] }), ...wayOut];
}

export function isCounter({ object }: Entry): boolean {
  return object.syntax.type === 'Counter32' || object.syntax.type === 'Counter64';
}

export function everyPortHas({ group, object }: Entry): boolean {
  return [group.table?.needs, object.needs].every(
    (need) => need === undefined || need === 'always',
  );
}

/** Older firmware lacks some of the agent's scalars. One that all have still tells of a wrong enterprise arc. */
export function mayBeAbsent(entry: Entry): boolean {
  const { name } = entry.object;
  if (/^dot3(Agent|Network)/.test(name)) return name !== 'dot3AgentEngine';
  return !everyPortHas(entry) || proofOf(name) !== undefined;
}

const COLLECTED = new Set(monitoredColumns().map(({ object }) => object.name));

/** The one of a counter's objects that is collected. */
export function objectOf(counter: CounterName): string {
  const name = sourceOf(counter).objects.find((candidate) => COLLECTED.has(candidate));
  if (!name) throw new Error(`no object of ${counter} is collected`);
  return name;
}
