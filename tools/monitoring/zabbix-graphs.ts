/** The Zabbix template's graphs of each port. */
import { charts } from './charts.ts';
import { keyOf, PORT, TEMPLATE } from './zabbix-names.ts';

// prettier-ignore
const COLOURS = [
  '1A7C11', '2774A4', 'F63100', 'A54F10', 'FC6EA3', '6C59DC', 'AC8C14', '611F27', '00A0A0', '777777',
];

export function graphPrototypes(uuidOf: (name: string) => string): object[] {
  return charts().map(({ title, lines }) => ({
    uuid: uuidOf(`graph/${title}`),
    name: `${PORT}: ${title}`,
    ymin_type_1: 'FIXED',
    graph_items: lines.map(({ object }, position) => ({
      sortorder: String(position),
      color: COLOURS[position % COLOURS.length],
      item: { host: TEMPLATE, key: keyOf(object) },
    })),
  }));
}
