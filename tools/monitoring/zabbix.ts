/** A Zabbix template, in the export format of 6.0, which later versions import too. */
import { createHash } from 'node:crypto';
import type { Entry } from '../catalogue/index.ts';
import { resolveOid } from '../catalogue/oid.ts';
import { entryNamed } from '../manager/objects.ts';
import type { OwnObjects } from '../objects/model.ts';
import { ownZabbixParts } from './own/zabbix.ts';
import { TICKS_PER_SECOND } from '../status/reading.ts';
import { isCounter, monitoredColumns, monitoredScalars } from './selection.ts';
import { graphPrototypes } from './zabbix-graphs.ts';
import { ABSENT, EVENTS, INTERVAL, keyOf, MACROS, PORT, TEMPLATE } from './zabbix-names.ts';
import { BITS_AS_NUMBER, step } from './zabbix-steps.ts';
import { BOARD_TRIGGERS, portTriggers, type Trigger } from './zabbix-triggers.ts';

/** Zabbix's own group for such templates, and the identity under which it ships. */
const GROUP = { uuid: '36bff6c29af64692839d077febfc7079', name: 'Templates/Network devices' };

/** The same in every release, so that an import updates. Zabbix takes only the shape of version 4. */
function uuidOf(name: string): string {
  const hex = createHash('sha256').update(`${TEMPLATE}/${name}`).digest('hex');
  return `${hex.slice(0, 12)}4${hex.slice(13, 16)}8${hex.slice(17, 32)}`;
}

/** For the state of a function that a port lacks. A trigger cannot be worked out from a gap. */
function whereAbsent(entry: Entry, value: string): object[] {
  const fallback = { error_handler: 'CUSTOM_VALUE', error_handler_params: value };
  return everyPortHas(entry) ? [] : [{ ...step('CHECK_NOT_SUPPORTED'), ...fallback }];
}

function valueOf(entry: Entry): object {
  const { name, syntax, units } = entry.object;
  if (syntax.enumeration) {
    const preprocessing = whereAbsent(entry, String(ABSENT));
    return { valuemap: { name }, ...(preprocessing.length > 0 && { preprocessing }) };
  }
  if (syntax.bits) {
    const preprocessing = [...whereAbsent(entry, '00 00'), step('JAVASCRIPT', BITS_AS_NUMBER)];
    return { trends: '0', preprocessing };
  }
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
    delay: INTERVAL,
    history: '7d',
    description,
    ...valueOf(entry),
    tags: [
      table ? { tag: 'interface', value: '{#IFNAME}' } : { tag: 'component', value: 'system' },
    ],
  };
}

function triggerOf(trigger: Trigger, prefix = ''): object {
  const { name, identity = name, expression, recovery, priority, description } = trigger;
  return {
    uuid: uuidOf(`trigger/${identity}`),
    expression,
    ...(recovery && { recovery_mode: 'RECOVERY_EXPRESSION', recovery_expression: recovery }),
    name: prefix + name,
    priority,
    ...(description && { description }),
    ...(trigger.finding && { tags: [{ tag: 'finding', value: trigger.finding }] }),
  };
}

function everyPortHas({ group, object }: Entry): boolean {
  return [group.table?.needs, object.needs].every(
    (need) => need === undefined || need === 'always',
  );
}

/** An item for a row that some ports lack would show as unsupported on those. */
function isPlain(entry: Entry): boolean {
  const { group, object } = entry;
  return everyPortHas(entry) && group.table?.rows !== 'collisions' && !object.syntax.bits;
}

function valueMapOf(entry: Entry): object[] {
  const { name, syntax } = entry.object;
  if (!syntax.enumeration) return [];
  const labels = { ...(!everyPortHas(entry) && { absent: ABSENT }), ...syntax.enumeration };
  const mappings = Object.entries(labels).map(([label, number]) => ({
    value: String(number),
    newvalue: label,
  }));
  return [{ uuid: uuidOf(`map/${name}`), name, mappings }];
}

export function zabbixTemplate(enterprise: string, objects?: OwnObjects): object {
  const own = ownZabbixParts(objects, uuidOf);
  const scalars = monitoredScalars();
  const triggers = portTriggers();
  const isUsed = ({ object }: Entry): boolean =>
    triggers.some(({ expression }) => expression.includes(keyOf(object.name)));
  const columns = monitoredColumns().filter((entry) => isPlain(entry) || isUsed(entry));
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
    trigger_prototypes: triggers.map((trigger) => triggerOf(trigger, `${PORT}: `)),
    graph_prototypes: graphPrototypes(uuidOf),
  };
  const template = {
    uuid: uuidOf('template'),
    template: TEMPLATE,
    name: TEMPLATE,
    description: 'Link state, traffic, Ethernet errors and link faults of a dot3 board.',
    groups: [{ name: GROUP.name }],
    items: [...scalars.map((entry) => itemOf(entry, enterprise)), ...own.items],
    discovery_rules: [discovery, ...own.rules],
    macros: MACROS,
    valuemaps: [...[...scalars, ...columns].flatMap(valueMapOf), ...own.valueMaps],
  };
  return {
    zabbix_export: {
      version: '6.0',
      groups: [GROUP],
      templates: [template],
      triggers: BOARD_TRIGGERS.map((trigger) => triggerOf(trigger)),
      ...(own.graphs.length > 0 && { graphs: own.graphs }),
    },
  };
}
