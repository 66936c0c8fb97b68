import { Tag } from '../ber/tags';
import { prependHeader, prependInteger, writeInteger } from '../ber/writer';
import { writeUnsigned, writeUnsigned64 } from '../ber/writer';
import { hexOf, ONE } from './bytes';

function expectInteger(value: i32, hex: string): void {
  expect(hexOf(ONE, writeInteger(ONE, value))).toBe(hex);
  expect(hexOf(prependInteger(ONE, value), ONE)).toBe(hex);
}

function counter32(value: u32): string {
  return hexOf(ONE, writeUnsigned(ONE, Tag.counter32, value));
}

function counter64(value: u64): string {
  return hexOf(ONE, writeUnsigned64(ONE, Tag.counter64, value));
}

function header(length: u32): string {
  return hexOf(prependHeader(ONE, Tag.sequence, ONE + length), ONE);
}

describe('the writer', () => {
  it("gives an INTEGER in minimal two's complement, forwards and backwards", () => {
    expectInteger(0, '02 01 00');
    expectInteger(127, '02 01 7f');
    expectInteger(128, '02 02 00 80');
    expectInteger(-128, '02 01 80');
    expectInteger(-129, '02 02 ff 7f');
    expectInteger(i32.MIN_VALUE, '02 04 80 00 00 00');
  });

  it('puts a zero before an unsigned number whose top bit is set', () => {
    expect(counter32(33000)).toBe('41 03 00 80 e8');
    expect(counter32(u32.MAX_VALUE)).toBe('41 05 00 ff ff ff ff');
    expect(counter64(u32.MAX_VALUE)).toBe('46 05 00 ff ff ff ff');
    expect(counter64(0x100000000)).toBe('46 05 01 00 00 00 00');
    expect(counter64(u64.MAX_VALUE)).toBe('46 09 00 ff ff ff ff ff ff ff ff');
  });

  it('takes the shortest form of a length', () => {
    expect(header(127)).toBe('30 7f');
    expect(header(128)).toBe('30 81 80');
    expect(header(255)).toBe('30 81 ff');
    expect(header(256)).toBe('30 82 01 00');
  });
});
