/** The result of `dot3 status`. `--json` prints it as it is, so its field names are an interface. */
import { packets, type Observation, type Span } from './history.ts';
import type { AgentFinding } from './judge/agent.ts';
import type { Policy } from './judge/check.ts';
import { diagnose, doubtAboutTotals } from './judge/diagnose.ts';
import type { Finding } from './judge/findings.ts';
import { worst, type State } from './nagios.ts';
import { cacheNotes, doubtNotes, unreadableNote } from './notes.ts';
import { ratedSpan } from './rates.ts';
import {
  COUNTER_NAMES,
  isSwitchedOff,
  isUp,
  measuresErrors,
  sourceOf,
  type CounterName,
  type DeviceReading,
  type Direction,
  type PortReading,
  type WayOut,
} from './reading.ts';
import { countsFrames, shareOf } from './judge/shares.ts';
import { duration, plural } from './words.ts';

export interface CounterReport {
  /** In decimal: a 64-bit counter does not fit a JSON number. */
  readonly total: string;
  readonly perSecond?: number;
  /** Of all frames in its direction, since counting began. */
  readonly share?: number;
}

export interface Traffic {
  readonly frames?: number;
  readonly framesPerSecond?: number;
  readonly bitsPerSecond?: number;
}

type Settings = Omit<PortReading, 'counters' | 'lastChangeTicks' | 'discontinuityTicks'>;

export interface PortReport extends Settings {
  readonly status: State;
  readonly link: 'up' | 'down' | 'off' | 'testing' | 'unknown';
  readonly secondsSinceChange?: number;
  /** How long the rates were measured for. */
  readonly sampleSeconds?: number;
  readonly traffic: { readonly in?: Traffic; readonly out?: Traffic };
  readonly counters: Partial<Record<CounterName, CounterReport>>;
  readonly notMeasured: readonly CounterName[];
  /** Whether the port would count a damaged frame. If not, having no finding says little. */
  readonly measuresErrors: boolean;
  /** Why its totals could not be judged. */
  readonly totalsInDoubt?: string;
  readonly findings: readonly Finding[];
}

/** One instance of the user's own objects. */
export interface ObjectReport {
  readonly name: string;
  /** For a column: its table, and its row as the numbers of its OID and as people read it. */
  readonly table?: string;
  readonly index?: string;
  readonly row?: string;
  /** Scaled. A label, and a 64-bit counter, are text. Left out where the device gave none. */
  readonly value?: number | string | boolean;
  readonly units?: string;
  readonly text: string;
}

export interface Report {
  readonly status: State;
  readonly summary: string;
  /** What limits the verdict. */
  readonly notes: readonly string[];
  readonly target: string;
  readonly device: Pick<DeviceReading, 'name' | 'description' | 'location' | 'uptimeSeconds'>;
  /** Only of a dot3 board that runs its own IP stack. */
  readonly network?: WayOut;
  /** Those of a dot3 board as a whole. */
  readonly findings: readonly AgentFinding[];
  readonly ports: readonly PortReport[];
  /** Only with a configuration that declares some, and a board that was given it. */
  readonly objects?: readonly ObjectReport[];
}

export interface Sample {
  /** For how long no counter has moved. */
  readonly stillSeconds: number;
  /** None ever has, and totals are not judged, so nothing is known of the errors. */
  readonly isBlind: boolean;
}

const USUAL_COUNTERS = COUNTER_NAMES.filter((name) => {
  const { rare, insteadOf } = sourceOf(name);
  return !rare && !insteadOf;
});

function linkOf(port: PortReading): PortReport['link'] {
  if (isUp(port)) return 'up';
  if (isSwitchedOff(port)) return 'off';
  if (port.operStatus === 'testing') return 'testing';
  return (port.operStatus ?? port.media ?? 'unknown') === 'unknown' ? 'unknown' : 'down';
}

function perSecond(rated: Span | undefined, name: CounterName): number | undefined {
  const growth = rated?.counts[name];
  return rated && growth !== undefined ? growth / rated.seconds : undefined;
}

function trafficOf(
  seen: Observation,
  rated: Span | undefined,
  direction: Direction,
): Traffic | undefined {
  const { totals } = seen;
  const counted = countsFrames(seen, totals, direction);
  if (!counted && totals.counts[`${direction}Octets`] === undefined) return undefined;
  const hasPace = rated !== undefined && countsFrames(seen, rated, direction);
  const octets = perSecond(rated, `${direction}Octets`);
  return {
    frames: counted ? packets(totals, direction) : undefined,
    framesPerSecond: hasPace ? packets(rated, direction) / rated.seconds : undefined,
    bitsPerSecond: octets && octets * 8,
  };
}

function exactShare(seen: Observation, name: CounterName): number | undefined {
  const direction = sourceOf(name).trouble?.[1];
  const events = seen.totals.counts[name];
  if (!direction || events === undefined) return undefined;
  const share = shareOf(events, seen, seen.totals, direction);
  return share?.isExact ? share.least : undefined;
}

function countersOf(seen: Observation, rated: Span | undefined): PortReport['counters'] {
  const counters: PortReport['counters'] = {};
  for (const name of COUNTER_NAMES) {
    const total = seen.port.counters[name]?.count;
    if (total === undefined) continue;
    counters[name] = {
      total: String(total),
      perSecond: perSecond(rated, name),
      share: exactShare(seen, name),
    };
  }
  return counters;
}

function portReport(seen: Observation, policy: Policy): PortReport {
  // eslint-disable-next-line @typescript-eslint/no-unused-vars -- the ticks are left out
  const { counters, lastChangeTicks, discontinuityTicks, ...settings } = seen.port;
  const findings = diagnose(seen, policy);
  const rated = ratedSpan(seen);
  return {
    ...settings,
    status: worst(findings.map(({ severity }) => severity)),
    link: linkOf(seen.port),
    secondsSinceChange: seen.secondsSinceChange,
    sampleSeconds: rated?.seconds,
    traffic: { in: trafficOf(seen, rated, 'in'), out: trafficOf(seen, rated, 'out') },
    counters: countersOf(seen, rated),
    notMeasured: USUAL_COUNTERS.filter((name) => !counters[name]),
    measuresErrors: measuresErrors(seen.port),
    totalsInDoubt: doubtAboutTotals(seen, policy),
    findings,
  };
}

const MOST_PORTS_IN_SUMMARY = 4;

function faultsOf(ports: readonly PortReport[]): string[] {
  const troubled = ['critical', 'warning'].flatMap((state) =>
    ports.filter(({ status }) => status === state),
  );
  const parts = troubled
    .slice(0, MOST_PORTS_IN_SUMMARY)
    .map(({ label, findings }) => `${label}: ${findings.map(({ title }) => title).join(', ')}`);
  const more = troubled.length - parts.length;
  return [...parts, ...(more > 0 ? [`and ${plural(more, 'more port')}`] : [])];
}

/** Between the refreshes of a cache the last rate stands, and stillness is no news. */
function hasTraffic({ traffic }: PortReport): boolean {
  return Boolean(traffic.in?.bitsPerSecond || traffic.out?.bitsPerSecond);
}

function notesOn(
  device: DeviceReading,
  ports: readonly PortReport[],
  { stillSeconds }: Sample,
): string[] {
  const unknown = ports.filter(({ link }) => link === 'unknown').length;
  return [
    stillSeconds > 0 &&
      !ports.some(hasTraffic) &&
      `no counter moved in ${duration(stillSeconds)}: the ports are idle, or the agent caches its counters and needs a longer --sample`,
    unknown > 0 && `the link of ${plural(unknown, 'port')} is not known`,
    ...doubtNotes(ports),
    unreadableNote(device),
  ].filter((note) => note !== false);
}

export function linksOf(ports: readonly PortReport[]): string {
  const up = ports.filter(({ link }) => link === 'up').length;
  return `${up} of ${plural(ports.length, 'port')} up`;
}

function namesOf(ports: readonly PortReport[]): string {
  if (ports.length > MOST_PORTS_IN_SUMMARY) return plural(ports.length, 'port');
  return ports.map(({ label }) => label).join(' and ');
}

/** No port is called sound on what was not measured. */
function soundnessOf(ports: readonly PortReport[], policy: Policy, { isBlind }: Sample): string {
  const up = ports.filter(({ link }) => link === 'up');
  const working = up.filter(({ virtual }) => !virtual || policy.expectLink);
  if (working.length === 0 && up.length > 0) return 'errors not judged';
  const gaps = Object.entries({
    'errors not measured': working.filter((port) => !port.measuresErrors),
    'totals not judged': working.filter((port) => port.measuresErrors && port.totalsInDoubt),
  }).filter(([, which]) => which.length > 0);
  const verdict = isBlind ? 'errors not judged' : 'no fault found';
  if (gaps.length === 0) return verdict;
  const parts = gaps.map(([gap, which]) =>
    which.length === working.length ? gap : `${gap} on ${namesOf(which)}`,
  );
  const hasOthers = gaps.flatMap(([, which]) => which).length < working.length;
  return [...parts, ...(hasOthers ? [`${verdict} on the others`] : [])].join(', ');
}

export function buildReport(
  target: string,
  device: DeviceReading,
  findings: readonly AgentFinding[],
  observations: readonly Observation[],
  policy: Policy,
  sample: Sample,
): Report {
  const { name, description, location, uptimeSeconds } = device;
  const ports = observations.map((seen) => portReport(seen, policy));
  const faults = [...findings.map(({ title }) => title), ...faultsOf(ports)];
  const notes = [...notesOn(device, ports, sample), ...cacheNotes(observations)];
  const noFault = `${linksOf(ports)}, ${soundnessOf(ports, policy, sample)}`;
  const states = [
    ...findings.map(({ severity }) => severity),
    ...ports.map(({ status }) => status),
  ];
  return {
    status: worst([...states, sample.isBlind ? 'unknown' : 'ok']),
    summary: faults.length > 0 ? faults.join('; ') : noFault,
    notes,
    target,
    device: { name, description, location, uptimeSeconds },
    network: device.network,
    findings,
    ports,
  };
}
