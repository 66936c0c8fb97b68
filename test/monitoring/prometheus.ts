import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse, stringify } from 'yaml';
import { renderTemplate, type Settings } from '../../tools/monitoring/index.ts';
import { freeTcpPort, LOOPBACK, temporaryFolder } from '../support/net-snmp.ts';
import { startProcess } from '../support/process.ts';
import { SETTINGS, startExporter } from './exporter.ts';

/** On the files that dot3 writes, changed only in the exporter's port and in the pace. */
export async function startPrometheus(t, target: string, settings: Settings = SETTINGS) {
  const exporter = await startExporter(settings);
  t.after(() => exporter.stop());
  const config = parse(renderTemplate('prometheus', { ...settings, target }));
  const [job] = config.scrape_configs;
  job.scrape_interval = '1s';
  job.relabel_configs.at(-1).replacement = exporter.address;
  const folder = temporaryFolder();
  const file = join(folder, 'prometheus.yml');
  writeFileSync(file, stringify({ ...config, global: { evaluation_interval: '1s' } }));
  writeFileSync(join(folder, config.rule_files[0]), renderTemplate('alerts', settings));

  const address = `${LOOPBACK}:${await freeTcpPort()}`;
  const flags = [`--config.file=${file}`, `--web.listen-address=${address}`];
  const server = startProcess(
    spawn('prometheus', [...flags, `--storage.tsdb.path=${folder}/data`]),
  );
  t.after(() => server.stop());
  await server.waitForLine(/Server is ready/);
  return async (path: string, parameters: Record<string, string>) => {
    const response = await fetch(
      `http://${address}/api/v1/${path}?${new URLSearchParams(parameters)}`,
    );
    const { status, data, error } = await response.json();
    assert.equal(status, 'success', error);
    return data;
  };
}
