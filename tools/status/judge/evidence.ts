/** Decides whether counters have grown too much, and says so in words. */
import { sum, type Observation, type Span } from '../history.ts';
import { isOurs, isUp, type CounterName } from '../reading.ts';
import { shareOf } from './shares.ts';
import { duration, percent, plural, times } from '../words.ts';
import type { Policy } from './check.ts';
import { countersOf, type Loss } from './losses.ts';
import { Threshold } from './thresholds.ts';

export interface Excess {
  /** The counters grew while we watched. */
  readonly growing: boolean;
  /** They still grow, and a large share of the frames is lost. */
  readonly critical: boolean;
  readonly evidence: readonly string[];
}

function inTheLast(span: Span): string {
  return `in the last ${duration(span.seconds)}`;
}

function sinceStart({ totals }: Observation): string {
  return Number.isFinite(totals.seconds) ? `in ${duration(totals.seconds)} of counting` : 'in all';
}

function eventsIn(span: Span | undefined, loss: Loss): number {
  const explained = sum(span, loss.less ?? []);
  const all = sum(span, countersOf(loss));
  return all > Threshold.sumOverParts * explained ? all - explained : 0;
}

function describe(seen: Observation, span: Span, when: string, loss: Loss): string {
  const events = eventsIn(span, loss);
  if (events === 0) return `none ${when}`;
  const parts = countersOf(loss)
    .filter((name) => span.counts[name])
    .map((name) => plural(loss.less ? events : span.counts[name]!, loss.nouns[name]!));
  const counted = `${parts.join(', ')} ${when}`;
  const share = shareOf(events, seen, span, loss.direction);
  if (!share || (!share.isExact && share.least < loss.share)) return counted;
  const frames = loss.direction === 'in' ? 'received' : 'sent';
  const bound = share.isExact ? '' : 'at least ';
  return `${counted}: ${bound}${percent(share.least)} of the frames ${frames}`;
}

/** The link was up all the while that we watched. */
export function heldSteady({ port, recent, secondsSinceChange = Infinity }: Observation): boolean {
  if (!recent || !isUp(port)) return false;
  return sum(recent, ['linkLosses']) === 0 && secondsSinceChange >= recent.seconds;
}

/** The share of frames hit while we watched, if it is over the limit. */
function recentShare(seen: Observation, loss: Loss): number | undefined {
  const { recent, port } = seen;
  const events = eventsIn(recent, loss);
  if (!recent || events === 0 || (loss.routine && !heldSteady(seen))) return undefined;
  const share = shareOf(events, seen, recent, loss.direction);
  const hasExcuse = !share?.isExact || !heldSteady(seen) || (loss.routine && !isOurs(port));
  if (events < loss.least && hasExcuse) return undefined;
  if (share && share.most < loss.share) return undefined;
  // With no frame count to go by, errors that grow count.
  return Math.max(share?.least ?? 0, loss.share);
}

/** The same since counting began. Old errors count only if they are surely over the limit. */
function totalShare(seen: Observation, loss: Loss, { fearsWorst }: Policy): number | undefined {
  const { totals } = seen;
  const events = eventsIn(totals, loss);
  const isHistory = Number.isFinite(totals.seconds) && isRare(events, totals);
  if (loss.routine || events < loss.least || isHistory) return undefined;
  const range = shareOf(events, seen, totals, loss.direction);
  const share = (fearsWorst ? range?.most : range?.least) ?? 0;
  return share >= loss.share ? share : undefined;
}

export function isRare(events: number, span: Pick<Span, 'seconds'>): boolean {
  return span.seconds / events > Threshold.secondsBetweenEvents;
}

/**
 * A short sample of a quiet port holds too few frames to judge, and totals hide a new fault on an
 * old link. So either can convict; only growth in the sample shows that the fault is still there.
 */
export function excess(seen: Observation, loss: Loss, policy: Policy): Excess | undefined {
  const { recent, totals } = seen;
  const inTotals = policy.judgeTotals ? totalShare(seen, loss, policy) : undefined;
  const inSample = recentShare(seen, loss);
  if ((inSample ?? inTotals) === undefined) return undefined;

  const events = eventsIn(recent, loss);
  // A frame or two in a short sample say little of the share.
  const share = events >= loss.least ? (inSample ?? inTotals) : inTotals;
  const critical = events > 0 && !loss.mild && (share ?? 0) >= Threshold.criticalShare;
  const evidence = [
    ...(eventsIn(totals, loss) > 0 ? [describe(seen, totals, sinceStart(seen), loss)] : []),
    ...(recent ? [describe(seen, recent, inTheLast(recent), loss)] : []),
  ];
  return { growing: events > 0, critical, evidence };
}

/** Such as "the link was lost 4 times in 2 min of counting", for each span that saw any. */
export function occurrences(seen: Observation, name: CounterName, what: string): string[] {
  const line = (span: Span | undefined, when: string): string[] => {
    const events = sum(span, [name]);
    return events > 0 ? [`${what} ${times(events)} ${when}`] : [];
  };
  const { totals, recent } = seen;
  return [...line(totals, sinceStart(seen)), ...(recent ? line(recent, inTheLast(recent)) : [])];
}
