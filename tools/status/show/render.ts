/** A report as text. Its first line is the one that Nagios shows. */
import { withoutBars } from '../nagios.ts';
import { linksOf, type Report } from '../report.ts';
import { duration } from '../words.ts';
import { agentCard, card } from './card.ts';
import type { Trends } from './graphs.ts';
import { objectLines } from './objects.ts';
import { portTable } from './port-table.ts';
import { fill, paint, type Style } from './style.ts';

export interface Layout {
  /** A card for every port, however many there are. */
  readonly cards?: boolean;
  readonly trends?: Trends;
}

const MOST_PORTS_AS_CARDS = 8;

export function verdict(
  { status, summary }: Pick<Report, 'status' | 'summary'>,
  style: Style,
): string {
  return `${style.colours.bold(paint(style, status, status.toUpperCase()))}: ${summary}`;
}

export function renderText(report: Report, style: Style, { cards, trends }: Layout = {}): string {
  const { ports, device, notes } = report;
  const asTable = !cards && ports.length > MOST_PORTS_AS_CARDS;
  const identity = [
    device.name && style.colours.bold(device.name),
    report.target,
    device.location,
    device.uptimeSeconds !== undefined && `up ${duration(device.uptimeSeconds)}`,
    asTable && report.status !== 'ok' && linksOf(ports),
  ];
  const carded = asTable ? ports.filter(({ findings }) => findings.length > 0) : ports;
  const lines = [
    verdict(report, style),
    identity.filter(Boolean).join('  '),
    ...(device.description ? [style.colours.dim(device.description)] : []),
    ...notes.flatMap((note) => fill(`Note: ${note}.`.split(' '), style.columns)),
    ...(report.findings.length > 0 || report.network ? ['', ...agentCard(report, style)] : []),
    ...(asTable ? ['', ...portTable(ports, style, trends)] : []),
    ...carded.flatMap((port) => ['', ...card(port, style, trends?.of(port.ifIndex))]),
    ...objectLines(report.objects ?? [], style),
  ];
  return withoutBars(lines.join('\n'));
}
