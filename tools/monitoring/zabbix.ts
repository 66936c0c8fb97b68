/** A Zabbix template, in the export format of 6.0, which later versions import too. */
import { createHash } from 'node:crypto';
import type { Entry } from '../catalogue/index.ts';
import { resolveOid } from '../catalogue/oid.ts';
import { entryNamed } from '../manager/objects.ts';
import { TICKS_PER_SECOND } from '../status/reading.ts';
import { isCounter, monitoredColumns, monitoredScalars } from './selection.ts';
import { BOARD_TRIGGERS, keyOf, PORT_TRIGGERS, TEMPLATE, type Trigger } from './zabbix-triggers.ts';

/** Zabbix's own group for such templates, and the identity under which it ships. */
const GROUP = { uuid: '36bff6c29af64692839d077febfc7079', name: 'Templates/Network devices' };
const PORT = 'Port {#SNMPINDEX} ({#IFNAME})';

/** Rare events, kept as a count for each poll and not as a rate. */
const EVENTS = /StateExits$|StateEnters$|^dot3(Agent|Port)/;

/** The same in every release, so that an import updates. Zabbix takes only the shape of version 4. */
function uuidOf(name: string): string {
  const hex = createHash('sha256').update(`${TEMPLATE}/${name}`).digest('hex');
  return `${hex.slice(0, 12)}4${hex.slice(13, 16)}8${hex.slice(17, 32)}`;
}

function step(type: string, parameter = ''): object {
  return { type, parameters: [parameter] };
}

function valueOf(entry: Entry): object {
  const { name, syntax, units } = entry.object;
  if (syntax.enumeration) return { valuemap: { name } };
  if (syntax.type === 'OCTET STRING') {
    const preprocessing = [step('DISCARD_UNCHANGED_HEARTBEAT', '1d')];
    return { trends: '0', value_type: 'CHAR', preprocessing };
  }
  if (syntax.type === 'TimeTicks') {
    return { units: 'uptime', preprocessing: [step('MULTIPLIER', String(1 / TICKS_PER_SECOND))] };
  }
  if (!isCounter(entry)) return units ? { units: `!${units}` } : {};
  if (EVENTS.test(name)) return { preprocessing: [step('SIMPLE_CHANGE')] };
  const rate = step('CHANGE_PER_SECOND');
  return name.endsWith('Octets')
    ? { value_type: 'FLOAT', units: 'bps', preprocessing: [rate, step('MULTIPLIER', '8')] }
    : { value_type: 'FLOAT', units: '!/s', preprocessing: [rate] };
}

function itemOf(entry: Entry, enterprise: string): object {
  const { name, description } = entry.object;
  const { table } = entry.group;
  let instance = '0';
  // dot3 has one MAU for each port.
  if (table) instance = table.rows === 'mau' ? '{#SNMPINDEX}.1' : '{#SNMPINDEX}';
  return {
    uuid: uuidOf(name),
    name: table ? `${PORT}: ${name}` : name,
    type: 'SNMP_AGENT',
    snmp_oid: `${resolveOid(entry.oid, enterprise)}.${instance}`,
    key: keyOf(name),
    delay: '1m',
    history: '7d',
    description,
    ...valueOf(entry),
    tags: [
      table ? { tag: 'interface', value: '{#IFNAME}' } : { tag: 'component', value: 'system' },
    ],
  };
}

function triggerOf({ name, expression, priority }: Trigger, prefix = ''): object {
  return { uuid: uuidOf(`trigger/${name}`), expression, name: prefix + name, priority };
}

/** An item for a row that some ports lack would show as unsupported on those. */
function everyPortHas({ group, object }: Entry): boolean {
  const always = [group.table?.needs, object.needs].every(
    (need) => need === undefined || need === 'always',
  );
  return always && group.table?.rows !== 'collisions' && !object.syntax.bits;
}

function valueMapOf({ object: { name, syntax } }: Entry): object[] {
  const mappings = Object.entries(syntax.enumeration ?? {}).map(([label, number]) => ({
    value: String(number),
    newvalue: label,
  }));
  return mappings.length > 0 ? [{ uuid: uuidOf(`map/${name}`), name, mappings }] : [];
}

export function zabbixTemplate(enterprise: string): object {
  const scalars = monitoredScalars();
  const columns = monitoredColumns().filter(everyPortHas);
  const macros = `{#IFNAME},${entryNamed('ifName').oid},{#IFTYPE},${entryNamed('ifType').oid}`;
  const ethernet = entryNamed('ifType').object.syntax.enumeration?.ethernetCsmacd;
  const discovery = {
    uuid: uuidOf('discovery'),
    name: 'Ethernet ports',
    type: 'SNMP_AGENT',
    snmp_oid: `discovery[${macros}]`,
    key: 'dot3.ports',
    delay: '1h',
    filter: { conditions: [{ macro: '{#IFTYPE}', value: `^${ethernet}$`, formulaid: 'A' }] },
    item_prototypes: columns.map((entry) => itemOf(entry, enterprise)),
    trigger_prototypes: PORT_TRIGGERS.map((trigger) => triggerOf(trigger, `${PORT}: `)),
  };
  const template = {
    uuid: uuidOf('template'),
    template: TEMPLATE,
    name: TEMPLATE,
    description: 'Link state, traffic, Ethernet errors and link faults of a dot3 board.',
    groups: [{ name: GROUP.name }],
    items: scalars.map((entry) => itemOf(entry, enterprise)),
    discovery_rules: [discovery],
    valuemaps: [...scalars, ...columns].flatMap(valueMapOf),
  };
  return {
    zabbix_export: {
      version: '6.0',
      groups: [GROUP],
      templates: [template],
      triggers: BOARD_TRIGGERS.map((trigger) => triggerOf(trigger)),
    },
  };
}
