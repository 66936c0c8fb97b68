/** `npm run test:zabbix`: the template, imported unchanged into a live Zabbix that polls faults. */
import assert from 'node:assert/strict';
import { after, describe, it } from 'node:test';
import { renderTemplate } from '../../tools/monitoring/index.ts';
import { INTERVAL, SILENCE, TEMPLATE, WINDOW } from '../../tools/monitoring/zabbix-names.ts';
import { SETTINGS } from '../monitoring/exporter.ts';
import { GUEST, SHED_SETTINGS, startShed } from '../objects/shed.ts';
import { olderBoard } from '../status/copied-board.ts';
import { STAGINGS } from '../status/faults.ts';
import { mockFor } from '../status/mock-device.ts';
import { boardFor, commands } from '../support/live-board.ts';
import { LOOPBACK } from '../support/net-snmp.ts';
import { eventually } from '../support/process.ts';
import { startZabbix } from './server.ts';

const { call, version, stop } = await startZabbix();

/**
 * Boards outlast the server. Zabbix 6.0 waits out a time-out for each item of a silent one, which
 * holds all its pollers for minutes, so that the other tests' boards go unread.
 */
const cleanUps = [stop];
const untilTheEnd = { after: (cleanUp) => cleanUps.push(cleanUp) };
after(async () => {
  for (const cleanUp of cleanUps) await cleanUp();
});

const SNMP_INTERFACE = 2;
const CHECK_NOW = 6;
const UNKNOWN = '1';
/** As fast as Zabbix allows, so that a test need not wait for ten minutes. */
const PACE = { [INTERVAL]: '5s', [WINDOW]: '30s', [SILENCE]: '30s' };

function importTemplate(source = renderTemplate('zabbix', SETTINGS)) {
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
  return call('configuration.import', { format: 'yaml', rules, source });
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
  const rules = await call('discoveryrule.get', { hostids });
  const discover = () =>
    call(
      'task.create',
      rules.map(({ itemid }) => ({ type: CHECK_NOW, request: { itemid } })),
    );
  await eventually(async () => {
    await discover();
    assert.notEqual((await call('graph.get', { hostids })).length, 0);
  });

  const triggers = (filter: object) =>
    call('trigger.get', { hostids, filter, selectTags: 'extend', expandDescription: true });
  /** A finding as `ifIndex id` or `board id`, and any other by name. */
  async function problems() {
    const names = (await triggers({ value: 1 })).map(({ description, tags: [finding] }) =>
      finding ? `${/^Port (\d+)/.exec(description)?.[1] ?? 'board'} ${finding.value}` : description,
    );
    return names.sort();
  }
  /** The names of the items that have no value. None may be unsupported. */
  async function emptyItems() {
    const items = await call('item.get', { hostids, output: ['name', 'lastclock', 'error'] });
    assert.deepEqual(
      items.filter(({ error }) => error),
      [],
    );
    return items
      .filter(({ lastclock }) => lastclock === '0')
      .map(({ name }) => name)
      .sort();
  }
  return { hostids, triggers, problems, emptyItems, discover };
}

const UNSEEN_BY_W5500 = [
  ...['ifInErrors', 'ifOutErrors', 'ifInDiscards', 'ifInUnknownProtos', 'ifMauHCFalseCarriers'],
  ...[
    'AlignmentErrors',
    'FCSErrors',
    'FrameTooLongs',
    'SymbolErrors',
    'SQETestErrors',
    'CarrierSenseErrors',
    'LateCollisions',
    'ExcessiveCollisions',
    'SingleCollisionFrames',
    'MultipleCollisionFrames',
    'DeferredTransmissions',
    'ExcessiveDeferrals',
  ].map((name) => `dot3Stats${name}`),
  'ifMauJabberingStateEnters',
].sort();
const ofPort = (names: string[], port: number) =>
  names.filter((name) => name.startsWith(`Port ${port} `)).map((name) => name.split(': ')[1]);

describe(`Zabbix ${version}`, { concurrency: true }, () => {
  for (const [name, stage] of Object.entries(STAGINGS)) {
    for (const omitUnmeasured of name.includes('link') ? [false, true] : [false]) {
      it(`names each of the ${name}${omitUnmeasured ? ', with omitUnmeasured' : ''}`, async (t) => {
        const { port, go, expected } = await stage(untilTheEnd, { omitUnmeasured });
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

  it('keeps none of the zeros that older firmware serves for what it cannot see', async (t) => {
    const { emptyItems } = await monitor(t, (await mockFor(untilTheEnd, await olderBoard())).port);
    await eventually(async () => assert.deepEqual(ofPort(await emptyItems(), 1), UNSEEN_BY_W5500));
  });

  it('reads every item that is measured, graphs each port, and follows faults as they come and go', async (t) => {
    const board = await boardFor(untilTheEnd);
    await commands(board, 'unplug 1', 'advance 7200', 'unplug 2', 'unplug 4');
    const { hostids, problems, emptyItems } = await monitor(t, board.port);
    const sees = (...expected: string[]) =>
      eventually(async () => assert.deepEqual(await problems(), expected));
    await sees('2 link-down', '4 link-down');

    await eventually(async () => {
      const empty = await emptyItems();
      // The simulator has no IP stack.
      assert.deepEqual(
        empty.filter((name) => !/^Port [2-5] /.test(name)),
        ['dot3NetworkAddressConflicts', 'dot3NetworkLeaseLeft', 'dot3NetworkLeaseTime'],
      );
      assert.deepEqual(ofPort(empty, 3), UNSEEN_BY_W5500);
      assert.deepEqual(ofPort(empty, 5), [
        'dot3StatsSQETestErrors',
        'ifInUnknownProtos',
        'ifMauHCFalseCarriers',
      ]);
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
  });
});

it('takes the template a second time, with own objects, and discovers their rows', async (t) => {
  assert.equal(await importTemplate(renderTemplate('zabbix', SHED_SETTINGS)), true);
  await call('template.update', { templateid, macros });
  const { hostids, discover } = await monitor(t, (await startShed(untilTheEnd)).port);
  const expected = [
    ...['warmth -27.1 !°C', 'level 42949672.95', 'drops 0 !/s', 'lampOn 1', 'title kale'],
    ...['mode -1', 'ratio 2.5', 'peer 192.0.2.7', 'kind iso.3.6', 'faults 512'],
    ...['bedDepth 2 2 uptime', 'diskQuota 2147483647 (cellar) 5.5 !GB'],
    `guestVisits ${GUEST} 0 !/s`,
  ];
  await eventually(async () => {
    await discover();
    const items = await call('item.get', { hostids, search: { key_: 'dot3.own.' } });
    const shown = items.map(({ name, lastvalue, units, lastclock, error }) =>
      lastclock === '0' || error
        ? `unread ${name} ${error}`
        : `${name} ${lastvalue} ${units}`.trim(),
    );
    assert.deepEqual(
      [
        ...expected.filter((line) => !shown.includes(line)),
        ...shown.filter((line) => /^unread/.test(line)),
      ],
      [],
      shown.join('\n'),
    );
  });
});

// Last, since no board is read after it.
it('tells of a board that has gone silent', async (t) => {
  const board = await boardFor(t, { board: 'reference' });
  const { hostids, problems } = await monitor(t, board.port);
  await eventually(async () => {
    const [upTime] = await call('item.get', { hostids, search: { key_: 'sysUpTime' } });
    assert.notEqual(upTime.lastclock, '0');
    assert.deepEqual(await problems(), []);
  });
  await board.stop();
  await eventually(async () => assert.deepEqual(await problems(), ['No answer to SNMP']));
});
