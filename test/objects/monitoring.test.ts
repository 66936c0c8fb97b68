/** Own objects as managers and monitoring show them. */
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { test } from 'node:test';
import { renderTemplate } from '../../tools/monitoring/index.ts';
import { SETTINGS, startExporter, valueOf } from '../monitoring/exporter.ts';
import { startPrometheus } from '../monitoring/prometheus.ts';
import { LOOPBACK, Manager } from '../support/net-snmp.ts';
import { eventually, outputOf, runDot3 } from '../support/process.ts';
import { folderWith } from './samples.ts';
import { SHED, SHED_SETTINGS, startShed } from './shed.ts';

const CONFIG = folderWith({ 'dot3.json': SHED });

test('net-snmp prints scaled values, bits and indexes by the MIB that dot3 writes', async (t) => {
  const { port } = await startShed(t);
  const folder = join(dirname(CONFIG), 'mibs');
  outputOf(await runDot3(['mibs', '--config', CONFIG, '--out', folder]));
  const flags = ['-M', folder, '-m', 'ALL', '-OsQ'];
  const walked = outputOf(await new Manager(port).run('snmpwalk', ['shedMIB'], flags));
  for (const line of [
    'warmth.0 = -27.1 deg C',
    'level.0 = 42949672.95',
    'faults.0 = "00 40 00 00 00 00 "',
    'diskQuota.2147483647 = 5.5 GB',
    `guestVisits.192.0.2.1.".".'al' = 3`,
  ]) {
    assert.ok(walked.split('\n').includes(line), `${line}\n${walked}`);
  }
});

test('a scrape by snmp_exporter has them, scaled and labelled', async (t) => {
  const exporter = await startExporter(SHED_SETTINGS);
  t.after(() => exporter.stop());
  const scrape = await exporter.scrape((await startShed(t)).port);
  const expected: [number, string, ...string[]][] = [
    [-27.1, 'warmth'],
    [42949672.95, 'level'],
    [5, 'drops'],
    [1, 'lampOn'],
    [-1, 'mode'],
    [2.5, 'ratio'],
    [1, 'title', 'title="kale"'],
    [1, 'peer', 'peer="192.0.2.7"'],
    [1, 'faults', 'faults="wet"'],
    [0, 'faults', 'faults="far"'],
    [250, 'bedDepth', 'bedIndex="2"'],
    [5.5, 'diskQuota', 'diskNumber="2147483647"', 'diskName="cellar"'],
    [3, 'guestVisits', 'guestAddress="192.0.2.1"', 'guestKey="0xC8"', 'guestName="al"'],
    [1, 'ifOperStatus'],
  ];
  for (const [value, ...series] of expected) {
    assert.equal(valueOf(scrape, ...series), value, series.join());
  }
});

test("the dashboard's panels find them in a live Prometheus", async (t) => {
  const instance = `${LOOPBACK}:${(await startShed(t)).port}`;
  const ask = await startPrometheus(t, instance, SHED_SETTINGS);
  const panelsOf = (settings) => JSON.parse(renderTemplate('grafana', settings)).panels;
  const panels = panelsOf(SHED_SETTINGS).slice(panelsOf(SETTINGS).length);
  const shown = async ({ title, targets: [{ expr, legendFormat }], fieldConfig }) => {
    const query = expr.replace('$instance', instance).replace('$__rate_interval', '1m');
    const { metric, value } = (await ask('query', { query })).result.at(-1);
    const legend = legendFormat.replace(/\{\{(\w+)\}\}/g, (_, label) => metric[label]);
    return `${title}, ${legend}: ${value[1]} ${fieldConfig.defaults.unit ?? 'as a state'}`;
  };
  await eventually(async () =>
    assert.deepEqual(await Promise.all(panels.map(shown)), [
      'warmth, warmth: -27.1 suffix: °C',
      'level, level: 42949672.95 none',
      'drops, drops: 0 suffix: /s',
      'lampOn, lampOn: 1 as a state',
      'ratio, ratio: 2.5 none',
      'mode, mode: -1 as a state',
      'diskQuota, 2147483647 cellar: 5.5 suffix: GB',
      'guestVisits, 192.0.2.1 0xC8 al: 0 suffix: /s',
      'bedDepth, 3: 0 timeticks',
    ]),
  );
});

test('dot3 monitoring takes them from the configuration', async () => {
  const folder = join(dirname(CONFIG), 'monitoring');
  outputOf(await runDot3(['monitoring', '--config', CONFIG, '--out', folder]));
  for (const file of ['snmp.yml', 'snmp-legacy.yml', 'grafana.json', 'zabbix.yaml']) {
    assert.match(readFileSync(join(folder, `dot3-${file}`), 'utf8'), /diskQuota/, file);
  }
});

test('dot3 status shows them when it is given the configuration', async (t) => {
  const status = ['status', `${LOOPBACK}:${(await startShed(t)).port}`, '--sample', '0'];
  const text = outputOf(await runDot3([...status, '--config', CONFIG]));
  for (const line of [/warmth +-27\.1 °C/, /mode +reverse/, /faults +wet/, /192\.0\.2\.1 c8 al/]) {
    assert.match(text, line);
  }
  const json = async (...more: string[]) =>
    JSON.parse(outputOf(await runDot3([...status, '--json', ...more])));
  const { objects } = await json('--config', CONFIG);
  assert.deepEqual(
    objects.find(({ name }) => name === 'diskQuota'),
    {
      name: 'diskQuota',
      table: 'diskTable',
      index: '2147483647',
      row: '2147483647',
      value: 5.5,
      units: 'GB',
      text: '5.5 GB',
    },
  );
  assert.equal((await json()).objects, undefined);
});
