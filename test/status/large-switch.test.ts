import assert from 'node:assert/strict';
import { describe, it, type TestContext } from 'node:test';
import { Monitor, type MonitorOptions } from '../../tools/status/monitor.ts';
import { COUNTER_NAMES, sourceOf } from '../../tools/status/reading.ts';
import { renderBrief } from '../../tools/status/show/brief.ts';
import { Trends } from '../../tools/status/show/graphs.ts';
import { renderText } from '../../tools/status/show/render.ts';
import { LOOPBACK } from '../support/net-snmp.ts';
import { runDot3 } from '../support/process.ts';
import { counter, int, mockFor, text, wide } from './mock-device.ts';
import { clientOf, PLAIN, plainText } from './support.ts';
import { device, manyPorts, port } from './switches.ts';

const FAULTY = { dot3StatsFCSErrors: counter(2e6), ifInErrors: counter(2e6) };
const NINE_PORTS = device(
  ...manyPorts(9),
  port(2, { ifAlias: text('uplink') }),
  port(3, FAULTY),
  port(4, { ifOperStatus: int(2) }),
);

/** All that IF-MIB and the Ethernet-like MIB count, as a managed switch has it. */
const EVERY_COUNTER = Object.fromEntries(
  COUNTER_NAMES.filter((name) => !sourceOf(name).rare)
    .flatMap((name) => sourceOf(name).objects)
    .filter((object) => !object.startsWith('ifMau'))
    .map((object) => {
      const count = /Octets|Pkts/.test(object) ? 3e9 : 0;
      return [object, object.includes('HC') ? wide(count) : counter(count)];
    }),
);

async function read(t: TestContext, objects, options?: MonitorOptions, version?: '1') {
  const mock = await mockFor(t, objects);
  const client = clientOf(t, mock.port, { community: 'public', version });
  const report = await new Monitor(client, options).sample(0.01);
  return { report, requests: mock.requests.length };
}

describe('above eight ports', () => {
  it('there is a line for each port, and a card for each fault', async (t) => {
    const page = plainText((await read(t, NINE_PORTS)).report);
    assert.match(page, /^WARNING: Gi0\/3: bad cable\n.* 8 of 9 ports up\n/);
    assert.match(page, /^ {2}Port +Link +Mode +For +Errors$/m);
    assert.match(page, /^● Gi0\/2 +up +100full +99 d 23 h +0 {2}uplink$/m);
    assert.match(page, /^● Gi0\/3 .* 2M {2}bad cable\n○ Gi0\/4 +down +99 d 23 h +0$/m);
    assert.deepEqual(page.match(/^. Gi0\/\d {2}Giga/gm), ['● Gi0/3  Giga']);
  });

  it('--cards gives every card, as eight ports do by themselves', async (t) => {
    const mock = await mockFor(t, NINE_PORTS);
    const cards = async (...flags: string[]) => {
      const { stdout } = await runDot3(['status', `${LOOPBACK}:${mock.port}`, '-s0', ...flags]);
      return stdout.match(/^ {2}Link /gm)?.length;
    };
    assert.equal(await cards('--cards', '-v1'), 9);
    assert.equal(await cards('--exclude', 'Gi0/9', '-v', '2c'), 8);
  });

  it('the table fits a narrow terminal', async (t) => {
    const { report } = await read(t, NINE_PORTS);
    const lines = renderText(report, { ...PLAIN, columns: 60 }).split('\n');
    const table = lines.filter((line) => /^. Gi0\/\d +(up|down)/.test(line));
    assert.equal(table.length, 9);
    assert.ok(table.every((line) => line.length <= 60));
  });

  it('--brief stays under 4,096 bytes, and keeps the errors of a faulty port', async (t) => {
    const longNames = { ...FAULTY, ifName: text('\u202e'.repeat(85)) };
    const faulty = [116, 117, 118, 119, 120].map((ifIndex) => port(ifIndex, longNames));
    const line = renderBrief((await read(t, device(...manyPorts(120), ...faulty))).report, PLAIN);
    assert.ok(Buffer.byteLength(`${line}\n`) < 4096);
    assert.match(line, /no room for \d+ of 480 counters\) \| port1_inErrors=0c/);
    assert.match(line, / port120_inOctets=5000000000c .*port120_outErrors=0c$/);
  });
});

describe('requests', () => {
  it('are at most 118 for 52 ports', async (t) => {
    const { report, requests } = await read(t, device(...manyPorts(52, EVERY_COUNTER)));
    assert.equal(report.ports.length, 52);
    assert.ok(requests <= 118, `${requests}`);
  });

  for (const version of [undefined, '1'] as const) {
    it(`are at most 20 for one index of 300, in SNMPv${version ?? '2c'}`, async (t) => {
      const histogram = Array.from({ length: 16 }, (_, at) => [
        `dot3CollFrequencies.${at + 1}`,
        counter(at),
      ]);
      const columns = {
        ...EVERY_COUNTER,
        ...Object.fromEntries(histogram),
        'ifMauStatus.7': int(3),
      };
      const objects = device(...manyPorts(300), port(150, columns));
      const { report, requests } = await read(t, objects, { interfaces: ['150'] }, version);
      const [{ label, mauStatus, collisions }] = report.ports;
      assert.deepEqual([label, mauStatus, collisions?.at(-1)], ['Gi0/150', 'operational', 15]);
      assert.ok(requests <= 20, `${requests}`);
    });
  }
});

describe('ports are chosen', () => {
  const PORTS = device(
    ...manyPorts(4),
    port(2, { ifAlias: text('uplink') }),
    port(10_007, { ifName: text('7') }),
    port(10_008, { ifName: undefined, ifDescr: text('Ethernet') }),
    port(10_009, { ifName: undefined, ifDescr: text('Ethernet') }),
  );
  const choices: [MonitorOptions, string][] = [
    [{ interfaces: ['3', '1'] }, 'Gi0/3, Gi0/1'],
    [{ interfaces: ['uplink', 'gi0/4', 'GigabitEthernet0/1'] }, 'Gi0/2, Gi0/4, Gi0/1'],
    [{ interfaces: ['7'] }, 'port 7'],
    [{ interfaces: ['2-3'] }, 'Gi0/2, Gi0/3'],
    [{ interfaces: ['gi0*'], exclude: ['1', '*link', 'absent'] }, 'Gi0/3, Gi0/4'],
    [{ exclude: ['Gi0/*'] }, 'port 7, port 10008 (Ethernet), port 10009 (Ethernet)'],
  ];
  for (const [options, labels] of choices) {
    it(JSON.stringify(options), async (t) => {
      const { report } = await read(t, PORTS, options);
      assert.equal(report.ports.map(({ label }) => label).join(', '), labels);
    });
  }

  it('and a choice of none is an error', async (t) => {
    await assert.rejects(read(t, PORTS, { interfaces: ['9'] }), /no port "9"; try 1 \(Gi0\/1\)/);
    await assert.rejects(read(t, PORTS, { exclude: ['*'] }), /leaves no port/);
  });
});

it('--watch draws traffic and errors, with a gap where the device was silent', async (t) => {
  const mock = await mockFor(t, NINE_PORTS);
  const monitor = new Monitor(clientOf(t, mock.port));
  const trends = new Trends();
  let report = await monitor.poll();
  for (const [octets, errors] of [[1, 0], [700, 0], [50, 0], [], [200, 1], [400, 700]]) {
    if (octets !== undefined) {
      mock.grow({
        'sysUpTime.0': 100,
        'ifHCInOctets.1': octets,
        'ifInErrors.1': errors,
      });
      report = await monitor.poll();
    }
    trends.add(octets === undefined ? undefined : report);
  }
  const page = plainText(report, { trends });
  assert.match(page, /^● Gi0\/1 .* 3.2 kb\/s +0 b\/s .* ▇▂ ▃▅ +▁▁ ▂▇ {2}other rec/m);
  assert.match(page, /Graphs +in +▇▂ ▃▅ {2}peak 5.6 kb\/s\n.*\n +errors +▁▁ ▂▇ {2}peak 700\/s/);
});
