// The values of the row at the cursor, in a table whose rows come and go.
import { textLength } from '../base/text';
import { ListRow } from '../generated';

export const row = changetype<ListRow>(memory.data(<i32>ListRow.SIZE, 4));

/** The arc 0, as the time mark that lets every neighbour through. */
export const ANY_TIME = memory.data(1);

const LENGTH_SHIFT = 16;

export function span(address: usize, length: u32): u32 {
  return (<u32>address) | (length << LENGTH_SHIFT);
}

export function spanOfText(text: usize): u32 {
  return span(text + 1, textLength(text));
}

export function spanStart(word: u32): usize {
  return word & u16.MAX_VALUE;
}

export function spanLength(word: u32): u32 {
  return word >> LENGTH_SHIFT;
}
