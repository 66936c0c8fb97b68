/** A report as text. Its first line is the one that Nagios shows. */
import { card } from './card.ts';
import { withoutBars } from './nagios.ts';
import type { CounterName } from './reading.ts';
import type { Report } from './report.ts';
import { paint, type Style } from './style.ts';
import { duration } from './words.ts';

const GRAPHED: readonly CounterName[] = ['inOctets', 'outOctets', 'inErrors', 'outErrors'];

export function verdict(
  { status, summary }: Pick<Report, 'status' | 'summary'>,
  style: Style,
): string {
  return `${style.colours.bold(paint(style, status, status.toUpperCase()))}: ${summary}`;
}

export function renderCards(report: Report, style: Style): string {
  const { name, description, location, uptimeSeconds } = report.device;
  const identity = [
    name && style.colours.bold(name),
    report.target,
    location,
    uptimeSeconds !== undefined && `up ${duration(uptimeSeconds)}`,
  ];
  const lines = [
    verdict(report, style),
    identity.filter(Boolean).join('  '),
    ...(description ? [style.colours.dim(description)] : []),
    ...report.ports.flatMap((port) => ['', ...card(port, style)]),
  ];
  return withoutBars(lines.join('\n'));
}

/** One line, with Nagios performance data. */
export function renderBrief(report: Report, style: Style): string {
  const data = report.ports.flatMap(({ ifIndex, counters }) =>
    GRAPHED.flatMap((name) => {
      const counter = counters[name];
      return counter ? [`port${ifIndex}_${name}=${counter.total}c`] : [];
    }),
  );
  return [verdict(report, style), ...(data.length > 0 ? [data.join(' ')] : [])].join(' | ');
}
