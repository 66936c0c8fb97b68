export type Row = readonly string[];

/** Padded as Prettier would. */
export function table([heading = [], ...body]: readonly Row[]): string {
  const widths = heading.map((_, at) =>
    Math.max(...[heading, ...body].map((row) => row[at]?.length ?? 0)),
  );
  const rule = widths.map((width) => '-'.repeat(width));
  return [heading, rule, ...body]
    .map((row) => `| ${row.map((cell, at) => cell.padEnd(widths[at] ?? 0)).join(' | ')} |`)
    .join('\n');
}
