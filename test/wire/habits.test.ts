/** The core and each driver, on a chip with any of the habits that the sources leave open. */
import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import fc from 'fast-check';
import type { PortFactory } from '../../sim/boards.ts';
import { createEnc28j60Port } from '../../sim/ports/enc28j60.ts';
import { createLan87xxPort } from '../../sim/ports/lan87xx.ts';
import { createW5500Port } from '../../sim/ports/w5500.ts';
import { bits, BOTH_WAYS, defaultType, DISABLED, ENABLED } from '../conformance/support/ports.ts';
import { If, linkOf, Mau, receives, transmits } from '../conformance/support/ports.ts';
import { type Rig, type RigOptions, startRig } from '../conformance/support/rig.ts';

const IN_BAND = { arrivalPort: 1 };

const w5500 =
  (habits): PortFactory =>
  (...parts) =>
    createW5500Port(...parts, habits);
const enc28j60 =
  (habits): PortFactory =>
  (...parts) =>
    createEnc28j60Port(...parts, habits);
const lan8720a =
  (habits): PortFactory =>
  (...parts) =>
    createLan87xxPort(...parts, 'lan8720a', undefined, habits);

/** Every way to pick one value for each habit. */
function combinations(choices: Record<string, unknown[]>): object[] {
  return Object.entries(choices).reduce(
    (picks, [habit, values]) =>
      picks.flatMap((pick) => values.map((value) => ({ ...pick, [habit]: value }))),
    [{}],
  );
}

/** Tick by tick, as on a board. */
function live(rig: Rig, seconds: number): void {
  for (let tick = 0; tick < seconds * 10; tick++) rig.run(100);
}

async function start(port: PortFactory, options: RigOptions = {}): Promise<Rig> {
  const rig = await startRig({ ports: [port], ...options });
  live(rig, 8);
  return rig;
}

function assertHealthy(rig: Rig, link: string): void {
  rig.shows({ 'dot3PortChipResets.1': 0, 'ifOperStatus.1': If.up });
  assert.equal(linkOf(rig), link);
  const out = transmits(rig);
  assert.deepEqual({ in: receives(rig), out }, BOTH_WAYS);
}

const CHIPS = [
  ...combinations({
    resetSparesPhy: [false, true],
    heldCommand: ['resumes', 'stuck'],
    commandMicroseconds: [0, 5000, 100_000],
  }).map((habits) => ['W5500', w5500, habits, 'full100'] as const),
  ['W5500', w5500, { resetMicroseconds: 1e6, commandMicroseconds: 20_000 }, 'full100'] as const,
  ...combinations({
    resetMicroseconds: [800, 12_000, 500_000, 5e6],
    answersInReset: [true, false],
    wakingResetsRegisters: [true, false],
  }).map((habits) => ['LAN8720A', lan8720a, habits, 'full100'] as const),
  ...[
    {},
    { oscillatorMicroseconds: 3000, resetMicroseconds: 10_000 },
    { miiMicroseconds: 2000, phyResetMicroseconds: 10_000 },
    { receiverStopMicroseconds: 55_000, transmitMicroseconds: 13_000 },
  ].map((habits) => ['ENC28J60', enc28j60, habits, 'half10'] as const),
];

describe('a healthy chip is never restarted', () => {
  for (const [chip, create, habits, link] of CHIPS) {
    it(`${chip} with ${JSON.stringify(habits)} starts, resets, and wakes from a shutdown`, async () => {
      const rig = await start(create(habits), { config: { undoSeconds: 10 } });
      assertHealthy(rig, link);

      rig.set({ 'ifMauStatus.1.1': Mau.reset }, IN_BAND);
      live(rig, 8);
      assertHealthy(rig, link);

      rig.set({ 'ifMauStatus.1.1': Mau.shutdown }, IN_BAND);
      live(rig, 9);
      rig.shows({ 'ifMauStatus.1.1': Mau.shutdown, 'ifOperStatus.1': If.down });
      assert.equal(linkOf(rig), 'none');
      live(rig, 9);
      rig.shows({ 'dot3PortUndos.1': 1 });
      assertHealthy(rig, link);
    });
  }

  it('a W5500 whose commands take a second', async () => {
    const rig = await start(w5500({ commandMicroseconds: 1e6 }), { traffic: true });
    live(rig, 20);
    rig.shows({ 'dot3PortChipResets.1': 0, 'ifOperStatus.1': If.up });
  });

  it('a LAN8720A that is mute for 100 ms after a change of speed', async () => {
    const rig = await start(lan8720a({ speedChangeMicroseconds: 100_000 }));
    rig.set({
      'ifMauDefaultType.1.1': defaultType('half10'),
      'ifMauAutoNegAdminStatus.1.1': DISABLED,
    });
    live(rig, 3);
    assertHealthy(rig, 'half10');
    rig.shows({ 'dot3StatsSymbolErrors.1': 0 });
  });
});

it('no order of Sets gets a healthy chip restarted, whatever its habits', async () => {
  const changes = [
    ...[Mau.reset, Mau.shutdown, Mau.operational].map((value) => ({ 'ifMauStatus.1.1': value })),
    ...[ENABLED, DISABLED].flatMap((value) => [
      { 'ifMauAutoNegAdminStatus.1.1': value },
      { 'dot3MulticastReceiveStatus.1': value },
    ]),
    ...(['half10', 'full10'] as const).map((mode) => ({
      'ifMauDefaultType.1.1': defaultType(mode),
    })),
  ];
  const step = fc.tuple(fc.constantFrom(...changes), fc.constantFrom(0, 0.1, 0.7));
  const steps = fc.array(step, { maxLength: 12, size: 'max' });
  await fc.assert(
    fc.asyncProperty(fc.constantFrom(...CHIPS), steps, async ([, create, habits], chosen) => {
      const rig = await start(create(habits), { traffic: true });
      for (const [change, seconds] of chosen) {
        rig.trySet(change);
        live(rig, seconds);
      }
      live(rig, 7);
      rig.set({ 'ifMauStatus.1.1': Mau.operational });
      live(rig, 12);
      rig.shows({ 'dot3PortChipResets.1': 0, 'ifOperStatus.1': If.up });
      assert.notDeepEqual(
        rig.moved(['ifInOctets.1'], () => live(rig, 2)),
        {},
      );
    }),
    { seed: 1, numRuns: 60 },
  );
});

describe('a W5500 that is shut down', () => {
  for (const habits of combinations({
    resetSparesPhy: [false, true],
    heldCommand: ['resumes', 'stuck'],
  })) {
    it(`with ${JSON.stringify(habits)} takes new settings and a restart, and still wakes`, async () => {
      const rig = await start(w5500(habits));
      rig.set({ 'ifMauStatus.1.1': Mau.shutdown });
      rig.set({ 'dot3MulticastReceiveStatus.1': DISABLED });
      await rig.command('fault 1 all-ones', 'fault 1 ok');
      live(rig, 5);
      assert.equal(linkOf(rig), 'none');
      rig.set({ 'ifMauStatus.1.1': Mau.operational });
      live(rig, 3);
      rig.shows({ 'dot3PortChipResets.1': 1, 'ifOperStatus.1': If.up });
      assert.ok(transmits(rig) && receives(rig));
    });
  }
});

describe('a LAN8720A', () => {
  for (const autoMdixHidesForcedMode of [true, false]) {
    it(`links in a forced mode to a partner that negotiates, with autoMdixHidesForcedMode ${autoMdixHidesForcedMode}`, async () => {
      const config = { ports: [{ ifIndex: 1, mode: '100full' }] };
      const rig = await start(lan8720a({ autoMdixHidesForcedMode }), { config });
      const autoMdix = () =>
        rig.each((board) => !(board.internals.ports[0].phyRead(0x1b) & 0x8000));
      assertHealthy(rig, 'full100');
      for (const status of [Mau.reset, Mau.shutdown, Mau.operational]) {
        rig.set({ 'ifMauStatus.1.1': status });
        live(rig, 2);
        assert.equal(linkOf(rig), status === Mau.shutdown ? 'none' : 'full100');
      }
      assert.equal(autoMdix(), false);
      rig.set({ 'ifMauAutoNegAdminStatus.1.1': ENABLED });
      live(rig, 2);
      assertHealthy(rig, 'full100');
      assert.equal(autoMdix(), true);
    });
  }

  for (const habits of combinations({
    resetMicroseconds: [800, 200_000],
    wakingResetsRegisters: [true, false],
  })) {
    it(`with ${JSON.stringify(habits)} keeps its offer and its symbol errors through a shutdown`, async () => {
      const rig = await start(lan8720a(habits));
      await rig.command('inject 1 symbol 5');
      const onlyHalf10 = bits(2, 1);
      rig.set({ 'ifMauAutoNegCapAdvertisedBits.1.1': onlyHalf10 });
      for (const status of [Mau.shutdown, Mau.operational]) {
        rig.set({ 'ifMauStatus.1.1': status });
        live(rig, 2);
      }
      assertHealthy(rig, 'half10');
      rig.shows({ 'dot3StatsSymbolErrors.1': 5 });
    });
  }

  it('is notPresent when its reset does not end', async () => {
    const rig = await start(lan8720a({ resetMicroseconds: Infinity }));
    rig.shows({ 'ifOperStatus.1': If.notPresent, 'dot3PortChipResets.1': 0 });
  });

  it('stays present through the half second that clause 22 allows a reset', async () => {
    const rig = await start(lan8720a({ resetMicroseconds: 500_000 }));
    rig.set({ 'ifMauStatus.1.1': Mau.shutdown });
    rig.set({ 'ifMauStatus.1.1': Mau.operational });
    for (let tick = 0; tick < 6; tick++) {
      rig.run(100);
      rig.shows({ 'ifOperStatus.1': If.down });
    }
  });
});

describe('restarts back off', () => {
  for (const [chip, port] of Object.entries({
    W5500: w5500({}),
    ENC28J60: enc28j60({}),
    LAN8720A: lan8720a({}),
  })) {
    it(`when a ${chip} keeps losing its power, and start afresh after a calm minute`, async () => {
      const rig = await start(port);
      const restartsDuring = (seconds: number) => {
        const before = rig.number('dot3PortChipResets.1');
        for (let half = 0; half < 2 * seconds; half++) {
          for (const fault of ['absent', 'ok'] as const)
            rig.each((board) => board.internals.segments[0].cable.setChipFault(fault));
          live(rig, 0.5);
        }
        return rig.number('dot3PortChipResets.1') - before;
      };
      const first = restartsDuring(60);
      assert.ok(first >= 6 && first <= 8, `${first} restarts in the first minute`);
      assert.equal(restartsDuring(60), 2);
      live(rig, 95);
      rig.shows({ 'ifOperStatus.1': If.up });
      assert.equal(restartsDuring(1), 2);
    });

    it(`but a ${chip} that was absent for long is taken back at once`, async () => {
      const rig = await start(port);
      await rig.command('fault 1 absent');
      live(rig, 70);
      rig.each((board) => board.internals.segments[0].cable.setChipFault('ok'));
      live(rig, 1);
      rig.shows({ 'dot3PortChipResets.1': 1, 'ifOperStatus.1': If.up });
    });

    it(`and "fault ok" waits for the turn of a ${chip} that was wedged for long`, async () => {
      const rig = await start(port);
      await rig.command('fault 1 wedged');
      live(rig, 70);
      await rig.command('fault 1 ok');
      rig.shows({ 'dot3PortChipResets.1': 1, 'ifOperStatus.1': If.up });
    });
  }
});
