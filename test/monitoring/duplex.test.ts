import assert from 'node:assert/strict';
import { after, it, type TestContext } from 'node:test';
import { parse, stringify } from 'yaml';
import type { Board } from '../../tools/api.ts';
import { Monitor } from '../../tools/status/monitor.ts';
import { numberOf } from '../../tools/status/objects.ts';
import type { Report } from '../../tools/status/report.ts';
import { clientOf } from '../status/support.ts';
import { boardFor, commands } from '../support/live-board.ts';
import { outputOf } from '../support/process.ts';
import { CASES, CLAIMS, ERRORS, LINKS, VERDICTS } from './duplex-cases.ts';
import { SETTINGS, startExporter, valueOf } from './exporter.ts';
import { promtool, RULES, testOf } from './promtool.ts';
import { isRaised } from './zabbix-trigger.ts';

const FINDINGS = VERDICTS.MC;
const SHORTEST_FRAME = 60;

const [group] = parse(RULES).groups;
const rules = group.rules.filter(({ labels }) => FINDINGS.includes(labels.finding));
const DUPLEX_RULES = stringify({ groups: [{ ...group, rules }] });

const exporter = await startExporter(SETTINGS);
after(() => exporter.stop());

function portsOf(table: string) {
  return table
    .trim()
    .split('\n')
    .map((line, at) => {
      const [link, claim, farEnd, ...verdicts] = line.trim().split(/ +/);
      return { ifIndex: at + 1, link, claim, farEnd, verdicts };
    });
}
type Ports = ReturnType<typeof portsOf>;

async function stage(t: TestContext, chip: string, ports: Ports, keys: object): Promise<Board> {
  const modes = ports.map(({ ifIndex, link }) => ({ ifIndex, mode: LINKS[link][0] }));
  const board = await boardFor(t, {
    ports: ports.map(() => chip),
    config: { communities: [{ name: 'public' }], lldp: true, ports: modes, ...keys },
  });
  for (const { ifIndex, link } of ports) {
    const partner = `partner ${ifIndex} ${LINKS[link][1]}`;
    await commands(board, `traffic ${ifIndex} off`, `lldp ${ifIndex} off`, partner);
  }
  for (const { ifIndex, claim } of ports) {
    for (const frame of CLAIMS[claim]) {
      const bytes = Buffer.concat([frame], Math.max(frame.length, SHORTEST_FRAME));
      board.internals.segments[ifIndex - 1].cable.send({ bytes });
    }
  }
  await commands(board, 'advance 2');
  return board;
}

/** What `status` and the exporter see before and after each kind of error, in turn. */
async function observe(t: TestContext, board: Board, ports: Ports) {
  const client = clientOf(t, board.port);
  const samples = [];
  let before = await exporter.scrape(board.port);
  for (const [errors, events] of Object.entries(ERRORS)) {
    const monitor = new Monitor(client, { judgeTotals: false });
    await monitor.poll();
    for (const event of ['unicast', 'unicast-out', ...events]) {
      await commands(board, ...ports.map(({ ifIndex }) => `inject ${ifIndex} ${event} 9`));
    }
    await commands(board, 'advance 2');
    const scrape = await exporter.scrape(board.port);
    samples.push({ errors, report: await monitor.poll(), scrapes: [before, scrape] });
    before = scrape;
  }
  return samples;
}

function findingsIn(report: Report, ifIndex: number): string[] {
  const { findings } = report.ports.find((port) => port.ifIndex === ifIndex);
  return FINDINGS.flatMap((wanted) => findings.filter(({ id }) => id === wanted)).map(
    ({ id, title }) => (title.startsWith('possible') ? `possible ${id}` : id),
  );
}

const asAlerts = (findings: string[]) => findings.map((each) => each.replace('possible ', ''));

for (const { title, chip, table, ...keys } of CASES) {
  it(title, async (t) => {
    const ports = portsOf(table);
    const samples = await observe(t, await stage(t, chip, ports, keys), ports);
    const cases = samples.flatMap((sample, column) =>
      ports.map((port) => ({
        ...sample,
        ...port,
        name: `${port.link} ${port.claim} ${sample.errors}`,
        expected: VERDICTS[port.verdicts[column]],
      })),
    );
    const each = (value: (one: (typeof cases)[number]) => unknown) =>
      cases.map((one) => `${one.name}: ${value(one)}`);

    await t.test('in the core', () => {
      const OBJECT = 'dot3PortNeighbourDuplex';
      assert.deepEqual(
        each(({ scrapes, ifIndex }) => valueOf(scrapes[1], OBJECT, `ifIndex="${ifIndex}"`)),
        each(({ farEnd }) => numberOf(OBJECT, farEnd.replace(/half|full/, '$&Duplex'))),
      );
    });

    await t.test('in dot3 status', () => {
      assert.deepEqual(
        each(({ report, ifIndex }) => findingsIn(report, ifIndex)),
        each(({ expected }) => expected),
      );
    });

    await t.test("in Zabbix's triggers", () => {
      assert.deepEqual(
        each(({ scrapes, ifIndex }) => FINDINGS.filter((id) => isRaised(id, ifIndex, scrapes))),
        each(({ expected }) => asAlerts(expected)),
      );
    });

    await t.test("in Prometheus's alerts", async () => {
      const checkOf = ({ name, ifIndex, expected }) => ({
        expr: `count by (finding) (ALERTS{ifIndex="${ifIndex}"}) # ${name}`,
        eval_time: '1m',
        exp_samples: asAlerts(expected).map((id) => ({ labels: `{finding="${id}"}`, value: 1 })),
      });
      const tests = samples.map(({ errors, scrapes }) => {
        const checks = cases.filter((one) => one.errors === errors).map(checkOf);
        return testOf(scrapes, 'dot3', { promql_expr_test: checks }, DUPLEX_RULES);
      });
      outputOf(await promtool(tests, DUPLEX_RULES));
    });
  });
}
