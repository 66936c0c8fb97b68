/** Decides whether counters have grown too much, and says so in words. */
import { shareOf, sum, type Observation, type Span } from './history.ts';
import type { CounterName } from './reading.ts';
import { Threshold } from './thresholds.ts';
import { count, duration, percent, plural } from './words.ts';

export interface Limit {
  /** The counters that add up, each with the noun for one of its events. */
  readonly nouns: Partial<Record<CounterName, string>>;
  readonly direction: 'in' | 'out';
  readonly least: number;
  readonly share: number;
}

export interface Excess {
  /** The counters grew while we watched. */
  readonly growing: boolean;
  /** They still grow, and a large share of the frames is lost. */
  readonly severe: boolean;
  readonly evidence: readonly string[];
}

export function inTheLast(span: Span): string {
  return `in the last ${duration(span.seconds)}`;
}

export function sinceStart({ totals }: Observation): string {
  return Number.isFinite(totals.seconds) ? `in ${duration(totals.seconds)} of counting` : 'in all';
}

function namesOf(limit: Limit): CounterName[] {
  return Object.keys(limit.nouns) as CounterName[];
}

function describe(span: Span, when: string, limit: Limit): string {
  const seen = namesOf(limit).filter((name) => span.counts[name]);
  if (seen.length === 0) return `none ${when}`;
  const events = seen.map((name) => plural(span.counts[name]!, limit.nouns[name]!)).join(', ');
  const share = shareOf(sum(span, seen), span, limit.direction);
  const frames = limit.direction === 'in' ? 'received' : 'sent';
  return `${events} ${when}${share ? `: ${percent(share)} of the frames ${frames}` : ''}`;
}

/** The share of frames hit, if it is over the limit. */
function shareOver(span: Span | undefined, limit: Limit, ifUnknown: number): number | undefined {
  const events = sum(span, namesOf(limit));
  if (!span || events < limit.least) return undefined;
  const share = shareOf(events, span, limit.direction) ?? ifUnknown;
  return share >= limit.share ? share : undefined;
}

/**
 * A short sample of a quiet port holds too few frames to judge, and totals hide a new fault on an
 * old link. So either can convict; only growth in the sample shows that the fault is still there.
 */
export function excess(seen: Observation, limit: Limit, judgeTotals: boolean): Excess | undefined {
  const { recent, totals } = seen;
  // With no frame count to go by, errors that grow count, and old ones do not.
  const recentShare = shareOver(recent, limit, limit.share);
  const share = recentShare ?? (judgeTotals ? shareOver(totals, limit, 0) : undefined);
  if (share === undefined) return undefined;

  const growing = sum(recent, namesOf(limit)) > 0;
  const evidence = [describe(totals, sinceStart(seen), limit)];
  if (recent) evidence.push(describe(recent, inTheLast(recent), limit));
  return { growing, severe: growing && share >= Threshold.criticalShare, evidence };
}

/** Such as "the link was lost 4 times in 2 min of counting", for each span that saw any. */
export function occurrences(seen: Observation, name: CounterName, what: string): string[] {
  const line = (span: Span | undefined, when: string): string[] => {
    const times = sum(span, [name]);
    return times > 0 ? [`${what} ${times === 1 ? 'once' : `${count(times)} times`} ${when}`] : [];
  };
  const { totals, recent } = seen;
  return [...line(totals, sinceStart(seen)), ...(recent ? line(recent, inTheLast(recent)) : [])];
}
