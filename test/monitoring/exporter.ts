/** The machine's snmp_exporter, on the configuration that dot3 writes for its version. */
import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { DEFAULT_ENTERPRISE } from '../../tools/catalogue/oid.ts';
import { renderTemplate, type Settings } from '../../tools/monitoring/index.ts';
import { freeTcpPort, LOOPBACK, temporaryFolder } from '../support/net-snmp.ts';
import { run, startProcess } from '../support/process.ts';

export const SETTINGS = { credentials: { community: 'public' }, enterprise: DEFAULT_ENTERPRISE };

const EXPORTER = 'prometheus-snmp-exporter';
const FIRST_WITH_SPLIT_AUTH = 23;

/** From a series, such as `ifSpeed{ifIndex="1"}`, to its value. */
export type Scrape = Map<string, number>;

export async function startExporter(settings: Settings) {
  const { stdout, stderr } = await run(EXPORTER, ['--version']);
  const legacy = Number(/version 0\.(\d+)/.exec(stdout + stderr)?.[1]) < FIRST_WITH_SPLIT_AUTH;
  const file = join(temporaryFolder(), 'snmp.yml');
  writeFileSync(file, renderTemplate(legacy ? 'snmp-exporter-legacy' : 'snmp-exporter', settings));
  const address = `${LOOPBACK}:${await freeTcpPort()}`;
  const exporter = startProcess(
    spawn(EXPORTER, ['--config.file', file, '--web.listen-address', address]),
  );
  await exporter.waitForLine(/Listening on/);

  async function scrape(port: number): Promise<Scrape> {
    const response = await fetch(
      `http://${address}/snmp?module=dot3&auth=dot3&target=${LOOPBACK}:${port}`,
    );
    const text = await response.text();
    assert.equal(response.status, 200, text);
    const samples = [...text.matchAll(/^(\w.*) (\S+)$/gm)];
    return new Map(samples.map(([, series, value]) => [series!, Number(value)]));
  }
  return { address, scrape, stop: exporter.stop };
}

/** The value of the one series of this name that has all these labels. */
export function valueOf(scrape: Scrape, name: string, ...labels: string[]): number {
  const found = [...scrape].filter(
    ([series]) => series.split('{')[0] === name && labels.every((label) => series.includes(label)),
  );
  assert.equal(found.length, 1, `${found.length} series are ${name} ${labels}`);
  return found[0]![1];
}
