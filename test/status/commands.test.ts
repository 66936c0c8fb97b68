import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, it } from 'node:test';
import { boardFor } from '../support/live-board.ts';
import { LOOPBACK, temporaryFolder } from '../support/net-snmp.ts';
import { runDot3, spawnDot3, startProcess } from '../support/process.ts';

const ESCAPE = '\x1b';
const REFERENCE = { board: 'reference' } as const;
const at = ({ port }: { port: number }) => `${LOOPBACK}:${port}`;

describe('dot3 status', () => {
  it('exits with 0, 1 and 2 as the faults get worse, in each of its formats', async (t) => {
    const board = await boardFor(t, REFERENCE);
    const healthy = await runDot3(['status', at(board), '-s', '0.3'], {
      FORCE_COLOR: '1',
      NO_COLOR: '',
    });
    assert.equal(healthy.status, 0);
    assert.match(healthy.stdout, /frames\/s/);
    assert.ok(healthy.stdout.includes(`${ESCAPE}[32mOK`));

    await board.command('inject 1 fcs 40');
    const brief = await runDot3(['status', at(board), '-s0', '--brief'], {
      FORCE_COLOR: '1',
      NO_COLOR: '1',
    });
    assert.equal(brief.status, 1);
    assert.match(
      brief.stdout,
      /^WARNING: port 1 \(eth0\): bad cable \| .*port1_inErrors=40c .*\n$/,
    );

    await board.command('remote-fault 1 on');
    const json = await runDot3(['status', at(board), '-s0', '--json']);
    assert.equal(json.status, 2);
    const { status, ports } = JSON.parse(json.stdout);
    assert.equal(status, 'critical');
    assert.equal(ports[0].counters.fcsErrors.total, '40');
    assert.deepEqual(
      ports[0].findings.map(({ id }) => id),
      ['remote-fault', 'bad-cable'],
    );
  });

  it('keeps the JSON keys of the first release', async (t) => {
    const board = await boardFor(t, REFERENCE);
    await board.command('inject 1 fcs 40');
    const report = JSON.parse((await runDot3(['status', at(board), '-s0.3', '--json'])).stdout);
    const [port] = report.ports;
    const released = [
      [report, 'status summary target device ports'],
      [report.device, 'name description uptimeSeconds'],
      [port, 'ifIndex name description address adminStatus operStatus megabits duplex mauType'],
      [port, 'mauStatus media jabberState pause negotiation functions collisions status link'],
      [port, 'secondsSinceChange sampleSeconds traffic counters notMeasured findings'],
      [port.negotiation, 'enabled partnerNegotiates capable advertised partner'],
      [port.traffic.in, 'frames framesPerSecond bitsPerSecond'],
      [port.counters.fcsErrors, 'total perSecond share'],
      [port.findings[0], 'id title severity evidence advice'],
    ];
    for (const [part, keys] of released) {
      assert.deepEqual(
        keys.split(' ').filter((key) => !(key in part)),
        [],
      );
    }
  });

  it('exits with 3 for no answer and for usage errors', async (t) => {
    const board = await boardFor(t, REFERENCE);
    const silent = await runDot3(['status', at(board), '-c', 'hunter2', '-t', '0.1', '-r', '0']);
    assert.equal(silent.status, 3);
    assert.match(
      silent.stdout,
      /^UNKNOWN: no answer from 127.0.0.1:\d+: check .* the community \(tried .*\)\n$/,
    );
    const usage = await runDot3(['status', at(board), '--sample', 'soon']);
    assert.equal(usage.status, 3);
    assert.match(usage.stderr, /must be a number from 0 to 3600/);
  });

  it('speaks SNMPv3 with passphrases from a configuration, or from the environment', async (t) => {
    const users = [
      { name: 'ops', authPassphrase: 'authentication', privPassphrase: 'confidential' },
    ];
    const config = join(temporaryFolder(), 'dot3.json');
    writeFileSync(config, JSON.stringify({ users }));
    const board = await boardFor(t, { ...REFERENCE, config });
    assert.equal((await runDot3(['status', at(board), '-s0', '--config', config])).status, 0);

    const env = { DOT3_AUTH_PASSPHRASE: 'not this one', DOT3_PRIV_PASSPHRASE: 'confidential' };
    const wrong = await runDot3(['status', at(board), '-s0', '-u', 'ops'], env);
    assert.equal(wrong.status, 3);
    assert.match(wrong.stdout, /has another authentication passphrase or algorithm/);
  });

  it('with --watch follows a fault, and a board that goes away and returns', async (t) => {
    const board = await boardFor(t, REFERENCE);
    const watch = startProcess(
      spawnDot3(['status', at(board), '--watch', '--json', '-s0.2', '-t0.3']),
    );
    t.after(() => watch.stop());
    const next = (status: string) =>
      watch.waitForLine((line) => JSON.parse(line).status === status, watch.lines.length);
    await next('ok');
    await board.command('unplug 1');
    assert.match(await next('critical'), /link down/);
    await board.stop();
    await next('unknown');
    await boardFor(t, { ...REFERENCE, port: board.port });
    await next('ok');
  });
});

describe('dot3 cable-test', () => {
  it("prints a LAN8742A's distance to the fault, choosing the port without a link", async (t) => {
    const board = await boardFor(t);
    await board.command('cable 5 short 37');
    const { status, stdout } = await runDot3(['cable-test', at(board), '-c', 'private']);
    assert.equal(status, 2);
    const metres = /^CRITICAL: port 5 \(eth4\): short circuit ([\d.]+) m from the port\n$/.exec(
      stdout,
    );
    assert.ok(Math.abs(Number(metres?.[1]) - 37) < 1, stdout);
  });

  it('works over SNMPv1, and says when the community may not write', async (t) => {
    const board = await boardFor(t);
    await board.command('cable 5 open 20');
    const test = (community: string) =>
      runDot3(['cable-test', at(board), '5', '-v1', '-c', community]);
    assert.match((await test('private')).stdout, /^CRITICAL: port 5 \(eth4\): open circuit/);
    assert.match((await test('public')).stdout, /^UNKNOWN: .* may write/);
  });

  it('drops no working link unless the port is named', async (t) => {
    const board = await boardFor(t);
    const unnamed = await runDot3(['cable-test', at(board), '-c', 'private']);
    assert.equal(unnamed.status, 3);
    assert.match(unnamed.stdout, /name the port: 1 \(eth0\), 5 \(eth4\)/);
    const named = await runDot3(['cable-test', at(board), 'eth0', '-c', 'private', '--json']);
    assert.equal(named.status, 0);
    assert.deepEqual(JSON.parse(named.stdout).ports, [
      { ifIndex: 1, name: 'eth0', status: 'ok', cable: 'ok' },
    ]);
  });
});
