/** The names that the parts of the Zabbix template know each other by. */
import { entryNamed } from '../manager/objects.ts';
import { DEFAULT_WINDOW } from './conditions.ts';

export const TEMPLATE = 'dot3 by SNMP';
export const PORT = 'Port {#SNMPINDEX} ({#IFNAME})';

/** Rare events, kept as a count for each poll and not as a rate. */
export const EVENTS = /StateExits$|StateEnters$|^dot3(Agent|Port)/;
/** The value of a state that a port does not have. */
export const ABSENT = 0;

export const INTERVAL = '{$DOT3.INTERVAL}';
export const WINDOW = '{$DOT3.WINDOW}';
export const SILENCE = '{$DOT3.SILENCE}';

export const MACROS = [
  { macro: INTERVAL, value: '1m', description: 'The time between polls.' },
  {
    macro: SILENCE,
    value: '5m',
    description: 'How long a board may be silent. At least 30s.',
  },
  {
    macro: WINDOW,
    value: DEFAULT_WINDOW,
    description: 'The time over which errors are judged. At least 30s.',
  },
];

export function keyOf(name: string): string {
  return `dot3.${name}${entryNamed(name).group.table ? '[{#SNMPINDEX}]' : ''}`;
}
