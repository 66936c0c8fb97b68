/** Colour and line breaking for a terminal. */
import picocolors from 'picocolors';
import type { State } from '../nagios.ts';

export type Colours = ReturnType<typeof picocolors.createColors>;

export interface Style {
  readonly colours: Colours;
  readonly columns: number;
}

const MOST_COLUMNS = 100;
const LEAST_COLUMNS = 60;

/** picocolors would also colour a pipe wherever CI is set, which spoils a plug-in's output. */
export function terminalStyle(): Style {
  const { NO_COLOR, FORCE_COLOR = '0', TERM } = process.env;
  const wanted = FORCE_COLOR !== '0' || (process.stdout.isTTY === true && TERM !== 'dumb');
  const columns = Math.min(process.stdout.columns || MOST_COLUMNS, MOST_COLUMNS);
  return {
    colours: picocolors.createColors(wanted && !NO_COLOR),
    columns: Math.max(columns, LEAST_COLUMNS),
  };
}

export function paint({ colours }: Style, state: State, text: string): string {
  const { green, yellow, red, magenta } = colours;
  return { ok: green, warning: yellow, critical: red, unknown: magenta }[state](text);
}

/** Fills lines with pieces, and breaks only between them. */
export function fill(pieces: readonly string[], columns: number): string[] {
  const lines: string[] = [];
  for (const piece of pieces) {
    const longer = `${lines.at(-1)} ${piece}`;
    if (lines.length > 0 && longer.length <= columns) lines[lines.length - 1] = longer;
    else lines.push(piece);
  }
  return lines;
}

/** The first line gets the label, and the others are indented as far. */
export function hang(label: string, width: number, lines: readonly string[]): string[] {
  return lines.map((line, position) => (position === 0 ? label : ' '.repeat(width)) + line);
}

/** Aligns cells: the first column to the left, the others to the right. */
export function table(rows: readonly (readonly string[])[]): string[] {
  const width = (column: number): number =>
    Math.max(...rows.map((row) => row[column]?.length ?? 0));
  return rows.map((row) =>
    row
      .map((cell, column) => (column === 0 ? cell.padEnd(width(0)) : cell.padStart(width(column))))
      .join('  ')
      .trimEnd(),
  );
}
