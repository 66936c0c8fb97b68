/** What limits a verdict, in words. */
import { nameOfInstance } from '../manager/objects.ts';
import { sum, type Observation } from './history.ts';
import { ratedSpan } from './rates.ts';
import { OCTETS, type DeviceReading } from './reading.ts';
import { plural } from './words.ts';

const MOST_NAMES = 4;

function firstFew(names: readonly string[]): string {
  const more = names.length - MOST_NAMES;
  return names.slice(0, MOST_NAMES).join(', ') + (more > 0 ? ` and ${more} more` : '');
}

export function unreadableNote({ unreadable = [], enterprise }: DeviceReading): string | false {
  if (unreadable.length === 0) return false;
  const names = firstFew(unreadable.map((oid) => nameOfInstance(oid, enterprise)));
  return `skipped ${plural(unreadable.length, 'value')} that the device sent malformed or with an unknown type: ${names}`;
}

/** One for each reason, with the ports that it holds for. */
export function doubtNotes(ports: readonly { label: string; totalsInDoubt?: string }[]): string[] {
  const reasons = new Set(ports.flatMap(({ totalsInDoubt }) => totalsInDoubt ?? []));
  return [...reasons].map((reason) => {
    const doubted = ports.filter(({ totalsInDoubt }) => totalsInDoubt === reason);
    return `the totals of ${firstFew(doubted.map(({ label }) => label))} were not judged: ${reason}`;
  });
}

export function cacheNotes(observations: readonly Observation[]): string[] {
  const moved = observations.filter(({ steps }) => sum(steps.at(-1), OCTETS) > 0);
  if (moved.length === 0 || moved.some(ratedSpan)) return [];
  return [
    'no rates yet: the counters were not seen to change twice, and the agent may cache them; use --watch or a longer --sample',
  ];
}
