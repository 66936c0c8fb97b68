import { sameBytes } from '../base/text';
import { ONE, OTHER } from './bytes';

describe('sameBytes', () => {
  it('sees a difference at any place within the length, and none beyond it', () => {
    for (let length: u32 = 0; length <= 13; length++) {
      for (let place: u32 = 0; place <= length; place++) {
        store<u8>(OTHER + place, 0x80);
        expect(sameBytes(ONE, OTHER, length)).toBe(place === length);
        store<u8>(OTHER + place, 0);
      }
    }
  });
});
