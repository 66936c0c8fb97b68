// Tables whose rows come and go. They have few rows, in no order, so each step looks at them all.
// A slot is a row's number while the table stands still, as it does for one request.
import { SCRATCH } from '../base/memory';
import { compareOids, readArc } from '../ber/oid';
import { RowKind } from '../generated';
import { openAddressRow, showAddressRow, writeAddressIndex } from '../ip/rows';
import { openNeighbourRow, showNeighbourRow, writeNeighbourIndex } from '../lldp/rows';

/** These two are no row's slot. */
export const BEFORE_FIRST: u32 = 0;
export const AFTER_LAST: u32 = u16.MAX_VALUE;

/** The longest is that of a neighbour's address of 31 octets. */
const INDEX_BYTES: usize = 80;
const CURRENT = SCRATCH;
const CANDIDATE = CURRENT + INDEX_BYTES;
const BEST = CANDIDATE + INDEX_BYTES;

/** Whether the last `seekRow` found the very index that it was given. */
export let foundExactly = false;

export function hasTimeMark(kind: u32): bool {
  return kind >= RowKind.neighbour;
}

/** `timeMark` is where its arc lies. */
function openRow(kind: u32, slot: u32, timeMark: usize): u32 {
  if (hasTimeMark(kind)) return openNeighbourRow(kind, slot, readArc(timeMark));
  return openAddressRow(kind, slot);
}

/** Of the row that was last opened. */
export function writeListIndex(out: usize, kind: u32): usize {
  return hasTimeMark(kind) ? writeNeighbourIndex(out, kind) : writeAddressIndex(out, kind);
}

function seek(kind: u32, timeMark: usize, index: usize, length: u32, inclusive: bool): u32 {
  let best = AFTER_LAST;
  let bestLength: u32 = 0;
  for (let slot = openRow(kind, 1, timeMark); slot; slot = openRow(kind, slot + 1, timeMark)) {
    const size = <u32>(writeListIndex(CANDIDATE, kind) - CANDIDATE);
    const order = compareOids(CANDIDATE, size, index, length);
    if (order < 0 || (order === 0 && !inclusive)) continue;
    if (best !== AFTER_LAST && compareOids(CANDIDATE, size, BEST, bestLength) >= 0) continue;
    memory.copy(BEST, CANDIDATE, size);
    best = slot;
    bestLength = size;
    foundExactly = order === 0;
  }
  if (best === AFTER_LAST) return best;
  openRow(kind, best, timeMark);
  if (hasTimeMark(kind)) showNeighbourRow(kind);
  else showAddressRow(kind);
  return best;
}

/** Opens the first row at or after an index, and returns its slot. */
export function seekRow(kind: u32, timeMark: usize, index: usize, end: usize): u32 {
  return seek(kind, timeMark, index, <u32>(end - index), true);
}

/** Opens the row after the one in a slot, and returns its slot. */
export function rowAfter(kind: u32, timeMark: usize, slot: u32): u32 {
  const isOnRow = slot !== BEFORE_FIRST && openRow(kind, slot, timeMark) !== 0;
  const length = isOnRow ? <u32>(writeListIndex(CURRENT, kind) - CURRENT) : 0;
  return seek(kind, timeMark, CURRENT, length, false);
}
