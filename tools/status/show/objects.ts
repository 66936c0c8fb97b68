/** The user's own objects as text: the scalars, and then a block for each row. */
import type { ObjectReport } from '../report.ts';
import type { Style } from './style.ts';

export function objectLines(objects: readonly ObjectReport[], { colours }: Style): string[] {
  const width = Math.max(...objects.map(({ name }) => name.length));
  return objects.flatMap(({ name, table, index, row, text }, at) => {
    const before = objects[at - 1];
    const startsBlock = !before || before.table !== table || before.index !== index;
    const heading = ['', colours.bold(table ? `${table} ${row}` : 'Own objects')];
    return [...(startsBlock ? heading : []), `  ${name.padEnd(width)}  ${text}`];
  });
}
