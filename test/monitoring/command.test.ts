import assert from 'node:assert/strict';
import { readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { it } from 'node:test';
import { parse } from 'yaml';
import { OLD_ADMIN, WRITER } from '../push/support.ts';
import { temporaryFolder } from '../support/net-snmp.ts';
import { run, runDot3 } from '../support/process.ts';

it('dot3 monitoring writes files that promtool accepts, and keeps one that was edited', async () => {
  const folder = temporaryFolder();
  const config = join(folder, 'dot3.json');
  const communities = [{ name: 'writer', access: 'write' }, { name: 'reader' }];
  const network = { address: '192.0.2.50/24', port: 1161 };
  writeFileSync(config, JSON.stringify({ communities, enterprise: 99999, network }));
  const args = ['monitoring', '--config', config, '--out', join(folder, 'out')];
  const file = (name: string) => join(folder, 'out', name);
  assert.equal((await runDot3(args)).status, 0);

  const checked = await run('promtool', ['check', 'config', file('dot3-prometheus.yml')]);
  assert.equal(checked.status, 0, checked.stderr);
  assert.match(checked.stdout, /SUCCESS: 32 rules found/);
  assert.equal(parse(readFileSync(file('dot3-snmp.yml'), 'utf8')).auths.dot3.community, 'reader');
  assert.match(readFileSync(file('dot3-prometheus.yml'), 'utf8'), /targets:\s+- "?192.0.2.50:1161/);
  assert.equal(JSON.parse(readFileSync(file('dot3-grafana.json'), 'utf8')).uid, 'dot3');
  assert.equal(statSync(file('dot3-snmp.yml')).mode & 0o077, 0);
  assert.match(readFileSync(file('dot3-zabbix.yaml'), 'utf8'), /1\.3\.6\.1\.4\.1\.99999\.1\./);

  writeFileSync(file('dot3-alerts.yml'), 'mine');
  assert.match((await runDot3(args)).stderr, /dot3-alerts.yml exists and differs; add --force/);
  assert.equal(readFileSync(file('dot3-alerts.yml'), 'utf8'), 'mine');
});

it('dot3 monitoring passes over an admin, and warns if one is named', async () => {
  const config = join(temporaryFolder(), 'dot3.json');
  async function exporterFor(users, ...words) {
    writeFileSync(config, JSON.stringify({ users }));
    const { stdout, stderr } = await runDot3([
      'monitoring',
      'snmp-exporter',
      '--config',
      config,
      ...words,
    ]);
    return [parse(stdout).auths.dot3.username, /log in as an admin/.test(stderr)];
  }
  assert.deepEqual(
    await exporterFor([OLD_ADMIN, { ...WRITER, authPassphrase: 'one of its own' }]),
    [WRITER.name, false],
  );
  assert.deepEqual(await exporterFor([OLD_ADMIN], '-u', OLD_ADMIN.name), [OLD_ADMIN.name, true]);
});
