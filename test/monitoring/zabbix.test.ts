import assert from 'node:assert/strict';
import { it } from 'node:test';
import { runInNewContext } from 'node:vm';
import { parse } from 'yaml';
import { DEFAULT_ENTERPRISE } from '../../tools/catalogue/oid.ts';
import { renderTemplate } from '../../tools/monitoring/index.ts';
import { AGENT_FINDINGS } from '../../tools/status/judge/agent-findings.ts';
import { FINDING_IDS } from '../../tools/status/judge/findings.ts';
import { boardFor } from '../support/live-board.ts';
import { Manager } from '../support/net-snmp.ts';

const text = renderTemplate('zabbix', {
  credentials: { community: 'secret' },
  enterprise: DEFAULT_ENTERPRISE,
});
const { templates, triggers } = parse(text).zabbix_export;
const [
  {
    items,
    discovery_rules: [discovery],
    valuemaps,
    template: name,
  },
] = templates;
const allItems = [...items, ...discovery.item_prototypes];

/** Zabbix combines items in one Get, and learns how many the device takes. */
const COMBINED = 32;

async function getCombined(manager: Manager, oids: string[]): Promise<string[]> {
  if (oids.length === 0) return [];
  const varbinds = await manager.varbinds('snmpget', oids.slice(0, COMBINED));
  return [...varbinds.values(), ...(await getCombined(manager, oids.slice(COMBINED)))];
}

it('discovers the five ports of the simulator, and reads every item of each', async (t) => {
  const manager = new Manager((await boardFor(t)).port);
  const [, nameOid, , typeOid] = /^discovery\[(.*)\]$/.exec(discovery.snmp_oid)![1]!.split(',');
  const names = await manager.bulkWalk(nameOid);
  const types = await manager.bulkWalk(typeOid);
  const wanted = new RegExp(discovery.filter.conditions[0].value);
  const indexes = [...names.keys()]
    .map((oid) => oid.slice(nameOid!.length + 1))
    .filter((index) => wanted.test(types.get(`${typeOid}.${index}`)!.replace('INTEGER: ', '')));
  assert.deepEqual(indexes, ['1', '2', '3', '4', '5']);

  const mayBeAbsent = ({ preprocessing }) => preprocessing?.[0].type === 'CHECK_NOT_SUPPORTED';
  const ofPort = (index: string) =>
    discovery.item_prototypes.map((item) => ({
      ...item,
      snmp_oid: item.snmp_oid.replace('{#SNMPINDEX}', index),
    }));
  const polled = [...items, ...indexes.flatMap(ofPort)];
  const values = await getCombined(
    manager,
    polled.map((item) => item.snmp_oid),
  );
  assert.equal(values.length, polled.length);
  for (const [at, item] of polled.entries()) {
    const isOfOtherChip = /\.[2-5](\.1)?$/.test(item.snmp_oid);
    const needsIpStack = item.key.includes('dot3Network');
    if (
      (isOfOtherChip || needsIpStack) &&
      mayBeAbsent(item) &&
      /^No Such Instance/.test(values[at])
    )
      continue;
    const shape =
      item.trends === '0'
        ? /^((Hex-)?STRING: |"")/
        : /^((INTEGER|Gauge32|Counter32|Counter64): )?\d+$/;
    assert.match(values[at]!, shape, item.snmp_oid);
    if (!item.valuemap) continue;
    const { mappings } = valuemaps.find((map) => map.name === item.valuemap.name);
    assert.ok(
      mappings.some(({ value }) => values[at] === `INTEGER: ${value}`),
      item.snmp_oid,
    );
  }
});

it('keeps no value of a counter that discovery finds the port not to measure', () => {
  const run = ({ parameters: [script] }, value, macros = {}) => {
    const filled = script.replace(/\{#\w+\}/g, (macro) => macros[macro] ?? macro);
    return runInNewContext(`(function (value) { ${filled} })`)(value);
  };
  const w5500 = { '{#MEASURED}': 'F3 E3 90 00 01 00 ', '{#FUNCTIONS}': '83 04 ' };
  const ports = JSON.parse(run(discovery.preprocessing[0], JSON.stringify([w5500, {}])));
  const names = ['ifInErrors', 'dot3StatsFCSErrors', 'ifMauJabberingStateEnters', 'ifHCInOctets'];
  const kept = (macros) =>
    names.map((name) => {
      const { preprocessing } = allItems.find(({ key }) => key.startsWith(`dot3.${name}[`));
      return run(
        preprocessing.find(({ type }) => type === 'JAVASCRIPT'),
        '0',
        macros,
      );
    });
  assert.deepEqual(ports.map(kept), [
    [null, null, null, '0'],
    ['0', '0', '0', '0'],
  ]);
});

it('has triggers that use only its own items', () => {
  const keys = allItems.map(({ key }) => key);
  assert.equal(new Set(keys).size, keys.length);
  for (const { expression } of [...triggers, ...discovery.trigger_prototypes]) {
    const used = [...expression.matchAll(/\(\/([^/]+)\/([^,)]+)/g)];
    assert.ok(used.length > 0, expression);
    for (const [, host, key] of used) assert.ok(host === name && keys.includes(key), expression);
  }
});

it("has no expression that is too long for Zabbix's database", () => {
  // There each function is an ID in braces, which ten digits cover on the largest of servers.
  const longestId = `{${'9'.repeat(10)}}`;
  for (const { name, expression } of discovery.trigger_prototypes) {
    const { length } = expression.replace(/\w+\(\/[^)]*\)/g, longestId);
    assert.ok(length <= 2048, `${name}: ${length}`);
  }
});

it('has a trigger for each finding', () => {
  assert.deepEqual(
    discovery.trigger_prototypes.map(({ tags }) => tags[0].value),
    FINDING_IDS,
  );
  assert.deepEqual(
    triggers.flatMap(({ tags }) => tags?.[0].value ?? []),
    AGENT_FINDINGS.map(({ id }) => id),
  );
});

it('has unique version 4 UUIDs that stay the same, and no credentials', () => {
  const uuids = [...text.matchAll(/uuid: "?(\w+)/g)].map(([, uuid]) => uuid!);
  assert.equal(new Set(uuids).size, uuids.length);
  for (const uuid of uuids) assert.match(uuid, /^[0-9a-f]{12}4[0-9a-f]{3}[89ab][0-9a-f]{15}$/);
  assert.equal(templates[0].uuid, 'bb48d6a209e249d38161cc8c5c138793');
  assert.doesNotMatch(text, /secret/);
});
