/**
 * Chooses the time over which a port's rates are taken. An agent that caches its counters gives a
 * whole cache's worth at once, so only the time between two changes that were seen is a measure.
 */
import { join, secondsIn, sum, type Observation, type Span, type Step } from './history.ts';
import { isOurs, isUp, OCTETS, type PortReading } from './reading.ts';
import { MINUTE } from './words.ts';

/** Counters that stand still for longer are idle. */
const LONGEST_CACHE_SECONDS = MINUTE;
/** A refresh is seen up to one step late, which over this many steps is an error of a tenth. */
const EVENING_STEPS = 10;
const NEARLY_ALL = 0.9;
const BITS_PER_MEGABIT = 1e6;

function outrunsLine(span: Span, { megabits = Infinity }: PortReading): boolean {
  const octets = Math.max(sum(span, ['inOctets']), sum(span, ['outOctets']));
  return (octets * 8) / span.seconds > megabits * BITS_PER_MEGABIT;
}

/** Up to the last of these steps, in which the counters changed. */
function sinceEarlierChange(steps: readonly Step[], port: PortReading): Span | undefined {
  const latest = steps.at(-1);
  const lately = steps.slice(-EVENING_STEPS - 1, -1);
  const neverStill = lately.length > 0 && lately.every(({ changed }) => changed);
  if (neverStill) return latest;

  const changes = steps.slice(0, -1).flatMap(({ changed }, at) => (changed ? [at] : []));
  const from = changes.find((at) => at >= steps.length - 1 - EVENING_STEPS) ?? changes.at(-1);
  const span = from === undefined ? undefined : join(steps.slice(from + 1));
  return span && !outrunsLine(span, port) ? span : undefined;
}

/** Of a sample with glances. They saw only the octets, so the other rates need the whole sample. */
function withinSample(sample: Step, parts: readonly Step[], port: PortReading): Span | undefined {
  if (parts.every(({ changed }) => changed)) return sample;
  const first = parts.findIndex(({ changed }) => changed);
  const last = parts.findLastIndex(({ changed }) => changed);
  const between = join(parts.slice(first + 1, last + 1));
  if (!between || outrunsLine(between, port)) return undefined;
  const { inOctets, outOctets } = between.counts;
  const covers = (part: number, whole: number): boolean => part >= whole * NEARLY_ALL;
  const isNearlyWhole =
    covers(between.seconds, sample.seconds) && covers(sum(between, OCTETS), sum(sample, OCTETS));
  return isNearlyWhole ? sample : { seconds: between.seconds, counts: { inOctets, outOctets } };
}

/** Undefined while there is no rate. */
export function ratedSpan({ port, steps }: Observation): Span | undefined {
  const latest = steps.at(-1);
  if (isOurs(port)) return latest;
  if (latest?.changed && latest.parts) return withinSample(latest, latest.parts, port);
  const last = steps.findLastIndex(({ changed }) => changed);
  const moving = steps.slice(0, last + 1);
  const still = steps.slice(last + 1);
  if (still.length === 0) return sinceEarlierChange(moving, port);
  if (!isUp(port)) return still.at(-1);
  if (secondsIn(still) > LONGEST_CACHE_SECONDS) return join(still);

  // The rate stands until the next refresh is overdue.
  const previous = moving.slice(0, -1).findLastIndex(({ changed }) => changed);
  const stepsApart = previous < 0 ? 0 : last - previous;
  const seemsCached = moving.slice(-EVENING_STEPS).some(({ changed }) => !changed);
  const awaitsRefresh = seemsCached && still.length <= stepsApart;
  return awaitsRefresh ? sinceEarlierChange(moving, port) : undefined;
}
