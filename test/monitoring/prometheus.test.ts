import assert from 'node:assert/strict';
import { after, describe, it } from 'node:test';
import { parse } from 'yaml';
import { DEFAULT_ENTERPRISE } from '../../tools/catalogue/oid.ts';
import { renderTemplate } from '../../tools/monitoring/index.ts';
import { AGENT_FINDINGS } from '../../tools/status/judge/agent-findings.ts';
import { FINDINGS } from '../../tools/status/judge/findings.ts';
import { STAGINGS } from '../status/faults.ts';
import { boardFor, commands } from '../support/live-board.ts';
import { outputOf } from '../support/process.ts';
import { SETTINGS, startExporter, valueOf, type Scrape } from './exporter.ts';
import { promtool, testOf } from './promtool.ts';

const exporter = await startExporter(SETTINGS);
after(() => exporter.stop());

describe('a scrape by snmp_exporter', () => {
  it('has every metric of the module, with the values and labels of the board', async (t) => {
    const board = await boardFor(t);
    await commands(board, 'inject 1 fcs 7', 'collide 2 3 4', 'unplug 4');
    const scrape = await exporter.scrape(board.port);

    const { metrics } = parse(renderTemplate('snmp-exporter', SETTINGS)).modules.dot3;
    const scraped = new Set([...scrape.keys()].map((series) => series.split('{')[0]));
    // The simulator has no IP stack. The alerts' tests scrape those of the way out.
    assert.deepEqual(
      metrics.filter(({ name }) => !scraped.has(name) && !name.startsWith('dot3Network')),
      [],
    );
    assert.equal(valueOf(scrape, 'dot3StatsFCSErrors', 'ifIndex="1"', 'ifName="eth0"'), 7);
    assert.equal(valueOf(scrape, 'dot3CollFrequencies', 'ifIndex="2"', 'dot3CollCount="3"'), 4);
    assert.equal(valueOf(scrape, 'ifMauMediaAvailable', 'ifName="eth3"'), 4);
    assert.equal(valueOf(scrape, 'dot3PortMeasured', 'ifIndex="1"', '="fcsErrors"'), 1);
    assert.equal(valueOf(scrape, 'dot3PortMeasured', 'ifIndex="3"', '="fcsErrors"'), 0);
  });

  for (const algorithm of ['sha1', 'sha256', 'sha512'] as const) {
    it(`works over SNMPv3 with ${algorithm}, awkward passphrases and another enterprise arc`, async (t) => {
      const [authPassphrase, privPassphrase] = ['012345670', `a: "b" #c 'd' {e}`];
      const enterprise = `${DEFAULT_ENTERPRISE}.500`;
      const users = [{ name: 'no', auth: algorithm, authPassphrase, privPassphrase }];
      const board = await boardFor(t, { board: 'reference', config: { users, enterprise } });
      const auth = { algorithm, passphrase: authPassphrase };
      const priv = { algorithm: 'aes128', passphrase: privPassphrase } as const;
      const secure = await startExporter({ credentials: { user: 'no', auth, priv }, enterprise });
      t.after(() => secure.stop());
      assert.equal(valueOf(await secure.scrape(board.port), 'dot3PortChip'), 1);
    });
  }

  it('gets the same module and credentials from both formats', () => {
    const { auths, modules } = parse(renderTemplate('snmp-exporter', SETTINGS));
    const { version, auth, ...module } = parse(
      renderTemplate('snmp-exporter-legacy', SETTINGS),
    ).dot3;
    assert.deepEqual(
      { auths, modules },
      { auths: { dot3: { version, ...auth } }, modules: { dot3: module } },
    );
  });
});

const MINUTES = 7;

/** A scrape after each call of `minute`. */
async function record(port: number, minute: (at: number) => Promise<unknown>): Promise<Scrape[]> {
  const scrapes = [];
  for (let at = 0; at < MINUTES; at++) {
    await minute(at);
    scrapes.push(await exporter.scrape(port));
  }
  return scrapes;
}

/** Has promtool check that exactly these alerts, each as `name` or `name ifIndex`, fire at the end. */
async function assertAlerts(scrapes: Scrape[], expected: string[], job = 'dot3'): Promise<void> {
  const exp_samples = expected.map((alert) => {
    const [name, port] = alert.split(' ');
    return { labels: `{alertname="Dot3${name}"${port ? `,ifIndex="${port}"` : ''}}`, value: 1 };
  });
  const expr = 'count by (alertname, ifIndex) (ALERTS{alertstate="firing"})';
  const check = { expr, eval_time: `${MINUTES - 1}m`, exp_samples };
  outputOf(await promtool([testOf(scrapes, job, { promql_expr_test: [check] })]));
}

describe('the alert rules, run by promtool over real scrapes', () => {
  const alertsOf = (findings: string[]) =>
    findings
      .map((line) => line.split(' '))
      .map(([port, id]) =>
        port === 'board'
          ? AGENT_FINDINGS.find((kind) => kind.id === id).alert
          : `${FINDINGS[id].alert} ${port}`,
      );

  for (const [name, stage] of Object.entries(STAGINGS)) {
    it(`name each finding of: ${name}`, async (t) => {
      const { port, go, expected } = await stage(t);
      const scrapes = await record(port, () => go(60));
      await assertAlerts(scrapes, alertsOf(expected));
      await assertAlerts(scrapes, [], 'another job');
    });
  }

  it('do so too where ports leave out what they cannot measure', async (t) => {
    const { port, go, expected } = await STAGINGS['faults of the link'](t, {
      omitUnmeasured: true,
    });
    await assertAlerts(await record(port, () => go(60)), alertsOf(expected));
  });

  it('name the neighbour in their summary', async (t) => {
    const board = await boardFor(t, {
      ports: ['w5500'],
      config: { communities: [{ name: 'public' }], lldp: true },
    });
    await commands(board, 'partner 1 100full');
    const scrapes = await record(board.port, () => commands(board, 'advance 60'));
    // promtool shows an alert's annotations only where they are not the expected ones.
    const check = { alertname: 'Dot3DuplexMismatch', eval_time: `${MINUTES - 1}m`, exp_alerts: [] };
    const test = testOf(scrapes, 'dot3', { alert_rule_test: [check] });
    const { stdout, stderr } = await promtool([test]);
    assert.match(
      stdout + stderr,
      /summary="board port 1 \(eth0\): duplex mismatch, linked to sim-switch Gi0\/1"/,
    );
  });

  it('leave an unused port alone, but hold an alert until the link is back', async (t) => {
    const board = await boardFor(t);
    await commands(board, 'unplug 1', 'advance 7200', 'unplug 2', 'unplug 3');
    const scrapes = await record(board.port, (at) =>
      at === MINUTES - 2
        ? commands(board, 'advance 7200', 'plug 3')
        : commands(board, 'advance 60'),
    );
    await assertAlerts(scrapes, ['LinkDown 2']);
  });

  it('fire for a board that is silent, or whose core restarted', async () => {
    const scrapes = Array.from(
      { length: MINUTES },
      (_, minute) => new Map(Object.entries({ up: 0, dot3AgentCoreRestarts: minute > 3 ? 1 : 0 })),
    );
    await assertAlerts(scrapes, ['Unreachable', 'CoreRestarted']);
  });
});
