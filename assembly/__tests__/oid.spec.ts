import { compareOids, isValidOid, readArc, writeArc } from '../ber/oid';
import { hexOf, ONE, OTHER, put } from './bytes';

function isValid(hex: string): bool {
  return isValidOid(ONE, put(ONE, hex));
}

function compare(one: string, other: string): i32 {
  return compareOids(ONE, <u32>(put(ONE, one) - ONE), OTHER, <u32>(put(OTHER, other) - OTHER));
}

function expectBefore(one: string, other: string): void {
  expect(compare(one, other)).toBeLessThan(0);
  expect(compare(other, one)).toBeGreaterThan(0);
}

function expectArc(arc: u32, hex: string): void {
  expect(hexOf(ONE, writeArc(ONE, arc))).toBe(hex);
  expect(readArc(ONE)).toBe(arc);
}

describe('an OID', () => {
  it('has up to 128 arcs of up to 32 bits', () => {
    expect(isValid('00')).toBe(true);
    expect(isValid('2b 8f ff ff ff 7f')).toBe(true);
    expect(isValid('2b 90 80 80 80 00')).toBe(false);
    expect(isValid('01'.repeat(127))).toBe(true);
    expect(isValid('01'.repeat(128))).toBe(false);
  });

  it('is not empty, padded or cut inside an arc', () => {
    expect(isValid('')).toBe(false);
    expect(isValid('2b 06 80 01')).toBe(false);
    expect(isValid('2b 06 01 02 81')).toBe(false);
  });

  it('is ordered by the numbers of its arcs, not by its bytes', () => {
    expect(compare('2b 06 01 02 01', '2b 06 01 02 01')).toBe(0);
    expectBefore('2b 06', '2b 06 00');
    expectBefore('2b 7f 7f', '2b 81 00');
    expectBefore('2b 06 01 02 ff 7f', '2b 06 01 02 81 80 00');
    expectBefore('2b 81 ff 7f', '2b 81 80 80 00');
  });

  it('has arcs of seven bits a byte', () => {
    expectArc(0, '00');
    expectArc(128, '81 00');
    expectArc(32473, '81 fd 59');
    expectArc(u32.MAX_VALUE, '8f ff ff ff 7f');
  });
});
