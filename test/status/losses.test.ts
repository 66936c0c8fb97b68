import assert from 'node:assert/strict';
import { it } from 'node:test';
import fc from 'fast-check';
import { AGENT_FINDINGS } from '../../tools/status/judge/agent-findings.ts';
import { FINDING_IDS } from '../../tools/status/judge/findings.ts';
import { Monitor } from '../../tools/status/monitor.ts';
import { boardFor, commands } from '../support/live-board.ts';
import { STAGED_IDS, STAGINGS } from './faults.ts';
import { clientOf, findingsOf } from './support.ts';

/** Each link, as its partner's setting, with what can be lost on it and what is harmless. */
const ANYWHERE = {
  lost: [
    'fcs',
    'too-long',
    'fcs+too-long',
    'length',
    'out-of-range-length',
    'overrun',
    'discard',
    'underrun',
    'discard-out',
  ],
  harmless: [
    'unicast',
    'multicast',
    'broadcast',
    'unicast-out',
    'multicast-out',
    'unknown-protocol',
  ],
};
const IN_HALF = ['late-collision', 'excessive-collision', 'excessive-deferral', 'carrier-sense'];
const LINKS = [
  { partner: 'auto', lost: ['symbol', 'alignment'], harmless: ['pause', 'lpi'] },
  { partner: 'gigabit', lost: ['symbol'], harmless: ['pause'] },
  { partner: '100half', lost: [...IN_HALF, 'symbol'], harmless: ['deferred'] },
  { partner: 'auto 100half', lost: IN_HALF, harmless: ['deferred'] },
  { partner: '10half', lost: [...IN_HALF, 'alignment'], harmless: ['deferred'] },
];

const scene = fc.constantFrom(...LINKS).chain(({ partner, lost, harmless }) => {
  const events = (names: string[], count: fc.Arbitrary<number>, minLength: number) =>
    fc.array(
      fc.tuple(fc.constantFrom(...names), count).map((words) => `inject 1 ${words.join(' ')}`),
      { minLength, maxLength: 3 },
    );
  const sound = [...ANYWHERE.harmless, ...harmless];
  return fc.record({
    partner: fc.constant(partner),
    past: events(sound, fc.integer({ min: 1, max: 1e8 }), 0),
    traffic: events(sound, fc.integer({ min: 1, max: 20 }), 0),
    losses: events(
      [...ANYWHERE.lost, ...lost],
      fc.oneof(fc.constant(1), fc.integer({ min: 1, max: 1e6 })),
      1,
    ),
    judgeTotals: fc.boolean(),
  });
});

it('any growing loss gives a finding, and a sound port never does', async (t) => {
  const property = fc.asyncProperty(
    scene,
    async ({ partner, past, traffic, losses, judgeTotals }) => {
      const board = await boardFor(t, { board: 'reference' });
      await commands(board, `partner 1 ${partner}`, ...past, 'advance 5');
      const monitor = new Monitor(clientOf(t, board.port), { judgeTotals });
      await monitor.poll();
      await commands(board, ...traffic, 'advance 1');
      const sound = await monitor.poll();
      assert.deepEqual([sound.status, findingsOf(sound)], ['ok', []]);
      await commands(board, ...losses, 'advance 1');
      assert.notDeepEqual(findingsOf(await monitor.poll()), []);
      await board.stop();
    },
  );
  await fc.assert(property, { seed: 13, numRuns: 80 });
});

it('every finding of the list is staged', () => {
  const ids = [...FINDING_IDS, ...AGENT_FINDINGS.map(({ id }) => id)];
  assert.deepEqual([...new Set(STAGED_IDS)].sort(), ids.sort());
});

for (const [name, stage] of Object.entries(STAGINGS)) {
  it(`dot3 status names each of the ${name}`, async (t) => {
    const { port, go, expected } = await stage(t);
    const monitor = new Monitor(clientOf(t, port));
    await go(3);
    await monitor.poll();
    await go(3);
    const found = findingsOf(await monitor.poll()).map((line) => line.replace(/ \w+$/, ''));
    assert.deepEqual(found.sort(), expected);
  });
}
