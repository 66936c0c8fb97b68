/** How many frames a port carried, as far as its counters prove it, and the errors' share of them. */
import { mostGrowth, packets, sum, type Observation, type Span } from '../history.ts';
import { Threshold } from './thresholds.ts';
import { COUNTER32_WRAP, isOurs, type Direction } from '../reading.ts';

export interface Range {
  readonly least: number;
  readonly most: number;
  /** The frames were counted, so both are the same. */
  readonly isExact: boolean;
}

/** In octets. Some devices leave the FCS out of the shortest, and the longest has a VLAN tag. */
const Frame = { shortest: 60, longest: 1522, longestJumbo: 10_240 } as const;

/** A port that lost so many would not work, so one of its two counters is wrong. */
const NEARLY_EVERY_FRAME = 0.9;

function octetsIn(span: Span, direction: Direction): number {
  return sum(span, [`${direction}Octets`]);
}

/** Not even jumbo frames, good and bad together, could hold so many octets. */
function hasTooFewFrames({ port }: Observation, span: Span, direction: Direction): boolean {
  const lost = sum(span, [`${direction}Errors`, `${direction}Discards`]);
  const room = (packets(span, direction) + lost) * Frame.longestJumbo;
  return !isOurs(port) && octetsIn(span, direction) > room;
}

/** Some agents count octets, and leave the frames, or only the unicast ones, at 0. */
export function countsFrames(seen: Observation, span: Span, direction: Direction): boolean {
  const { totals } = seen;
  const unicast = totals.counts[`${direction}Unicast`];
  if (unicast === undefined || span.counts[`${direction}Unicast`] === undefined) return false;
  if (unicast === 0 && hasTooFewFrames(seen, totals, direction)) return false;
  if (hasTooFewFrames(seen, span, direction)) return false;
  return packets(totals, direction) > 0 || octetsIn(totals, direction) === 0;
}

/** No unicast frame ever is believed only beside 64-bit octets, and some traffic either way. */
function mayBeUnfilled({ port, totals }: Observation, direction: Direction): boolean {
  if (isOurs(port) || totals.counts[`${direction}Unicast`] !== 0) return false;
  const isZero = (way: Direction): boolean => packets(totals, way) + octetsIn(totals, way) === 0;
  const octetsMayWrap = port.counters[`${direction}Octets`]?.bits !== 64 && !isZero(direction);
  return octetsMayWrap || (isZero('in') && isZero('out'));
}

/** By its octets if they are all there, and otherwise by the speed of its line. */
function mostFrames({ port, totals }: Observation, span: Span, direction: Direction): number {
  const name = `${direction}Octets` as const;
  const octets = octetsIn(span, direction);
  const mayWrap = span === totals && port.counters[name]?.bits !== 64;
  const isWhole = !mayWrap || mostGrowth(name, port, span.seconds) < COUNTER32_WRAP;
  const isFilled = octets > 0 && octets >= packets(span, direction);
  if (isWhole && isFilled) return octets / Frame.shortest;
  return mostGrowth(`${direction}Unicast`, port, span.seconds);
}

/**
 * A wrap leaves a counter anywhere in its range. So it rarely leaves the frames so low that 32-bit
 * octets can agree with them: under 2% of the range. That risk is not taken for a handful of errors.
 */
function seemsUnwrapped(events: number, seen: Observation, direction: Direction): boolean {
  const { port, totals, recent } = seen;
  if (port.counters[`${direction}Octets`]?.bits !== 32) return false;
  const frameOctets = octetsIn(totals, direction) / packets(totals, direction);
  const agrees = frameOctets >= Frame.shortest && frameOctets <= Frame.longest;
  const pace = recent ? packets(recent, direction) / recent.seconds : 0;
  const isQuiet = pace * totals.seconds < COUNTER32_WRAP;
  const isFrequent = totals.seconds / events <= Threshold.secondsBetweenUnprovenErrors;
  const rivalsFrames = events >= packets(totals, direction) * NEARLY_EVERY_FRAME;
  return agrees && isQuiet && isFrequent && !rivalsFrames;
}

function mayHaveWrapped(events: number, seen: Observation, direction: Direction): boolean {
  const { port, totals } = seen;
  if (port.counters[`${direction}Unicast`]?.bits === 64) return false;
  const afterOneWrap = packets(totals, direction) + COUNTER32_WRAP;
  const hasRoom = mostFrames(seen, totals, direction) >= afterOneWrap;
  return hasRoom && !seemsUnwrapped(events, seen, direction);
}

function framesIn(
  events: number,
  seen: Observation,
  span: Span,
  direction: Direction,
): Range | undefined {
  const counted = packets(span, direction);
  const isCounted = countsFrames(seen, span, direction) && !mayBeUnfilled(seen, direction);
  const isInDoubt = span === seen.totals && mayHaveWrapped(events, seen, direction);
  if (isCounted && !isInDoubt) return { least: counted, most: counted, isExact: true };
  // A dot3 port without frame counters has a PHY alone, whose frames the board never sees.
  if (!isCounted && isOurs(seen.port)) return undefined;
  const least = Math.max(counted, isCounted ? 0 : octetsIn(span, direction) / Frame.longest);
  return { least, most: Math.max(least, mostFrames(seen, span, direction)), isExact: false };
}

/** `events` as a share of all frames, good and bad. Undefined where nothing tells their number. */
export function shareOf(
  events: number,
  seen: Observation,
  span: Span,
  direction: Direction,
): Range | undefined {
  const frames = framesIn(events, seen, span, direction);
  if (!frames) return undefined;
  const bad = Math.max(events, sum(span, [`${direction}Errors`]));
  // RFC 2863 counts a bad frame as a packet on its way out, but not on its way in.
  const among = (good: number): number => (direction === 'in' ? good + bad : Math.max(good, bad));
  const share = (good: number): number => (events === 0 ? 0 : events / among(good));
  return { ...frames, least: share(frames.most), most: share(frames.least) };
}
