/** Turns readings into growth over time, across counter wraps, cleared counters and restarts. */
import type { CounterValue } from '../manager/value.ts';
import {
  COUNTER_NAMES,
  COUNTER32_WRAP,
  frameCounters,
  isBelowZero,
  isOurs,
  isUp,
  OCTETS,
  secondsBetween,
  TICKS_PER_SECOND,
  type AgentValues,
  type CounterName,
  type Counters,
  type DeviceReading,
  type Direction,
  type PortReading,
} from './reading.ts';
import { MINUTE } from './words.ts';

/** How much the counters grew over a stretch of time. */
export interface Span {
  readonly seconds: number;
  readonly counts: Partial<Record<CounterName, number>>;
}

/** From one reading to the next. */
export interface Step extends Span {
  readonly changed: boolean;
  /** The same time, divided by the glances that were taken at the octets meanwhile. */
  readonly parts?: readonly Step[];
}

export interface Totals extends Span {
  /** These are left out of the counts. */
  readonly belowZero: readonly CounterName[];
}

export interface Observation {
  readonly port: PortReading;
  /** Since the device started, or since the port's counters were last cleared. */
  readonly totals: Totals;
  /** Those of the last few minutes, oldest first. */
  readonly steps: readonly Step[];
  /** Over all readings of the last few minutes. */
  readonly recent?: Span;
  readonly secondsSinceChange?: number;
}

/** The agent's scalars as they were so many seconds ago. */
interface Earlier {
  readonly seconds: number;
  readonly values: AgentValues;
}

export interface AgentObservation {
  readonly values: AgentValues;
  /** Since the agent started. */
  readonly seconds: number;
  /** The oldest reading of the last few minutes. */
  readonly earlier?: Earlier;
}

const RECENT_SECONDS = 5 * MINUTE;

/** The shortest frame with its preamble and gap. */
const SHORTEST_FRAME_OCTETS = 84;
/** Agents cache their counters, and a reading takes time. */
const SLACK_SECONDS = 30;

/** The most that a counter can grow at line rate. */
export function mostGrowth(name: CounterName, port: PortReading, seconds: number): number {
  const octets = (((port.megabits ?? Infinity) * 1e6) / 8) * (seconds + SLACK_SECONDS);
  return name.endsWith('Octets') ? octets : octets / SHORTEST_FRAME_OCTETS;
}

/** Undefined if the counter was cleared: it fell, and no wrap explains that. */
function growth(before: CounterValue, after: CounterValue, most: number): number | undefined {
  if (after.count >= before.count) return Number(after.count - before.count);
  const wrapped = Number(BigInt.asUintN(after.bits, after.count - before.count));
  return wrapped <= Math.min(most, COUNTER32_WRAP / 2) ? wrapped : undefined;
}

/** It went below zero, or further below, which is neither growth nor a clearing. */
function sinks(name: CounterName, before: CounterValue, after: CounterValue): boolean {
  return isBelowZero(name, after) && (!isBelowZero(name, before) || after.count < before.count);
}

/** By the device's clock where it has one. Undefined if it restarted. */
function elapsed(before: DeviceReading, after: DeviceReading): number | undefined {
  const ours = after.takenAtSeconds - before.takenAtSeconds;
  if (before.uptimeTicks === undefined || after.uptimeTicks === undefined) return ours;
  const theirs = secondsBetween(before.uptimeTicks, after.uptimeTicks);
  if (after.uptimeTicks >= before.uptimeTicks) return theirs || ours;
  return theirs <= ours + SLACK_SECONDS ? theirs : undefined;
}

/** Without MAU-MIB, ifLastChange shows that the link was lost at least once. */
function lossesSeen(before: PortReading, after: PortReading): number {
  // Some agents work the stamp out anew for each request, with an error of a few ticks.
  const moved = Math.abs((after.lastChangeTicks ?? NaN) - (before.lastChangeTicks ?? NaN));
  const changed = moved > TICKS_PER_SECOND;
  if (isUp(before)) return +(changed || !isUp(after));
  return +(changed && !isUp(after));
}

/** The octets are the surest sign of a refresh. A port that has none goes by whatever it counts. */
function hasChanged(before: Counters, after: Counters): boolean {
  const hasOctets = OCTETS.some((name) => after[name]?.count);
  return (hasOctets ? OCTETS : COUNTER_NAMES).some((name) => {
    const [from, to] = [before[name], after[name]];
    return from && to && from.bits === to.bits && from.count !== to.count;
  });
}

function step(before: PortReading, after: PortReading, seconds: number): Step | undefined {
  if (before.discontinuityTicks !== after.discontinuityTicks) return undefined;
  const counts: Span['counts'] = { linkLosses: lossesSeen(before, after) };
  for (const name of COUNTER_NAMES) {
    const [from, to] = [before.counters[name], after.counters[name]];
    if (!from || !to || from.bits !== to.bits) continue;
    if (sinks(name, from, to) && !isOurs(after)) continue;
    counts[name] = growth(from, to, mostGrowth(name, after, seconds));
    if (counts[name] === undefined) return undefined;
  }
  return { seconds, counts, changed: hasChanged(before.counters, after.counters) };
}

/** A moment of a sample, with the ports' counters by ifIndex. */
interface Moment {
  readonly device: DeviceReading;
  readonly counters: ReadonlyMap<number, Counters>;
}

function momentOf(device: DeviceReading): Moment {
  return { device, counters: new Map(device.ports.map((port) => [port.ifIndex, port.counters])) };
}

/** Undefined unless the port can be followed from each moment to the next. */
function partsOf(port: PortReading, moments: readonly Moment[]): Step[] | undefined {
  const parts = moments.slice(1).map((after, at) => {
    const before = moments[at]!;
    const [from, to] = [before, after].map(({ counters }) => counters.get(port.ifIndex));
    const seconds = elapsed(before.device, after.device);
    if (!from || !to || !seconds) return undefined;
    return step({ ...port, counters: from }, { ...port, counters: to }, seconds);
  });
  return parts.every((part) => part !== undefined) ? parts : undefined;
}

export function join(spans: readonly Span[]): Span | undefined {
  if (spans.length === 0) return undefined;
  const counts: Span['counts'] = {};
  for (const name of COUNTER_NAMES) {
    const known = spans.flatMap((span) => span.counts[name] ?? []);
    if (known.length > 0) counts[name] = known.reduce((total, part) => total + part);
  }
  return { seconds: secondsIn(spans), counts };
}

/** The time since a TimeStamp, where 0 means before the agent started. */
function secondsSince(ticks: number | undefined, device: DeviceReading): number | undefined {
  if (ticks === undefined || device.uptimeTicks === undefined) return undefined;
  if (ticks === 0) return device.uptimeSeconds;
  // sysUpTime is read first, so a stamp can be a little ahead of it.
  const ahead = (ticks - device.uptimeTicks) / TICKS_PER_SECOND;
  return ahead > 0 && ahead < SLACK_SECONDS ? 0 : secondsBetween(ticks, device.uptimeTicks);
}

function totalsOf(port: PortReading, device: DeviceReading): Totals {
  const seconds = secondsSince(port.discontinuityTicks ?? 0, device) ?? Infinity;
  const counts: Span['counts'] = {};
  const belowZero: CounterName[] = [];
  for (const name of COUNTER_NAMES) {
    const counter = port.counters[name];
    if (!counter) continue;
    if (isBelowZero(name, counter) && !isOurs(port)) belowZero.push(name);
    else counts[name] = Number(counter.count);
  }
  return { seconds, counts, belowZero };
}

/** Many agents refresh their counters only every few seconds, or every half minute. */
function seemsCached(observations: readonly Observation[]): boolean {
  const working = observations.filter(({ port }) => isUp(port) && !isOurs(port));
  const isStill = ({ steps }: Observation): boolean =>
    steps.length > 0 && sum(steps.at(-1), COUNTER_NAMES) === 0;
  return (
    working.some(({ totals }) => sum(totals, COUNTER_NAMES) > 0) && observations.every(isStill)
  );
}

export class History {
  /** For how long no counter has moved, though there are ports that carry traffic. */
  stillSeconds = 0;
  /** Some span has shown counters that move. */
  sawMovement = false;
  private last: DeviceReading | undefined;
  private steps = new Map<number, Step[]>();

  /** `glances` were taken since the last reading. */
  observe(device: DeviceReading, glances: readonly DeviceReading[] = []): Observation[] {
    const moments =
      this.last && glances.length > 0 && [this.last, ...glances, device].map(momentOf);
    const seconds = this.last && elapsed(this.last, device);
    const earlier = new Map(this.last?.ports.map((port) => [port.ifIndex, port]));
    const steps = new Map<number, Step[]>();
    const observations = device.ports.map((port): Observation => {
      const before = earlier.get(port.ifIndex);
      const latest = before && seconds ? step(before, port, seconds) : undefined;
      const parts = moments ? partsOf(port, moments) : undefined;
      const known = latest ? [...(this.steps.get(port.ifIndex) ?? []), { ...latest, parts }] : [];
      const kept = stillRecent(known);
      steps.set(port.ifIndex, kept);
      return {
        port,
        totals: totalsOf(port, device),
        steps: known,
        recent: join(kept),
        secondsSinceChange: secondsSince(port.lastChangeTicks, device),
      };
    });
    const stoodStill = seemsCached(observations);
    this.stillSeconds = stoodStill ? this.stillSeconds + (seconds ?? 0) : 0;
    this.sawMovement ||= !stoodStill && observations.some(({ recent }) => recent !== undefined);
    this.last = device;
    this.steps = steps;
    return observations;
  }
}

export class AgentHistory {
  private last: DeviceReading | undefined;
  private steps: Earlier[] = [];

  observe(device: DeviceReading): AgentObservation {
    const { last } = this;
    if (last) {
      // Unlike a port's, these counters may outlast a restart of the core.
      const seconds = elapsed(last, device) ?? device.takenAtSeconds - last.takenAtSeconds;
      this.steps = stillRecent([...this.steps, { seconds, values: last.agent }]);
    }
    this.last = device;
    const [oldest] = this.steps;
    const earlier = oldest && { ...oldest, seconds: secondsIn(this.steps) };
    return { values: device.agent, seconds: device.uptimeSeconds ?? Infinity, earlier };
  }
}

export function secondsIn(spans: readonly Pick<Span, 'seconds'>[]): number {
  return spans.reduce((total, span) => total + span.seconds, 0);
}

/** The newest steps that fit the recent past, and always the last. */
function stillRecent<Timed extends Pick<Span, 'seconds'>>(steps: readonly Timed[]): Timed[] {
  let seconds = 0;
  const tooOld = steps.findLastIndex((span) => (seconds += span.seconds) > RECENT_SECONDS);
  return steps.slice(Math.min(tooOld + 1, steps.length - 1));
}

export function sum(span: Span | undefined, names: readonly CounterName[]): number {
  return names.reduce((total, name) => total + (span?.counts[name] ?? 0), 0);
}

export function packets(span: Span, direction: Direction): number {
  return sum(span, [...frameCounters(direction), `${direction}NonUnicast`]);
}
