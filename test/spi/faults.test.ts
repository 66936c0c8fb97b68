/** Either driver, when its chip fails. */
import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import fc from 'fast-check';
import type { Cable } from '../../sim/wire/cable.ts';
import { createEnc28j60Port } from '../../sim/ports/enc28j60.ts';
import { createW5500Port } from '../../sim/ports/w5500.ts';
import type { ChipFault, Medium, Station } from '../../sim/wire/wire.ts';
import { MacFlag, Mode } from '../../host/abi/port.ts';
import { BMCR, BMSR, incoming, Mii, outgoing, Rig, USUAL_FLAGS } from './rig.ts';

const LASTING_FAULTS = ['absent', 'all-ones', 'wedged'] as const;

/** Outlasts the longest pause between two restarts, and lets the link come up. */
function awaitRestart(rig: Rig): void {
  rig.settle();
  rig.settle();
  rig.settle();
  rig.clock.advanceMicroseconds(30e6);
  rig.settle();
}

function assertWorking(rig: Rig): void {
  rig.drain();
  const [there, back] = [incoming({ length: 333 }), outgoing({ length: 444 })];
  assert.ok(rig.port.phyRead(Mii.BMSR) & BMSR.link);
  assert.deepEqual(rig.deliver(there), [there]);
  assert.ok(rig.port.transmit(back));
  assert.deepEqual(rig.sent.at(-1), back);
}

/** A medium that has the chip fail as soon as the frame is on the wire, or at its first signal. */
function sabotaged(cable: Cable, moment: 'signal' | 'transmit', fault: ChipFault): Medium {
  let armed = true;
  const strike = (now: string) => {
    if (now !== moment || !armed) return;
    armed = false;
    cable.setChipFault(fault);
  };
  return {
    condition: cable.condition,
    attach: (station: Station) => cable.attach(station),
    signal: (signalling) => (cable.signal(signalling), strike('signal')),
    transmit: (frame) => (strike('transmit'), cable.transmit(frame)),
  };
}

for (const [chip, create] of Object.entries({
  ENC28J60: createEnc28j60Port,
  W5500: createW5500Port,
})) {
  const start = () => new Rig(create);

  describe(`a failing ${chip}`, () => {
    for (const fault of LASTING_FAULTS) {
      it(`gives no answer while ${fault}, counts nothing, and is restarted once afterwards`, () => {
        const rig = start();
        rig.cable.setChipFault(fault);
        // A W5500 is given 1.2 s to show that it is only slow.
        const graceTicks = chip === 'W5500' && fault === 'wedged' ? 11 : 0;
        for (let tick = 0; tick < graceTicks; tick++)
          assert.ok(rig.cost(() => rig.tick()).microseconds < 5000);
        for (let tick = 0; tick < 5; tick++) {
          assert.ok(rig.cost(() => rig.tick()).microseconds < 20_000);
          assert.deepEqual(rig.deliver(incoming()), []);
          for (const register of Object.values(Mii)) assert.equal(rig.port.phyRead(register), -1);
          assert.equal(rig.port.phyMode(), Mode.none);
        }
        assert.deepEqual(rig.growth(), {});
        rig.cable.setChipFault('ok');
        if (fault === 'wedged') awaitRestart(rig);
        else rig.settle();
        assert.deepEqual(rig.growth(), { chipResets: 1 });
        assertWorking(rig);
      });

      it(`is found later when ${fault} from the start`, () => {
        const rig = new Rig((cable, clock, address) =>
          create(sabotaged(cable as Cable, 'signal', fault), clock, address),
        );
        assert.equal(rig.port.phyRead(Mii.BMSR), -1);
        rig.cable.setChipFault('ok');
        if (fault === 'wedged') awaitRestart(rig);
        else rig.settle();
        assertWorking(rig);
      });

      it(`fails one transmission in bounded time when ${fault} between polls`, () => {
        const rig = start().force10('half');
        rig.cable.setChipFault(fault);
        const { microseconds } = rig.cost(() => assert.equal(rig.port.transmit(outgoing()), false));
        assert.ok(microseconds < 460_000);
        const counter = fault === 'wedged' ? 'internalTransmitErrors' : 'outDiscards';
        assert.deepEqual(rig.growth(), { outUnicast: 1, [counter]: 1 });
        assert.equal(rig.cost(() => rig.port.transmit(outgoing())).microseconds, 0);
      });
    }

    for (const fault of ['absent', 'all-ones'] as const) {
      it(`makes up no link and no receive error when ${fault} between polls`, () => {
        for (const first of ['link', 'frames']) {
          const rig = start();
          rig.cable.setPlugged(false);
          rig.cable.setChipFault(fault);
          if (first === 'frames') assert.deepEqual(rig.drain(), []);
          assert.equal(rig.port.phyRead(Mii.BMSR), -1);
          assert.deepEqual(rig.growth(), {});
        }
      });

      it(`makes up no collision when it goes ${fault} in the middle of a frame`, () => {
        const rig = new Rig((cable, clock, address) =>
          create(sabotaged(cable as Cable, 'transmit', fault), clock, address),
        );
        assert.equal(rig.port.transmit(outgoing()), false);
        assert.deepEqual(rig.growth(), { outUnicast: 1, internalTransmitErrors: 1 });
      });
    }

    it('gets its settings back after a loss of power between two polls', () => {
      const rig = start().force10('full');
      rig.cable.setChipFault('absent');
      rig.cable.setChipFault('ok');
      assert.deepEqual(rig.drain(), []);
      rig.settle();
      assert.deepEqual(rig.growth(), { chipResets: 1 });
      assert.equal(rig.cable.link?.mode, Mode.full10);
      assertWorking(rig);
    });

    it('is reset ever more seldom while it stays wedged', () => {
      const rig = start();
      let resets = 0;
      const signal = rig.cable.signal.bind(rig.cable);
      rig.cable.signal = (signalling) => (resets++, signal(signalling));
      rig.cable.setChipFault('wedged');
      const resetsInMinute = () => {
        resets = 0;
        for (let tick = 0; tick < 600; tick++) rig.tick();
        return resets;
      };
      assert.deepEqual([resetsInMinute(), resetsInMinute()], [8, 2]);
    });

    it('stays shut down through a restart', () => {
      const rig = start();
      rig.cable.setChipFault('absent');
      rig.tick();
      rig.port.phyWrite(Mii.BMCR, BMCR.powerDown);
      rig.cable.setChipFault('ok');
      rig.settle();
      assert.equal(rig.port.phyRead(Mii.BMCR), BMCR.powerDown);
      assert.equal(rig.cable.link, undefined);
    });

    it('loses what a corrupt ring held, counts it, and keeps the link', () => {
      const rig = start();
      const before = incoming({ length: 100 });
      rig.cable.send({ bytes: before });
      rig.cable.setChipFault('corrupt-ring');
      assert.deepEqual(rig.deliver(incoming(), incoming(), incoming()), [before]);
      rig.tick();
      // Only the ENC28J60 says how many frames it holds.
      const internalReceiveErrors = chip === 'W5500' ? 1 : 3;
      assert.deepEqual(rig.growth(), { inOctets: 104, inUnicast: 1, internalReceiveErrors });
      assertWorking(rig);
    });

    it('keeps the frames that fitted when its buffer overflows', () => {
      const rig = start();
      const flood = Array.from({ length: 30 }, () => incoming({ length: 1000 }));
      const kept = chip === 'W5500' ? 16 : 6;
      assert.deepEqual(rig.deliver(...flood), flood.slice(0, kept));
      rig.settle();
      // The W5500 does not tell of an overflow.
      assert.equal(rig.growth().internalReceiveErrors, chip === 'W5500' ? undefined : 1);
      assertWorking(rig);
    });

    it('is never misused, and always recovers, whatever the order of events', () => {
      type Step = (rig: Rig) => unknown;
      const faults: ChipFault[] = [...LASTING_FAULTS, 'corrupt-ring', 'ok', 'ok', 'ok'];
      const bmcrs = [0, ...Object.values(BMCR)];
      const flags = [0, USUAL_FLAGS, 0x37, MacFlag.receive | MacFlag.initialize];
      const steps: Record<string, Step> = {
        ...Object.fromEntries([
          ...faults.map((fault, at) => [fault + at, (rig: Rig) => rig.cable.setChipFault(fault)]),
          ...bmcrs.map((bits) => [`bmcr ${bits}`, (rig: Rig) => rig.port.phyWrite(0, bits)]),
          ...flags.map((bits) => [`mac ${bits}`, (rig: Rig) => rig.configure(bits)]),
        ]),
        tick: (rig) => rig.tick(),
        settle: (rig) => rig.settle(),
        arrive: (rig) => rig.cable.send({ bytes: incoming({ length: 1201 }) }),
        receive: (rig) => rig.port.receive(),
        transmit: (rig) => rig.port.transmit(outgoing()),
        abort: (rig) => rig.cable.setNextOutcome({ collisions: 16, aborted: true }),
        unplug: (rig) => rig.cable.setPlugged(false),
        plug: (rig) => rig.cable.setPlugged(true),
        hours: (rig) => rig.clock.advanceMicroseconds(3 * 3600e6),
      };
      const common = fc.constantFrom('tick', 'settle', 'arrive', 'receive', 'transmit');
      const step = fc.oneof(common, fc.constantFrom(...Object.keys(steps)));
      fc.assert(
        fc.property(fc.array(step, { maxLength: 40, size: 'max' }), (names) => {
          const rig = start();
          for (const name of names) steps[name]!(rig);
          rig.cable.setChipFault('ok');
          rig.cable.setPlugged(true);
          rig.port.phyWrite(Mii.BMCR, BMCR.reset);
          rig.configure(USUAL_FLAGS);
          awaitRestart(rig);
          rig.drain();
          rig.deliver(incoming()); // takes the damage of a pending corrupt-ring
          assertWorking(rig);
          rig.growth();
        }),
        { seed: 2, numRuns: 500 },
      );
    });
  });
}
