/** A report as one line for Nagios, with performance data. */
import { withoutBars } from '../nagios.ts';
import type { CounterName } from '../reading.ts';
import type { PortReport, Report } from '../report.ts';
import { verdict } from './render.ts';
import type { Style } from './style.ts';

/** Some Nagios transports cut a plug-in's output at 4,096 bytes. The rest is for the newline and the remark. */
const MOST_BYTES = 4000;
const GRAPHED: readonly CounterName[] = ['inOctets', 'outOctets', 'inErrors', 'outErrors'];

interface Datum {
  readonly text: string;
  /** The lowest stay when not all fit. */
  readonly rank: number;
}

/** Ports with a finding first, then those that are up; of each kind, errors before octets. */
function dataOf({ ifIndex, counters, findings, link }: PortReport): Datum[] {
  const kind = [findings.length > 0, link === 'up', true].indexOf(true);
  return GRAPHED.flatMap((name) => {
    const counter = counters[name];
    if (!counter) return [];
    const rank = 2 * kind + Number(name.endsWith('Octets'));
    return [{ text: `port${ifIndex}_${name}=${counter.total}c`, rank }];
  });
}

function fitting(data: readonly Datum[], room: number): Datum[] {
  let bytes = 0;
  const byRank = data.toSorted((left, right) => left.rank - right.rank);
  const kept = new Set(byRank.filter(({ text }) => (bytes += text.length + 1) <= room));
  return data.filter((datum) => kept.has(datum));
}

export function renderBrief(report: Report, style: Style): string {
  const words = withoutBars([verdict(report, style), ...report.notes].join('; '));
  const all = report.ports.flatMap(dataOf);
  const data = fitting(all, MOST_BYTES - Buffer.byteLength(words));
  const missing = all.length - data.length;
  const remark = missing > 0 ? ` (no room for ${missing} of ${all.length} counters)` : '';
  return words + remark + (data.length > 0 ? ` | ${data.map(({ text }) => text).join(' ')}` : '');
}
