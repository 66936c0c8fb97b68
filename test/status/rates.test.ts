/** A rate needs two changes that were seen, since an agent may serve its counters from a cache. */
import assert from 'node:assert/strict';
import { describe, it, type TestContext } from 'node:test';
import { oidOf } from '../../tools/catalogue/index.ts';
import { Monitor } from '../../tools/status/monitor.ts';
import { gauge, mockFor, ticks, wide } from './mock-device.ts';
import { clientOf } from './support.ts';
import { device, manyPorts, UPTIME_TICKS } from './switches.ts';

const STEADY = 100e6;
const LIVE = 0.01;

/** A gigabit port at 100 Mb/s for each cache, which is refreshed every so many seconds. */
async function steadySwitch(t: TestContext, ...caches: number[]) {
  const mock = await mockFor(t, device(...manyPorts(caches.length, { ifSpeed: gauge(1e9) })));
  const setClock = (seconds: number) => {
    mock.put({ 'sysUpTime.0': ticks(UPTIME_TICKS + seconds * 100) });
    for (const [at, cache] of caches.entries()) {
      const refreshed = Math.floor(seconds / cache) * cache;
      mock.put({ [`ifHCInOctets.${at + 1}`]: wide(5e9 + Math.round((refreshed * STEADY) / 8)) });
    }
  };
  return { mock, setClock, monitor: new Monitor(clientOf(t, mock.port)) };
}

const ratesOf = ({ ports }) => ports.map(({ traffic }) => traffic.in.bitsPerSecond);

describe('one run', () => {
  /** The device's clock shows these seconds at the first reading, each glance and the last. */
  async function run(t: TestContext, caches: number[], times = [29, 30, 31], seconds = 0.01) {
    const { mock, setClock, monitor } = await steadySwitch(t, ...caches);
    mock.behave = ({ type, varbinds: [[oid]] }, usual) => {
      if (type === 'get' && oid === oidOf('sysObjectID.0')) setClock(times.shift());
      return usual();
    };
    return monitor.sample(seconds);
  }

  it('that holds two refreshes takes its rate between them', async (t) => {
    const { ports } = await run(t, [30], [29, 31, 45, 61], 2.5);
    assert.deepEqual([ratesOf({ ports }), ports[0].sampleSeconds], [[STEADY], 30]);
  });

  it('gives no rate for one refresh of a cache, and says why', async (t) => {
    const report = await run(t, [10]);
    assert.deepEqual(ratesOf(report), [undefined]);
    assert.match(report.notes[0], /no rates/);
  });

  it('gives the rate of live counters, but not of cached ones beside them', async (t) => {
    assert.deepEqual(ratesOf(await run(t, [LIVE, 30, 7])), [STEADY, undefined, undefined]);
  });
});

describe('--watch', () => {
  async function watch(t: TestContext, cache: number, times: number[]) {
    const { setClock, monitor } = await steadySwitch(t, cache);
    const rates = [];
    for (const seconds of times) {
      setClock(seconds);
      rates.push(...ratesOf(await monitor.poll()));
    }
    return rates;
  }

  it('has a rate from the second refresh of a cache on, and keeps it until the next', async (t) => {
    const rates = await watch(t, 30, [28, 30, 32, 58, 60, 62, 80, 90]);
    assert.deepEqual(rates, [...Array(4).fill(undefined), ...Array(4).fill(STEADY)]);
  });

  it('evens out a cache that is little longer than the time between readings', async (t) => {
    const times = Array.from({ length: 20 }, (_, poll) => poll * 2);
    const rates = (await watch(t, 3, times)).slice(-8);
    assert.ok(
      rates.every((rate) => Math.abs(rate / STEADY - 1) < 0.1),
      `${rates}`,
    );
  });

  it('follows live counters, also in readings that are far apart', async (t) => {
    assert.deepEqual(await watch(t, LIVE, [0, 600, 1200]), [undefined, undefined, STEADY]);
  });

  it('calls a port idle once no cache can explain its stillness', async (t) => {
    assert.deepEqual(await watch(t, 1000, [0, 2, 30, 70]), [undefined, undefined, undefined, 0]);
  });
});
