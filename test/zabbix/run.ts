/** `npm run test:zabbix`: the template, imported unchanged into a live Zabbix that polls faults. */
import assert from 'node:assert/strict';
import { after, describe, it } from 'node:test';
import { renderTemplate } from '../../tools/monitoring/index.ts';
import { INTERVAL, SILENCE, TEMPLATE, WINDOW } from '../../tools/monitoring/zabbix-names.ts';
import { SETTINGS } from '../monitoring/exporter.ts';
import { STAGINGS } from '../status/faults.ts';
import { boardFor, commands } from '../support/live-board.ts';
import { LOOPBACK } from '../support/net-snmp.ts';
import { eventually } from '../support/process.ts';
import { startZabbix } from './server.ts';

const { call, version, stop } = await startZabbix();
after(stop);

const SNMP_INTERFACE = 2;
const CHECK_NOW = 6;
const UNKNOWN = '1';
/** As fast as Zabbix allows, so that a test need not wait for ten minutes. */
const PACE = { [INTERVAL]: '5s', [WINDOW]: '30s', [SILENCE]: '30s' };

function importTemplate() {
  const kinds = [
    'templates',
    'items',
    'discoveryRules',
    'triggers',
    'graphs',
    'valueMaps',
    version.startsWith('6.0') ? 'groups' : 'template_groups',
  ];
  const rules = Object.fromEntries(
    kinds.map((kind) => [kind, { createMissing: true, updateExisting: true }]),
  );
  return call('configuration.import', {
    format: 'yaml',
    rules,
    source: renderTemplate('zabbix', SETTINGS),
  });
}

await importTemplate();
const [{ templateid }] = await call('template.get', { filter: { host: TEMPLATE } });
const macros = Object.entries(PACE).map(([macro, value]) => ({ macro, value }));
await call('template.update', { templateid, macros });
const [groupid] = (await call('hostgroup.create', { name: 'boards' })).groupids;

/** Adds the device as a host, and has its ports discovered now and not within the hour. */
async function monitor(t, port: number) {
  const details = { version: 2, community: 'public' };
  const address = { useip: 1, ip: LOOPBACK, dns: '', port: `${port}` };
  const { hostids } = await call('host.create', {
    host: `board-${port}`,
    groups: [{ groupid }],
    templates: [{ templateid }],
    interfaces: [{ type: SNMP_INTERFACE, main: 1, ...address, details }],
  });
  t.after(() => call('host.delete', hostids));
  const [{ itemid }] = await call('discoveryrule.get', { hostids });
  await eventually(async () => {
    await call('task.create', [{ type: CHECK_NOW, request: { itemid } }]);
    assert.notEqual((await call('graph.get', { hostids })).length, 0);
  });

  const triggers = (filter: object) =>
    call('trigger.get', { hostids, filter, selectTags: 'extend', expandDescription: true });
  /** A port's as `ifIndex id`, and the board's by name. */
  async function problems() {
    const names = (await triggers({ value: 1 })).map(({ description, tags: [finding] }) =>
      finding ? `${/^Port (\d+)/.exec(description)[1]} ${finding.value}` : description,
    );
    return names.sort();
  }
  return { hostids, triggers, problems };
}

describe(`Zabbix ${version}`, { concurrency: true }, () => {
  for (const [name, stage] of Object.entries(STAGINGS)) {
    for (const omitUnmeasured of name.startsWith('errors') ? [false] : [false, true]) {
      it(`names each of the ${name}${omitUnmeasured ? ', with omitUnmeasured' : ''}`, async (t) => {
        const { port, go, expected } = await stage(t, { omitUnmeasured });
        const { problems, triggers } = await monitor(t, port);
        await eventually(async () => {
          await go(1);
          assert.deepEqual(await problems(), expected);
          // A trigger that cannot be worked out would be silent for the wrong reason.
          const unknown = name.startsWith('errors') ? [] : await triggers({ state: UNKNOWN });
          assert.deepEqual(
            unknown.map(({ description, error }) => `${description}: ${error}`),
            [],
          );
        });
      });
    }
  }

  it('reads every item, graphs each port, and follows faults as they come and go', async (t) => {
    const board = await boardFor(t);
    await commands(board, 'unplug 1', 'advance 7200', 'unplug 2', 'unplug 4');
    const { hostids, problems } = await monitor(t, board.port);
    const sees = (...expected: string[]) =>
      eventually(async () => assert.deepEqual(await problems(), expected));
    await sees('2 link-down', '4 link-down');

    await eventually(async () => {
      const items = await call('item.get', { hostids, output: ['name', 'lastclock', 'error'] });
      assert.deepEqual(
        items.filter(({ lastclock, error }) => lastclock === '0' || error),
        [],
      );
    });
    const graphs = await call('graph.get', { hostids, selectItems: ['key_', 'lastvalue'] });
    assert.equal(graphs.length, 5 * 5);
    const traffic = graphs.find(({ name }) => name === 'Port 5 (eth4): Traffic');
    assert.deepEqual(
      traffic.items.map(({ lastvalue }) => lastvalue > 0),
      [true, true],
    );

    await commands(board, 'advance 7200', 'plug 4', 'partner 3 100full', 'inject 5 too-long 900');
    await sees('2 link-down', '3 duplex-mismatch', '5 too-long');
    await commands(board, 'plug 2', 'partner 3 auto');
    await sees();
    await board.stop();
    await sees('No answer to SNMP');
  });
});

it('takes the template a second time, as an upgrade', async () => {
  assert.equal(await importTemplate(), true);
});
