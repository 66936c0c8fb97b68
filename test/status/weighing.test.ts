/** Made-up devices, each modelled on a way in which real ones mislead. */
import assert from 'node:assert/strict';
import { describe, it, type TestContext } from 'node:test';
import { Monitor, type MonitorOptions } from '../../tools/status/monitor.ts';
import { counter, gauge, int, mockFor, pointer, text, ticks, wide } from './mock-device.ts';
import { clientOf, findingsOf, plainText } from './support.ts';
import { DAY_TICKS, device, manyPorts, port, UPTIME_TICKS } from './switches.ts';

const TWO_SECONDS = { 'sysUpTime.0': 200, 'ifHCInUcastPkts.1': 2000, 'ifHCOutUcastPkts.1': 2000 };
const ALL_ONES = 2 ** 32 - 1;
const MANY = counter(2_000_000);
const DOWN = { ifOperStatus: int(2) };
const ago = (minutes: number) => ({ ifLastChange: ticks(UPTIME_TICKS - minutes * 6000) });
const bits = (...octets: number[]) => text(Buffer.from(octets));
const mauType = (arc: number) => ({ 'ifMauType.1': pointer(`1.3.6.1.2.1.26.4.${arc}`) });

/** Two readings, between which port 1 carries traffic and these of its counters grow by 400. */
async function judge(t: TestContext, ports, growing: string[] = [], options?: MonitorOptions) {
  const mock = await mockFor(t, device(...ports));
  const monitor = new Monitor(clientOf(t, mock.port), options);
  await monitor.poll();
  mock.grow({ ...TWO_SECONDS, ...Object.fromEntries(growing.map((name) => [`${name}.1`, 400])) });
  return monitor.poll();
}

describe('lost frames are judged', () => {
  const cases = {
    'excessive-collisions': [
      { dot3StatsDuplexStatus: int(2), dot3StatsExcessiveCollisions: MANY, ifOutErrors: MANY },
      ['dot3StatsExcessiveCollisions', 'ifOutErrors'],
      /400 excessive collisions in the last 2 s: 20%/,
    ],
    'too-long': [
      { dot3StatsFrameTooLongs: MANY, ifInErrors: MANY },
      ['dot3StatsFrameTooLongs', 'ifInErrors'],
      /same MTU.*\s+VLAN/s,
    ],
    'receive-errors': [{ ifInErrors: MANY }, ['ifInErrors'], /all receive errors +2,000,400/],
    'transmit-errors': [{ ifOutErrors: MANY }, ['ifOutErrors'], /400 transmit errors in the last/],
    'duplex-mismatch': [
      { dot3StatsDuplexStatus: undefined, dot3StatsLateCollisions: MANY, ifOutErrors: MANY },
      ['dot3StatsLateCollisions', 'ifOutErrors'],
      /late collisions happen only in half duplex/,
    ],
  };
  for (const [id, [columns, growing, words]] of Object.entries(cases)) {
    it(`${id}: critical while it grows, and a warning after`, async (t) => {
      const report = await judge(t, [port(1, columns)], growing);
      assert.deepEqual(findingsOf(report), [`1 ${id} critical`]);
      assert.match(plainText(report), words);
      assert.deepEqual(findingsOf(await judge(t, [port(1, columns)])), [`1 ${id} warning`]);
    });
  }

  it('late collisions that grow on a port which claims full duplex', async (t) => {
    const ports = [port(1, { dot3StatsLateCollisions: MANY })];
    assert.deepEqual(findingsOf(await judge(t, ports)), []);
    assert.deepEqual(findingsOf(await judge(t, ports, ['dot3StatsLateCollisions'])), [
      '1 duplex-mismatch critical',
    ]);
  });

  const routine = {
    'receive-discards': 'ifInDiscards',
    'transmit-discards': 'ifOutDiscards',
    'too-long': 'dot3StatsFrameTooLongs',
  };
  for (const [id, name] of Object.entries(routine)) {
    it(`${name} with no error beside it: only while it grows, and as a warning`, async (t) => {
      const ports = [port(1, { [name]: MANY })];
      assert.deepEqual(findingsOf(await judge(t, ports)), []);
      assert.deepEqual(findingsOf(await judge(t, ports, [name])), [`1 ${id} warning`]);
    });
  }

  it('a frame with a bad symbol counts once', async (t) => {
    const columns = { dot3StatsFCSErrors: counter(7000), dot3StatsSymbolErrors: counter(7000) };
    assert.deepEqual(findingsOf(await judge(t, [port(1, columns)])), []);
  });
});

describe('what is not believed', () => {
  const NEGOTIATES = {
    'ifMauAutoNegAdminStatus.1': int(1),
    'ifMauAutoNegRemoteSignaling.1': int(1),
  };
  const DISJOINT = {
    ...NEGOTIATES,
    'ifMauAutoNegCapAdvertisedBits.1': bits(0, 0x04),
    'ifMauAutoNegCapReceivedBits.1': bits(0, 0x08),
  };
  const EMPTY = {
    ifHCInOctets: wide(0),
    ifHCInUcastPkts: wide(0),
    ifInOctets: undefined,
    ifInUcastPkts: undefined,
  };
  const sound = {
    'counters stuck at all ones': [
      port(1, {
        'ifMauMediaAvailableStateExits.1': counter(ALL_ONES),
        'ifMauJabberingStateEnters.1': counter(ALL_ONES),
        dot3StatsFCSErrors: counter(ALL_ONES),
        dot3HCStatsAlignmentErrors: wide(ALL_ONES),
      }),
    ],
    'a remote fault on a link that works': [
      port(1, {
        ...NEGOTIATES,
        'ifMauMediaAvailable.1': int(3),
        'ifMauAutoNegRemoteFaultReceived.1': int(4),
      }),
    ],
    'late collisions at 10 Gb/s': [
      port(1, {
        ifHighSpeed: gauge(10_000),
        dot3StatsDuplexStatus: int(2),
        dot3StatsLateCollisions: MANY,
      }),
    ],
    'a port that has been down for hours, whatever it counted': [
      port(1),
      port(2, { ...DOWN, ...ago(200), dot3StatsFCSErrors: MANY }),
    ],
    'an empty port that changed a moment ago': [port(1), port(2, { ...DOWN, ...ago(1), ...EMPTY })],
    'a handful of errors in months, on a port that only sends': [
      port(1),
      port(2, { ...EMPTY, ifInErrors: counter(8) }),
    ],
    "a VLAN's or an aggregate's errors": [port(1), port(2, { ifType: int(161), ifInErrors: MANY })],
    'abilities that contradict a working link': [
      port(1, DISJOINT),
      port(2, { ...DISJOINT, ...DOWN }),
    ],
    'an ifLastChange that is the same on every port': [
      ...manyPorts(2, ago(0)),
      port(3, { ...DOWN, ...ago(0) }),
      port(4, { ...DOWN, ...ago(0), ...EMPTY }),
    ],
  };
  for (const [name, ports] of Object.entries(sound)) {
    it(name, async (t) => {
      const report = await judge(t, ports);
      assert.deepEqual([report.status, findingsOf(report)], ['ok', []]);
    });
  }

  it('but a port that is named, or has just fallen, is an alarm', async (t) => {
    const ports = [port(1), port(2, { ...DOWN, ...ago(200) }), port(3, { ...DOWN, ...ago(20) })];
    assert.equal((await judge(t, ports)).summary, 'Gi0/3: link down');
    assert.equal((await judge(t, ports, [], { interfaces: ['2'] })).summary, 'Gi0/2: link down');
  });

  it('and so are abilities with nothing in common, where no link contradicts them', async (t) => {
    const report = await judge(t, [port(1), port(2, { ...DISJOINT, ...DOWN, ...ago(5) })]);
    assert.deepEqual(findingsOf(report), ['2 no-common-mode critical']);
  });

  for (const unfilled of [2n ** 64n - 1n, 1n]) {
    it(`64-bit columns that read ${unfilled}, where the 32-bit ones work`, async (t) => {
      const mock = await mockFor(t, {
        ...device(port(1, { ifHCInUcastPkts: wide(unfilled), dot3StatsFCSErrors: MANY })),
        'sysUpTime.0': ticks(DAY_TICKS / 10),
      });
      const report = await new Monitor(clientOf(t, mock.port)).sample(0.01);
      assert.equal(report.ports[0]?.traffic.in?.frames, 10_000_000);
      assert.deepEqual(findingsOf(report), ['1 bad-cable warning']);
    });
  }

  const forced = { 'ifMauAutoNegAdminStatus.1': int(2), dot3StatsFCSErrors: MANY };
  const media = {
    '10GBASE-SR': [{ ...mauType(36), ifHighSpeed: gauge(10_000) }, 'bad fibre or optic'],
    '1000BASE-LX': [{ ...mauType(24), ifHighSpeed: gauge(1000) }, 'bad fibre or optic'],
    '25 Gb/s of no known type': [{ ifHighSpeed: gauge(25_000) }, 'bad cable'],
    '100BASE-LX10': [mauType(46), 'bad fibre or optic'],
    '100BASE-TX, which has half duplex': [mauType(16), 'duplex mismatch'],
  };
  for (const [name, [columns, title]] of Object.entries(media)) {
    it(`FCS errors without negotiation on ${name} are: ${title}`, async (t) => {
      const report = await judge(t, [port(1, { ...forced, ...columns })], ['dot3StatsFCSErrors']);
      assert.equal(report.summary, `Gi0/1: ${title}`);
    });
  }

  it('an ifHighSpeed in bits a second', async (t) => {
    const report = await judge(t, [port(1, { ifHighSpeed: gauge(100_000_000) })]);
    assert.equal(report.ports[0]?.megabits, 100);
  });
});

describe('an agent that caches its counters', () => {
  const FAULTY = device(port(1, { dot3StatsFCSErrors: MANY }));

  it('is judged by its totals, with a note', async (t) => {
    const mock = await mockFor(t, FAULTY);
    const report = await new Monitor(clientOf(t, mock.port)).sample(0.01);
    assert.equal(report.status, 'warning');
    assert.match(plainText(report), /Note: no counter moved/);
  });

  it('is waited for when totals are not judged', async (t) => {
    const mock = await mockFor(t, FAULTY);
    const refresh = 30;
    mock.behave = (_, usual) => {
      if (mock.requests.length === refresh) mock.grow({ 'dot3StatsFCSErrors.1': 6000 });
      return usual();
    };
    const report = await new Monitor(clientOf(t, mock.port), { judgeTotals: false }).sample(0.01);
    assert.deepEqual([findingsOf(report), report.notes], [['1 bad-cable critical'], []]);
  });

  it('gets no verdict if the wait is in vain', async (t) => {
    const mock = await mockFor(t, FAULTY);
    const options = { judgeTotals: false, waitSeconds: 0.1 };
    const report = await new Monitor(clientOf(t, mock.port), options).sample(0.01);
    assert.deepEqual(
      [report.status, report.summary],
      ['unknown', '1 of 1 port up, errors not judged'],
    );
  });
});
