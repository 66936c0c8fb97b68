import { Ability, Mode } from '../generated';
import { BASE_PAGE, bestMode, gather, readBits, spread, writeBits } from '../port/abilities';
import { hexOf, ONE, put } from './bytes';

describe('abilities', () => {
  it("go to and from clause 28's base page, which has no gigabit", () => {
    const offered = Ability.half10 | Ability.full100 | Ability.pause;
    expect(spread(offered | Ability.full1000, BASE_PAGE)).toBe(0x0520);
    expect(gather(0x4521, BASE_PAGE)).toBe(offered);
  });

  it('rank speed above duplex, and PAUSE not at all', () => {
    expect(bestMode(Ability.full10 | Ability.half100 | Ability.pause)).toBe(Mode.half100);
    expect(bestMode(Ability.pause)).toBe(Mode.none);
  });

  it('as BITS start at the highest bit of the first byte', () => {
    writeBits(ONE, 2, (1 << 0) | (1 << 9));
    expect(hexOf(ONE, ONE + 3)).toBe('02 80 40');
    expect(readBits(ONE + 1, 2)).toBe((1 << 0) | (1 << 9));
  });

  it('do not lose a bit beyond the 32nd', () => {
    put(ONE, '00 00 00 00 01');
    expect(readBits(ONE, 5)).not.toBe(0);
  });
});
