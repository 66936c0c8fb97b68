/** The ENC28J60 driver, when an overflow may have left the receiver deaf. */
import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import type { Enc28j60Habits } from '../../sim/chips/enc28j60/habits.ts';
import { MacAddress } from '../../sim/wire/frames.ts';
import { createEnc28j60Port } from '../../sim/ports/enc28j60.ts';
import { MacFlag } from '../../host/abi/port.ts';
import { incoming, outgoing, Rig, transact, USUAL_FLAGS } from './rig.ts';

function flood(rig: Rig): void {
  for (let frame = 0; frame < 10; frame++) rig.cable.send({ bytes: incoming({ length: 1000 }) });
}

/** The poll sees the overflow before the frames that fitted are taken. */
function overflowed(habits: Partial<Enc28j60Habits> = {}): Rig {
  const rig = new Rig((...parts) => createEnc28j60Port(...parts, habits));
  flood(rig);
  rig.tick();
  assert.equal(rig.drain().length, 6);
  rig.growth();
  return rig;
}

function live(rig: Rig, ticks: number, eachTick: () => unknown = () => rig.drain()): void {
  for (let tick = 0; tick < ticks; tick++) {
    eachTick();
    rig.tick();
  }
}

function assertHears(rig: Rig): void {
  const bytes = incoming();
  assert.deepEqual(rig.deliver(bytes), [bytes]);
}

describe('an ENC28J60 that an overflow has left deaf', () => {
  for (const overflowCure of ['clearing-flags', 'receiver-reset', 'chip-reset'] as const) {
    for (const flagsWhileDeaf of [true, false]) {
      const chipResets = overflowCure === 'chip-reset' ? 1 : undefined;
      const title = `until ${overflowCure}, ${flagsWhileDeaf ? 'flagging' : 'hiding'} its losses,`;

      it(`${title} hears again within three seconds of traffic`, () => {
        const rig = overflowed({ overflowCure, flagsWhileDeaf });
        live(rig, 30, () => rig.deliver(incoming()));
        assertHears(rig);
        assert.equal(rig.growth().chipResets, chipResets);
      });

      it(`${title} is left alone on a quiet network, and cured once frames come`, () => {
        const rig = overflowed({ overflowCure, flagsWhileDeaf });
        live(rig, 600);
        assert.deepEqual(rig.growth(), {});
        for (let frame = 0; frame < 5; frame++) {
          rig.deliver(incoming());
          live(rig, 100);
        }
        assertHears(rig);
        assert.equal(rig.growth().chipResets, chipResets);
      });
    }
  }

  it('is still suspected after its MAC was initialized', () => {
    const rig = overflowed({ overflowCure: 'chip-reset' });
    rig.configure(USUAL_FLAGS | MacFlag.initialize);
    live(rig, 30, () => rig.deliver(incoming()));
    assertHears(rig);
  });

  it('is found by its flags alone, when no frame is seen on the line', () => {
    const rig = overflowed({ overflowCure: 'chip-reset', flagsWhileDeaf: true });
    live(rig, 30, () => rig.cable.send({ bytes: incoming() }));
    assert.equal(rig.growth().chipResets, 1);
  });
});

describe('an ENC28J60 that hears after an overflow is not restarted', () => {
  const situations: Record<string, (rig: Rig) => unknown> = {
    'on a quiet network': (rig) => rig.drain(),
    'when nobody answers it': (rig) => (rig.port.transmit(outgoing()), rig.drain()),
    'among frames for others': (rig) => rig.deliver(incoming({ to: MacAddress.stranger })),
    'among runts': (rig) => rig.deliver(incoming({ length: 20 })),
    'in a lasting flood': (rig) => (flood(rig), rig.drain()),
    'while nothing takes its frames': flood,
    'while its receiver is switched off': (rig) => (rig.configure(0), rig.deliver(incoming())),
  };
  for (const [situation, eachTick] of Object.entries(situations)) {
    it(situation, () => {
      const rig = overflowed();
      live(rig, 100, () => (eachTick(rig), assert.ok(rig.cable.link)));
      const { chipResets, inUnicast } = rig.growth();
      assert.equal(chipResets, undefined);
      assert.equal(inUnicast !== undefined, situation === 'in a lasting flood');
      rig.configure(USUAL_FLAGS);
      rig.drain();
      assertHears(rig);
    });
  }

  it('and gets its address filter back with the first frame', () => {
    const rig = overflowed();
    const filter = () => {
      const { model } = rig.port.bus;
      const [, control] = transact(model, 0x1f, 0);
      transact(model, 0x5f, (control! & ~3) | 1);
      const [, value] = transact(model, 0x18, 0);
      transact(model, 0x5f, control!);
      return value;
    };
    live(rig, 20);
    assert.equal(filter(), 0);
    assertHears(rig);
    rig.tick();
    assert.equal(filter(), 0x83);
  });
});
