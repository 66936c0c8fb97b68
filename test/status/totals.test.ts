/** Totals that cannot be taken at their word: negative, unfilled or wrapped. */
import assert from 'node:assert/strict';
import { describe, it, type TestContext } from 'node:test';
import { Monitor } from '../../tools/status/monitor.ts';
import { counter, gauge, int, mockFor, ticks, wide } from './mock-device.ts';
import { clientOf, findingsOf } from './support.ts';
import { DAY_TICKS, device, port } from './switches.ts';

const WRAP = 2 ** 32;
const SOUND = '1 of 1 port up, no fault found';
const NOT_JUDGED = '1 of 1 port up, totals not judged';
const NO_FCS = { dot3StatsFCSErrors: undefined };

async function watch(t: TestContext, columns, days = 100) {
  const uptime = { 'sysUpTime.0': ticks(days * DAY_TICKS) };
  const mock = await mockFor(t, device(port(1, columns), uptime));
  const monitor = new Monitor(clientOf(t, mock.port));
  const later = (amounts: Record<string, number>) => {
    mock.grow({ 'sysUpTime.0': 200, ...amounts });
    return monitor.poll();
  };
  return { report: await monitor.poll(), later };
}

describe('a total that has gone below zero', () => {
  const negatives = {
    'in 32 bits': { ifInErrors: counter(WRAP - 40), ifOutErrors: counter(WRAP - 90_000) },
    'as an INTEGER': { ifInErrors: int(-40) },
    'in 64 bits': { dot3HCStatsFCSErrors: wide(2n ** 64n - 40n), ...NO_FCS },
    'widened to 64 bits': { dot3HCStatsFCSErrors: wide(WRAP - 40), ...NO_FCS },
  };
  for (const [name, columns] of Object.entries(negatives)) {
    it(`${name} is not judged`, async (t) => {
      const { report } = await watch(t, columns);
      assert.deepEqual([report.status, report.summary], ['ok', NOT_JUDGED]);
      assert.match(report.notes[0], /Gi0\/1.*below zero/);
      assert.ok(Object.values(report.ports[0].counters).every(({ share }) => !share));
    });
  }

  it('is no count of jabbers or of lost links', async (t) => {
    const { report } = await watch(t, { 'ifMauJabberingStateEnters.1': counter(WRAP - 3) });
    assert.deepEqual(findingsOf(report), []);
  });

  it('gives way to its sound 32-bit twin', async (t) => {
    const columns = {
      dot3HCStatsFCSErrors: wide(2n ** 64n - 40n),
      dot3StatsFCSErrors: counter(2e6),
    };
    assert.match((await watch(t, columns)).report.ports[0].findings[0].evidence[0], /^2,000,000/);
  });

  it('still convicts by its growth', async (t) => {
    const { later } = await watch(t, { ifInErrors: counter(WRAP - 900) });
    const report = await later({ 'ifInErrors.1': 400, 'ifHCInUcastPkts.1': 2000 });
    assert.deepEqual(findingsOf(report), ['1 receive-errors critical']);
  });

  it('is no growth as it falls, and hides none of another counter', async (t) => {
    const { later } = await watch(t, {});
    const sinking = await later({ 'ifOutErrors.1': WRAP - 3, 'ifHCOutUcastPkts.1': 2000 });
    assert.deepEqual(findingsOf(sinking), []);
    const report = await later({ 'ifOutErrors.1': -3, 'dot3StatsFCSErrors.1': 400 });
    assert.deepEqual(findingsOf(report), ['1 bad-cable critical']);
  });
});

describe('frame counters that the octets prove wrong', () => {
  const unfilled = (errors: number) => ({
    ...NO_FCS,
    ifSpeed: gauge(1e9),
    ifHCInOctets: wide(9e13),
    ifHCInUcastPkts: wide(0),
    ifInUcastPkts: counter(0),
    ifHCInMulticastPkts: wide(4e6),
    ifInErrors: counter(errors),
  });

  it('give no frame count, no share and no finding', async (t) => {
    const { report, later } = await watch(t, unfilled(9e6));
    assert.equal(report.summary, SOUND);
    assert.equal(report.ports[0].traffic.in?.frames, undefined);
    assert.equal(report.ports[0].counters.inErrors?.share, undefined);
    const growth = { 'ifHCInOctets.1': 2e8, 'ifHCInMulticastPkts.1': 9, 'ifInErrors.1': 9 };
    assert.deepEqual(findingsOf(await later(growth)), []);
  });

  it('leave doubt if the errors are many only for long frames', async (t) => {
    assert.equal((await watch(t, unfilled(2e8))).report.summary, NOT_JUDGED);
  });

  it('hide no errors that are many even for the shortest frames', async (t) => {
    const { report } = await watch(t, unfilled(3e9));
    assert.match(report.ports[0].findings[0].evidence[0], /at least 0.2% of the frames/);
  });

  it('do not include those of a port with jumbo frames', async (t) => {
    const { report } = await watch(t, { ifHCInOctets: wide(9e10), ifInErrors: counter(20_000) });
    assert.deepEqual(findingsOf(report), ['1 receive-errors warning']);
  });
});

describe('32-bit frame counters that have had time to wrap', () => {
  const narrow = (frames: number, octets: number, errors: number) => ({
    ...NO_FCS,
    ifHCInOctets: undefined,
    ifHCInUcastPkts: undefined,
    ifInUcastPkts: counter(frames),
    ifInOctets: counter(octets),
    ifInErrors: counter(errors),
  });
  const WARNING = 'Gi0/1: receive errors';
  const cases = {
    'are believed if they are low, and the octets agree': [narrow(2e6, 5e8, 90_000), WARNING],
    'leave doubt if the octets have wrapped': [narrow(9e8, 5e8, 4e7), NOT_JUDGED],
    'leave doubt if they hold no unicast frame': [
      { ...narrow(0, 5e8, 90_000), ifInNUcastPkts: counter(2e6) },
      NOT_JUDGED,
    ],
    'leave doubt if every frame would be an error': [narrow(2e6, 5e8, 2e6), NOT_JUDGED],
    'leave no doubt if the errors are few either way': [narrow(9e8, 5e8, 9000), SOUND],
    'convict if no line could carry frames enough': [narrow(9e8, 5e8, 2e9), WARNING],
    'are believed if 64-bit octets leave no room for a wrap': [
      { ...narrow(3e8, 0, 1e7), ifHCInOctets: wide(1e11) },
      WARNING,
    ],
    'are not believed if 64-bit octets show the wrap': [
      { ...narrow(2e6, 5e8, 90_000), ifHCInOctets: wide(9e12) },
      SOUND,
    ],
  };
  for (const [name, [columns, summary]] of Object.entries(cases)) {
    it(name, async (t) => {
      assert.equal((await watch(t, columns)).report.summary, summary);
    });
  }

  it('leave doubt if the port is seen to be busy enough to wrap them', async (t) => {
    const { later } = await watch(t, narrow(2e6, 5e8, 90_000));
    const report = await later({ 'ifInUcastPkts.1': 20_000, 'ifInOctets.1': 5e6 });
    assert.equal(report.summary, NOT_JUDGED);
    assert.match(report.notes[0], /^the totals of Gi0\/1 were not judged: .*wrapped/);
  });
});
