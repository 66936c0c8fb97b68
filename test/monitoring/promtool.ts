/** Prometheus's own test runner, on dot3's alert rules and on real scrapes. */
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { renderTemplate } from '../../tools/monitoring/index.ts';
import { temporaryFolder } from '../support/net-snmp.ts';
import { run } from '../support/process.ts';
import { type Scrape, SETTINGS } from './exporter.ts';

export const RULES = renderTemplate('alerts', SETTINGS);

/** The scrapes are a minute apart. */
export function testOf(scrapes: Scrape[], job: string, checks: object, rules = RULES): object {
  const used = [...scrapes.at(-1)!.keys()].filter((series) =>
    rules.includes(`${series.split('{')[0]}{`),
  );
  const input_series = used.map((series) => ({
    series: series.replace(/\{|$/, (brace) => `{job="${job}",instance="board"${brace ? ',' : '}'}`),
    values: scrapes.map((scrape) => scrape.get(series) ?? '_').join(' '),
  }));
  return { interval: '1m', input_series, ...checks };
}

export function promtool(tests: object[], rules = RULES) {
  const folder = temporaryFolder();
  writeFileSync(join(folder, 'rules.yml'), rules);
  writeFileSync(join(folder, 'test.yml'), JSON.stringify({ rule_files: ['rules.yml'], tests }));
  return run('promtool', ['test', 'rules', join(folder, 'test.yml')]);
}
