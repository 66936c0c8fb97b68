/** Many ports, a line for each. */
import type { PortReport } from '../report.ts';
import { bitRate, compact, duration, shortened, speed } from '../words.ts';
import { isUnused, mark, modeLabel } from './card.ts';
import { bothWays, errorGraph, errorsOf, graph, type Trend, type Trends } from './graphs.ts';
import { paint, type Style } from './style.ts';

interface TableColumn {
  readonly heading: string;
  readonly isNumber?: boolean;
  /** On a narrow terminal the columns with the highest go first. */
  readonly expendable?: number;
  text(port: PortReport): string | undefined;
  /** Stands for the text, and is as wide. */
  draw?(port: PortReport): string | undefined;
}

const GAP = '  ';
const MARK_COLUMNS = 2;
const GRAPH_COLUMNS = 10;
const LONGEST_NAME = 28;
const LEAST_REMARK_COLUMNS = 12;

function modeOf({ link, megabits, duplex }: PortReport): string | undefined {
  if (link !== 'up' || !megabits) return link === 'up' ? duplex : undefined;
  return duplex ? modeLabel({ megabits, duplex }) : speed(megabits);
}

function neighbourOf({ neighbours = [] }: PortReport): string | undefined {
  const [first] = neighbours;
  const more = neighbours.length > 1 ? ` +${neighbours.length - 1}` : '';
  return first && shortened(`${first.name} ${first.portLabel}`, LONGEST_NAME - more.length) + more;
}

function whenKnown(
  value: number | undefined,
  words: (known: number) => string,
): string | undefined {
  return value === undefined ? undefined : words(value);
}

function rateColumn(heading: string, direction: 'in' | 'out'): TableColumn {
  const text = (port: PortReport): string | undefined =>
    isUnused(port) ? undefined : whenKnown(port.traffic[direction]?.bitsPerSecond, bitRate);
  return { heading, isNumber: true, expendable: 1, text };
}

function graphColumns(trends: Trends, style: Style): TableColumn[] {
  const column = (heading: string, draw: (trend: Trend) => string): TableColumn => ({
    heading,
    text: () => ' '.repeat(GRAPH_COLUMNS),
    draw: (port) => {
      const trend = trends.of(port.ifIndex);
      return trend && !isUnused(port) ? draw(trend) : undefined;
    },
  });
  return [
    column('Traffic', (trend) => graph(bothWays(trend), GRAPH_COLUMNS)),
    column('New errors', (trend) => errorGraph(trend, GRAPH_COLUMNS, style)),
  ];
}

const COLUMNS: readonly TableColumn[] = [
  { heading: 'Port', text: ({ label }) => shortened(label.replace(/^port /, ''), LONGEST_NAME) },
  { heading: 'Link', text: ({ link }) => link },
  { heading: 'Mode', text: modeOf },
  {
    heading: 'For',
    isNumber: true,
    expendable: 2,
    text: ({ secondsSinceChange }) => whenKnown(secondsSinceChange, duration),
  },
  rateColumn('In', 'in'),
  rateColumn('Out', 'out'),
  {
    heading: 'Errors',
    isNumber: true,
    text: (port) => whenKnown(errorsOf(port, 'total'), compact),
  },
  { heading: 'Neighbour', text: neighbourOf },
];

interface Sized extends TableColumn {
  readonly width: number;
}

function widthOf(columns: readonly Sized[]): number {
  return columns.reduce((sum, { width }) => sum + width + GAP.length, MARK_COLUMNS);
}

/** The columns that hold something, less those that the terminal has no room for. */
function fitted(all: readonly TableColumn[], ports: readonly PortReport[], room: number): Sized[] {
  let columns = all.flatMap((column): Sized[] => {
    const longest = Math.max(...ports.map((port) => column.text(port)?.length ?? 0));
    return longest > 0 ? [{ ...column, width: Math.max(longest, column.heading.length) }] : [];
  });
  for (const rank of [2, 1]) {
    if (widthOf(columns) > room) columns = columns.filter(({ expendable }) => expendable !== rank);
  }
  return columns;
}

function aligned({ width, isNumber }: Sized, text = ''): string {
  return isNumber ? text.padStart(width) : text.padEnd(width);
}

function remark(port: PortReport, columns: number, style: Style): string {
  const titles = port.findings.map(({ title }) => title).join(', ');
  if (titles) return paint(style, port.status, shortened(titles, columns));
  return port.alias ? style.colours.dim(shortened(port.alias, columns)) : '';
}

export function portTable(ports: readonly PortReport[], style: Style, trends?: Trends): string[] {
  const all = [...COLUMNS, ...(trends ? graphColumns(trends, style) : [])];
  const columns = fitted(all, ports, style.columns - LEAST_REMARK_COLUMNS);
  const room = Math.max(style.columns - widthOf(columns), LEAST_REMARK_COLUMNS);
  const headings = columns.map((column) => aligned(column, column.heading));
  const lines = ports.map((port) => {
    const cells = columns.map(
      (column) => column.draw?.(port) ?? aligned(column, column.text(port)),
    );
    return `${mark(port, style)} ${[...cells, remark(port, room, style)].join(GAP)}`.trimEnd();
  });
  return [' '.repeat(MARK_COLUMNS) + style.colours.cyan(headings.join(GAP).trimEnd()), ...lines];
}
