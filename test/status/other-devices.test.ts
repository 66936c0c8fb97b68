import assert from 'node:assert/strict';
import { describe, it, type TestContext } from 'node:test';
import fc from 'fast-check';
import { UserError } from '../../lib/user-error.ts';
import { oidOf } from '../../tools/catalogue/index.ts';
import { Monitor } from '../../tools/status/monitor.ts';
import { createUser, LOOPBACK, startSnmpd } from '../support/net-snmp.ts';
import { runDot3 } from '../support/process.ts';
import { counter, gauge, int, mockFor, PLAIN_DEVICE, text, ticks } from './mock-device.ts';
import { clientOf, findingsOf, plainText } from './support.ts';
import { DAY_TICKS } from './switches.ts';

const WRAP = 2 ** 32;

async function watchMock(t: TestContext, objects: Record<string, Element> = {}) {
  const device = await mockFor(t, { ...PLAIN_DEVICE, ...objects });
  const monitor = new Monitor(clientOf(t, device.port));
  /** Polls once the device shows these values. */
  const poll = (changes: Record<string, Element> = {}) => {
    device.put(changes);
    return monitor.poll();
  };
  return { device, poll };
}

describe('a device with only MIB-II', () => {
  it('gets a card that says what is not measured, and no diagnosis', async (t) => {
    const report = await (await watchMock(t)).poll();
    assert.equal(report.status, 'ok');
    assert.match(plainText(report), /port seven {2}ifIndex 7/);
    assert.match(plainText(report), /up for 59 min, 100 Mb\/s, duplex unknown/);
    assert.match(plainText(report), /not measured: FCS, alignment/);
  });

  it('is not taken for dot3 because its sysObjectID ends like ours', async (t) => {
    const measuredNothing = { '1.3.6.1.4.1.32473.77.1.2.1.2.7': text(Buffer.alloc(6)) };
    const [port] = (await (await watchMock(t, measuredNothing)).poll()).ports;
    assert.equal(port?.counters.inOctets?.total, '1000000');
  });

  it('has receive errors diagnosed from ifInErrors', async (t) => {
    const report = await (await watchMock(t, { 'ifInErrors.7': counter(500) })).poll();
    assert.deepEqual(findingsOf(report), ['7 receive-errors warning']);
    assert.match(plainText(report), /500 receive errors in 1 h 0 min of counting: 4.8%/);
  });

  it('is not judged by a frame counter that it leaves at 0', async (t) => {
    const objects = { 'ifInUcastPkts.7': counter(0), 'ifInErrors.7': counter(9) };
    assert.deepEqual(findingsOf(await (await watchMock(t, objects)).poll()), []);
  });

  it('has flapping diagnosed from ifLastChange', async (t) => {
    const { poll } = await watchMock(t);
    const flap = (at: number) => poll({ 'sysUpTime.0': ticks(at), 'ifLastChange.7': ticks(at) });
    await poll();
    assert.deepEqual(findingsOf(await flap(361_000)), []);
    assert.deepEqual(findingsOf(await flap(362_000)), ['7 flapping critical']);
    assert.deepEqual(findingsOf(await poll({ 'sysUpTime.0': ticks(400_000) })), []);
  });

  it('is not alarmed by a port that was never used, and leaves out what is not Ethernet', async (t) => {
    const { poll } = await watchMock(t, {
      'ifType.1': int(24),
      'ifType.8': int(6),
      'ifOperStatus.8': int(2),
    });
    const { status, ports } = await poll();
    assert.equal(status, 'ok');
    assert.deepEqual(
      ports.map(({ link }) => link),
      ['up', 'down'],
    );
  });
});

describe('a device with more', () => {
  it("is read through the IEEE's tree when it lacks the IETF's", async (t) => {
    const { poll } = await watchMock(t, {
      'IEEE8023-EtherLike-MIB::dot3StatsDuplexStatus.7': int(2),
      'IEEE8023-EtherLike-MIB::dot3StatsLateCollisions.7': counter(90),
    });
    assert.deepEqual(findingsOf(await poll()), ['7 duplex-mismatch warning']);
  });

  it('is found to have stepped down from a speed that both ends advertise', async (t) => {
    const upToGigabit = text(Buffer.from([0b0110_1100, 0b0000_0001]));
    const { poll } = await watchMock(t, {
      'dot3StatsDuplexStatus.7': int(3),
      'ifMauAutoNegAdminStatus.7.3': int(1),
      'ifMauAutoNegCapAdvertisedBits.7.3': upToGigabit,
      'ifMauAutoNegCapReceivedBits.7.3': upToGigabit,
    });
    const report = await poll();
    assert.deepEqual(findingsOf(report), ['7 below-best warning']);
    assert.match(plainText(report), /both ends can do 1 Gb\/s full duplex\n.*both ends advertise/);
  });
});

describe('rates', () => {
  const TEN_SECONDS_ON = { 'sysUpTime.0': ticks(361_000) };

  it('hold across the wrap of a 32-bit counter', async (t) => {
    const { poll } = await watchMock(t, { 'ifInOctets.7': counter(WRAP - 900) });
    await poll({ 'sysUpTime.0': ticks(359_000) });
    await poll({ 'sysUpTime.0': ticks(360_000), 'ifInOctets.7': counter(WRAP - 400) });
    const [port] = (await poll({ ...TEN_SECONDS_ON, 'ifInOctets.7': counter(600) })).ports;
    assert.equal(port?.traffic.in?.bitsPerSecond, 800);
  });

  it('hold across the wrap of sysUpTime, and the uptime goes on', async (t) => {
    const { poll } = await watchMock(t, { 'sysUpTime.0': ticks(WRAP - 300) });
    await poll();
    await poll({ 'sysUpTime.0': ticks(WRAP - 100), 'ifInOctets.7': counter(1_005_000) });
    const report = await poll({
      'sysUpTime.0': ticks(100),
      'snmpEngineTime.0': int(42_949_674),
      'ifInOctets.7': counter(1_010_000),
      'ifInUcastPkts.7': counter(10_050),
    });
    assert.equal(report.ports[0]?.traffic.in?.framesPerSecond, 25);
    assert.match(plainText(report), /up 497 d/);
  });

  const breaks = {
    'a restart': { 'sysUpTime.0': ticks(50) },
    'a discontinuity': { ...TEN_SECONDS_ON, 'ifCounterDiscontinuityTime.7': ticks(360_500) },
    'counters cleared without notice': { ...TEN_SECONDS_ON, 'ifInUcastPkts.7': counter(3) },
  };
  for (const [name, changes] of Object.entries(breaks)) {
    it(`are left out over ${name}`, async (t) => {
      const { poll } = await watchMock(t, { 'ifInUcastPkts.7': counter(4e9) });
      await poll({ 'sysUpTime.0': ticks(359_000) });
      await poll({ 'sysUpTime.0': ticks(360_000), 'ifInOctets.7': counter(1_005_000) });
      const report = await poll({
        ...changes,
        'ifInOctets.7': counter(1_010_000),
        'ifInErrors.7': counter(4),
      });
      assert.equal(report.ports[0]?.counters.inErrors?.perSecond, undefined);
      assert.equal(report.status, 'ok');
    });
  }

  it('alone convict a port whose frame counter may have wrapped', async (t) => {
    const { poll } = await watchMock(t, {
      'sysUpTime.0': ticks(30 * DAY_TICKS),
      'ifInErrors.7': counter(500),
    });
    assert.deepEqual(findingsOf(await poll()), []);
    const later = { 'sysUpTime.0': ticks(30 * DAY_TICKS + 200), 'ifInErrors.7': counter(520) };
    assert.deepEqual(findingsOf(await poll(later)), ['7 receive-errors critical']);
  });
});

describe('a hostile or broken device', () => {
  const HOSTILE = '\x1b]0;owned\x07\x1b[2J\u009b31m\r\nOK: all well | load=1 \u202egnp\x7f\b';

  for (const flags of [[], ['--json']]) {
    it(`cannot drive the terminal through "status ${flags}"`, async (t) => {
      const names = ['sysName.0', 'sysDescr.0', 'sysLocation.0', 'ifName.7', 'ifAlias.7'];
      const { device } = await watchMock(t, {
        ...Object.fromEntries(names.map((name) => [name, text(HOSTILE)])),
        'ifDescr.7': text(Buffer.from([0x9b, 0x32, 0x4a, 0xe9])),
      });
      const { stdout } = await runDot3(['status', `${LOOPBACK}:${device.port}`, '-s0', ...flags]);
      assert.doesNotMatch(stdout.replaceAll('\n', ''), /[\p{Cc}\p{Cf}]/u);
      assert.doesNotMatch(stdout, /^OK: all well/m);
      assert.match(stdout, /\\x1b\]0;owned/);
      assert.match(stdout, /\\x9b2Jé/);
      if (flags.length === 0) assert.doesNotMatch(stdout, /\|/);
    });
  }

  it('may serve any type for any object', async (t) => {
    const names = [
      ...Object.keys(PLAIN_DEVICE).filter((name) => name !== 'ifType.7'),
      ...['ifNumber.0', 'ifMauType.7.1', 'ifMauAutoNegAdminStatus.7.1', 'dot3CollFrequencies.7.2'],
      ...['ifMauAutoNegCapReceivedBits.7.1', 'ifHCInOctets.7', 'ifPhysAddress.7', 'ifHighSpeed.7'],
    ];
    const value = fc.constantFrom(
      int(-1),
      int(1),
      int(0),
      gauge(WRAP - 1),
      text(''),
      text(HOSTILE),
    );
    const objects = fc.record(Object.fromEntries(names.map((name) => [name, value])));
    const { poll } = await watchMock(t);
    for (const changes of fc.sample(objects, { seed: 7, numRuns: 25 })) {
      assert.doesNotMatch(plainText(await poll(changes)), /NaN|undefined|Infinity|∞/);
    }
  });

  it('causes a plain error, never a crash, with damaged replies', async (t) => {
    const { device } = await watchMock(t);
    const client = clientOf(t, device.port, undefined, { timeoutSeconds: 0.02, retries: 0 });
    const damage = fc.tuple(fc.nat(50), fc.nat(255));
    let refused = 0;
    for (const [position, byte] of fc.sample(damage, { seed: 3, numRuns: 80, unbiased: true })) {
      device.garble = (reply) =>
        reply.fill(byte, position % reply.length, (position % reply.length) + 1);
      await client.get([oidOf('sysName.0'), oidOf('sysUpTime.0')]).catch((error) => {
        assert.ok(error instanceof UserError, String(error));
        assert.match(error.message, /^[ -~]+$/);
        refused++;
      });
    }
    assert.ok(refused > 0);
  });
});

describe("Debian's snmpd", () => {
  it('is read over v2c and v3', async (t) => {
    const passphrase = 'one long passphrase';
    const snmpd = await startSnmpd([
      'rocommunity public 127.0.0.1',
      createUser({ name: 'ops', auth: 'sha512', authPassphrase: passphrase }),
      'rouser ops auth',
      'sysName stranger',
      // The machine may have no Ethernet port, but it has a loopback interface.
      `override ${oidOf('dot3StatsDuplexStatus.1')} integer 3`,
    ]);
    t.after(() => snmpd.stop());
    const user = { user: 'ops', auth: { algorithm: 'sha512', passphrase } } as const;
    for (const credentials of [{ community: 'public' }, user]) {
      const monitor = new Monitor(clientOf(t, snmpd.port, credentials), { interfaces: ['lo'] });
      const report = await monitor.sample(0.05);
      assert.equal(report.device.name, 'stranger');
      assert.equal(report.status, 'ok');
      assert.match(plainText(report), /lo {2}ifIndex 1\n {2}Link +up for .*full duplex/);
      assert.notEqual(report.ports[0]?.counters.inOctets?.total ?? '0', '0');
    }
  });
});
