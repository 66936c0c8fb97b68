// The user's tables with indexes of their own. The host keeps their rows in order, so a step costs
// the same however many there are. `table` is the number by which the host knows the table's index.
import { SCRATCH } from '../base/memory';
import { host, RowCommand, WritePhase } from '../generated';
import { App } from '../sandbox/app';
import { ARC_BYTES, MOST_ARC_BYTES, packArcs, unpackArcs } from './own-arcs';

/** Reads a row's index into SCRATCH. Returns its length, which is 0 for a row that is forgotten. */
function readIndex(table: usize, row: u32): u32 {
  const length: u32 = App.isOpen
    ? host.appRows(RowCommand.read, App.tableOf(table), row, SCRATCH, 0)
    : host.objectRead(table, row, SCRATCH);
  return length <= MOST_ARC_BYTES ? length : 0;
}

function seek(table: usize, length: u32): u32 {
  const row = App.isOpen
    ? host.appRows(RowCommand.seek, App.tableOf(table), 0, SCRATCH, length)
    : host.objectWrite(table, 0, WritePhase.seek, SCRATCH, length);
  return row & u16.MAX_VALUE;
}

export function writeOwnIndex(out: usize, table: usize, row: u32): usize {
  return packArcs(out, SCRATCH, readIndex(table, row));
}

/** The first row at or after an index, or 0. */
export function ownRowFrom(table: usize, index: usize, end: usize): u32 {
  return seek(table, unpackArcs(SCRATCH, index, end));
}

/** The row after this one, or 0. The row 0 lies before the first. */
export function ownRowAfter(table: usize, row: u32): u32 {
  if (row === 0) return seek(table, 0);
  const length = readIndex(table, row);
  // Nothing lies between an index and the same with a 0 after it.
  store<u32>(SCRATCH + length, 0);
  return length > 0 ? seek(table, length + ARC_BYTES) : 0;
}
