import { decodeNumber, OUT_OF_RANGE, Reader } from '../ber/reader';
import { Tag } from '../ber/tags';
import { ONE, put } from './bytes';

function open(hex: string): void {
  Reader.open(ONE, put(ONE, hex));
}

function lengthOf(hex: string): i32 {
  open(hex);
  Reader.take(Tag.octets);
  return Reader.failed ? -1 : Reader.length;
}

function integerIn(hex: string): string {
  open(hex);
  const value = Reader.integer();
  return Reader.failed ? 'failed' : value.toString();
}

function numberIn(hex: string): i64 {
  return decodeNumber(ONE, <u32>(put(ONE, hex) - ONE));
}

describe('a length', () => {
  it('may be short, long or padded', () => {
    expect(lengthOf('04 02 aa bb')).toBe(2);
    expect(lengthOf('04 81 02 aa bb')).toBe(2);
    expect(lengthOf('04 85 00 00 00 00 02 aa bb')).toBe(2);
  });

  it('may not be indefinite, cut short, beyond the end, or wrap round', () => {
    expect(lengthOf('04 80 aa 00 00')).toBe(-1);
    expect(lengthOf('04')).toBe(-1);
    expect(lengthOf('04 82 00')).toBe(-1);
    expect(lengthOf('04 03 aa bb')).toBe(-1);
    expect(lengthOf('04 84 ff ff ff ff aa')).toBe(-1);
    expect(lengthOf('04 85 01 00 00 00 01 aa')).toBe(-1);
  });
});

describe('an INTEGER', () => {
  it('is signed, and may be padded', () => {
    expect(integerIn('02 01 ff')).toBe('-1');
    expect(integerIn('02 02 ff 7f')).toBe('-129');
    expect(integerIn('02 06 00 00 7f ff ff ff')).toBe('2147483647');
    expect(integerIn('02 05 ff 80 00 00 00')).toBe('-2147483648');
  });

  it('fails when it is empty, too wide or of another type', () => {
    expect(integerIn('02 00')).toBe('failed');
    expect(integerIn('02 05 00 80 00 00 00')).toBe('failed');
    expect(integerIn('04 01 01')).toBe('failed');
  });

  it("as a Set's value reaches from -2^31 to 2^32 - 1", () => {
    expect(numberIn('00 ff ff ff ff')).toBe(<i64>u32.MAX_VALUE);
    expect(numberIn('80 00 00 00')).toBe(<i64>i32.MIN_VALUE);
    expect(numberIn('01 00 00 00 00 00 00 00 00')).toBe(OUT_OF_RANGE);
    expect(numberIn('ff 7f ff ff ff')).toBe(OUT_OF_RANGE);
  });
});

describe('a sequence', () => {
  it('bounds what is inside it', () => {
    open('30 02 02 01 05');
    Reader.enter(Tag.sequence);
    Reader.integer();
    expect(Reader.failed).toBe(true);
  });

  it('must be read to its end, and a failure lasts', () => {
    open('30 06 02 01 05 02 01 06 02 01 07');
    const end = Reader.enter(Tag.sequence);
    expect(Reader.integer()).toBe(5);
    Reader.leave(end);
    expect(Reader.integer()).toBe(0);
    expect(Reader.failed).toBe(true);
  });
});
