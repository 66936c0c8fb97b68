import assert from 'node:assert/strict';
import { describe, it } from 'node:test';
import { Cable } from '../wire/cable.ts';
import { ManualClock } from '../wire/clock.ts';
import { ChipMisuse } from '../wire/wire.ts';
import { type Lan87xxChip, Lan87xxModel } from './lan87xx.ts';

function poweredOn(chip: Lan87xxChip = 'lan8742a') {
  const clock = new ManualClock();
  const cable = new Cable(clock);
  const phy = new Lan87xxModel(cable, clock, chip);
  const wait = (milliseconds: number) => {
    clock.advanceMicroseconds(milliseconds * 1000);
    cable.update();
  };
  return { cable, phy, wait };
}

describe('the LAN87xx model', () => {
  it('has the published values after power-on', () => {
    const { phy } = poweredOn('lan8720a');
    const values = [0, 1, 2, 3, 4].map((register) => phy.mdioRead(register));
    assert.deepEqual(values, [0x3000, 0x7809, 0x0007, 0xc0f1, 0x01e1]);
  });

  it('gives history at the first read of BMSR and the present at the second', () => {
    const { cable, phy, wait } = poweredOn();
    wait(1000);
    assert.deepEqual([phy.mdioRead(1), phy.mdioRead(1)], [0x7829, 0x782d]);
    cable.flap();
    assert.deepEqual([phy.mdioRead(1), phy.mdioRead(1)], [0x7829, 0x782d]);
    assert.equal(phy.mdioRead(0x1f), 0x1018);
  });

  it('reads all ones for 10 ms after a forced change of speed', () => {
    const { phy, wait } = poweredOn();
    phy.mdioWrite(0, 0x0000);
    assert.equal(phy.mdioRead(0), 0xffff);
    wait(10);
    assert.equal(phy.mdioRead(0), 0);
  });

  it('links in a forced mode to a partner that negotiates only with auto-MDIX off', () => {
    const { cable, phy, wait } = poweredOn('lan8720a');
    const linked = [
      [0, 0x2100],
      [0x1b, 0x8000],
    ].map(([register, value]) => {
      phy.mdioWrite(register!, value!);
      wait(1000);
      return cable.link !== undefined;
    });
    assert.deepEqual(linked, [false, true]);
  });

  it('resets itself when it leaves power-down', () => {
    const { phy, wait } = poweredOn();
    phy.mdioWrite(4, 0x0021);
    for (const control of [0, 0x0800, 0]) phy.mdioWrite(0, control);
    wait(20);
    assert.deepEqual([phy.mdioRead(0), phy.mdioRead(4)], [0x3000, 0x01e1]);
  });

  it('starts TDR only after a read, and finds nothing until it is tuned', () => {
    const { phy, wait } = poweredOn();
    phy.mdioWrite(0, 0x2100);
    phy.mdioWrite(0x1b, 0x8000);
    wait(500);
    const results = [1, 2].map(() => {
      phy.mdioWrite(0x19, 0x8000);
      wait(5);
      return phy.mdioRead(0x19);
    });
    assert.deepEqual(results, [0, 0x0100]);
  });

  for (const [misuse, ...writes] of [
    ['power down while negotiating', [0, 0x0800]],
    ['loopback while negotiating', [0, 0x5000]],
    ['a reset with other bits', [0, 0x9000]],
    ['a write during a reset', [0, 0x8000], [4, 0x01e1]],
    ['1000 Mb/s', [0, 0x0140]],
    ['a write to BMSR', [1, 0]],
    ['TDR while negotiating', [0x19, 0x8000]],
    ['TDR before the line has settled', [0, 0x2100], [0x1b, 0x8000], [0x19, 0x8000]],
  ] as [string, ...[number, number][]][]) {
    it(`fails on ${misuse}`, () => {
      const { phy } = poweredOn();
      const last = writes.at(-1)!;
      for (const write of writes.slice(0, -1)) phy.mdioWrite(...write);
      assert.throws(() => phy.mdioWrite(...last), ChipMisuse);
    });
  }

  it('fails on the TDR register of a LAN8720A', () => {
    assert.throws(() => poweredOn('lan8720a').phy.mdioRead(0x19), ChipMisuse);
  });
});
