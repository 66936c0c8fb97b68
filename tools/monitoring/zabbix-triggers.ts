/** The Zabbix template's triggers. */
import { entryNamed } from '../manager/objects.ts';
import { Threshold } from '../status/thresholds.ts';
import { MINUTE } from '../status/words.ts';
import { DAMAGED_FRAMES, numberOf, RECEIVED_FRAMES } from './selection.ts';

export const TEMPLATE = 'dot3 by SNMP';

export interface Trigger {
  readonly name: string;
  readonly priority: 'WARNING' | 'AVERAGE' | 'HIGH';
  readonly expression: string;
}

const WINDOW_SECONDS = 10 * MINUTE;

export function keyOf(name: string): string {
  return `dot3.${name}${entryNamed(name).group.table ? '[{#SNMPINDEX}]' : ''}`;
}

const item = (name: string): string => `/${TEMPLATE}/${keyOf(name)}`;
const is = (name: string, label: string): string => `last(${item(name)})=${numberOf(name, label)}`;
const events = (name: string): string => `sum(${item(name)},${WINDOW_SECONDS})`;

/** How much these counters, which are stored as rates, grew in the window. */
function grew(...names: readonly string[]): string {
  const rates = names.map((name) => `avg(${item(name)},${WINDOW_SECONDS})`);
  return `(${rates.join('+')})*${WINDOW_SECONDS}`;
}

function trigger(name: string, priority: Trigger['priority'], ...conditions: string[]): Trigger {
  return { name, priority, expression: conditions.join(' and ') };
}

export const BOARD_TRIGGERS = [
  trigger('No answer to SNMP', 'HIGH', `nodata(${item('sysUpTime')},5m)=1`),
  trigger("The agent's core restarted", 'WARNING', `${events('dot3AgentCoreRestarts')}>0`),
];

export const PORT_TRIGGERS = [
  trigger('the chip does not answer', 'HIGH', is('ifOperStatus', 'notPresent')),
  trigger(
    'link down',
    'AVERAGE',
    is('ifMauMediaAvailable', 'notAvailable'),
    is('ifAdminStatus', 'up'),
    is('ifMauStatus', 'operational'),
    // A port that never had a link has never changed.
    `last(${item('ifLastChange')})>0`,
  ),
  trigger('remote fault', 'AVERAGE', is('ifMauMediaAvailable', 'remoteFault')),
  trigger(
    'jabber',
    'HIGH',
    `${is('ifMauJabberState', 'jabbering')} or ${events('ifMauJabberingStateEnters')}>0`,
  ),
  trigger(
    'flapping link',
    'WARNING',
    `${events('ifMauMediaAvailableStateExits')}>=${Threshold.recentLinkLosses}`,
  ),
  trigger(
    'duplex mismatch (late collisions)',
    'WARNING',
    is('dot3StatsDuplexStatus', 'halfDuplex'),
    `${grew('dot3StatsLateCollisions')}>=${Threshold.lateCollisions}`,
  ),
  trigger(
    'damaged frames (bad cable, or a partner in half duplex)',
    'WARNING',
    `${grew(...DAMAGED_FRAMES)}>=${Threshold.damagedFrames}`,
    `${grew(...DAMAGED_FRAMES)}>${Threshold.damagedShare}*${grew(...RECEIVED_FRAMES)}`,
  ),
];
