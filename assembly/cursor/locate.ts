// Moves the cursor to any OID, known or not.
import { agent, Ports, SCRATCH } from '../base/memory';
import { textLength } from '../base/text';
import { arcEnd, compareOids, MORE, readArc, startsWith } from '../ber/oid';
import { ObjectRow, PortState, RowKind, Run } from '../generated';
import { Mib } from '../mib/mount';
import { Cursor, writeIndex } from './cursor';
import { AFTER_LAST, foundExactly, hasTimeMark, seekRow } from './list';
import { MOST_ARC_BYTES } from './own-arcs';
import { ownRowFrom } from './own-rows';

/** Where the cursor ended up. In the first two cases it is on the first instance after the OID. */
export const enum Place {
  noObject,
  nextRow,
  previousRow,
  exact,
}

/** The last run that starts at or before the OID; its `start` is 0 if there is none. */
function searchRuns(name: usize, length: u32): Run {
  let low: u32 = 0;
  let high = Mib.runCount;
  while (low < high) {
    const middle = (low + high) >> 1;
    const first: usize = Mib.run(middle).firstOid;
    if (compareOids(first + 1, textLength(first), name, length) > 0) high = middle;
    else low = middle + 1;
  }
  return low > 0 ? Mib.run(low - 1) : Run.at(0);
}

/** Stands for an OID that a run does not span; objects' arcs have 16 bits. */
const OUTSIDE: u32 = u32.MAX_VALUE;

/** The OID's arc under the run's parent, if no other run can lie between them. */
function arcWithin(run: Run, name: usize, length: u32): u32 {
  const parentLength = run.parentLength;
  if (!startsWith(name, length - 1, run.firstOid + 1, parentLength)) return OUTSIDE;
  let arc: u32 = load<u8>(name + parentLength);
  if (arc >= MORE) arc = readArc(name + parentLength);
  if (arc < ObjectRow.at(run.objects).arc) return OUTSIDE;
  return arc <= ObjectRow.at(run.objectsEnd - ObjectRow.SIZE).arc ? arc : OUTSIDE;
}

/** The first object at or after an arc that the run spans. */
function findObject(run: Run, arc: u32): usize {
  // Arcs are mostly consecutive, and gaps can only put the object before this guess.
  const last = run.objectsEnd - ObjectRow.SIZE;
  let low: usize = run.objects;
  let high = min(low + (arc - ObjectRow.at(low).arc) * ObjectRow.SIZE, last);
  if (ObjectRow.at(high).arc === arc) return high;
  while (low < high) {
    const middle = low + (((high - low) >> 1) & ~(ObjectRow.SIZE - 1));
    if (ObjectRow.at(middle).arc < arc) low = middle + ObjectRow.SIZE;
    else high = middle;
  }
  return low;
}

/** For an index of one arc. */
function locateNumberedRow(run: Run, index: usize, end: usize): Place {
  let arc: u32 = load<u8>(index);
  let rest = index + 1;
  if (arc >= MORE) {
    arc = readArc(index);
    rest = arcEnd(index);
  }
  const kind = run.rowKind;
  if (kind === RowKind.scalar) return arc === 0 && rest === end ? Place.exact : Place.previousRow;
  if (arc === 0) return Place.nextRow;

  const last = kind === RowKind.port ? agent.portCount : run.rowCount;
  const position = min(arc, last) - 1;
  if (kind === RowKind.port) Cursor.record += position * PortState.SIZE;
  else Cursor.row = position;
  return arc <= last && rest === end ? Place.exact : Place.previousRow;
}

/** For a longer index: jumps to a row that is not past it, then compares row by row. */
function locateCompoundRow(run: Run, index: usize, end: usize): Place {
  const first: u32 = load<u8>(index);
  const second: u32 = index + 1 < end ? load<u8>(index, 1) : 0;
  let ifIndex = first;
  if (run.rowKind === RowKind.draft) ifIndex = first === 1 ? second : 0;
  if (ifIndex > 0) {
    Cursor.record = Ports.withIndex(min(ifIndex, agent.portCount)).start;
    if (second > 0) Cursor.row = min(second, run.rowCount) - 1;
  }
  do {
    const length = <u32>(writeIndex(SCRATCH) - SCRATCH);
    const order = compareOids(SCRATCH, length, index, <u32>(end - index));
    if (order >= 0) return order === 0 ? Place.exact : Place.nextRow;
  } while (Cursor.nextRow(run));
  return Place.previousRow;
}

/** Past the words that the index is made from. */
const FOUND_INDEX = SCRATCH + MOST_ARC_BYTES;

function locateOwnRow(index: usize, end: usize): Place {
  Cursor.row = ownRowFrom(Cursor.record, index, end) || AFTER_LAST;
  if (Cursor.row === AFTER_LAST) return Place.previousRow;
  const length = <u32>(writeIndex(FOUND_INDEX) - FOUND_INDEX);
  const isSame = compareOids(FOUND_INDEX, length, index, <u32>(end - index)) === 0;
  return isSame ? Place.exact : Place.nextRow;
}

/** A time mark is kept until the column ends, as RFC 4502 allows for a TimeFilter. */
function locateListRow(kind: u32, index: usize, end: usize): Place {
  if (kind === RowKind.indexed) return locateOwnRow(index, end);
  if (hasTimeMark(kind)) Cursor.record = index;
  Cursor.row = seekRow(kind, Cursor.record, index, end);
  if (Cursor.row === AFTER_LAST) return Place.previousRow;
  return foundExactly ? Place.exact : Place.nextRow;
}

/** The last arc and the index of nearly every instance take from two to this many bytes. */
const LONGEST_USUAL_TAIL: u32 = 4;

/** Moves the cursor's run to the one that spans the OID, and returns the OID's arc there. */
function findRun(name: usize, length: u32): u32 {
  for (let tail: u32 = 2; tail <= LONGEST_USUAL_TAIL; tail++) {
    let candidate = Run.at(load<u16>(Mib.bucketOf(name + length - tail)));
    for (; candidate.start; candidate = Run.at(candidate.nextInBucket)) {
      if (candidate.parentLength !== length - tail) continue;
      const arc = arcWithin(candidate, name, length);
      Cursor.run = candidate;
      if (arc !== OUTSIDE) return arc;
    }
  }
  const run = searchRuns(name, length);
  const arc = run.start ? arcWithin(run, name, length) : OUTSIDE;
  if (arc !== OUTSIDE) Cursor.run = run;
  else Cursor.enterRun(run.start ? Run.at(run.next) : Mib.run(0));
  return arc;
}

/** Tries the cursor's run first, since the varbinds of a request are often from one table. */
export function locate(name: usize, length: u32): Place {
  let arc = Cursor.isAtEnd ? OUTSIDE : arcWithin(Cursor.run, name, length);
  if (arc === OUTSIDE) arc = findRun(name, length);
  if (arc === OUTSIDE) return Place.noObject;

  const run = Cursor.run;
  Cursor.enterObject(run, findObject(run, arc));
  if (Cursor.object.arc !== arc) return Place.noObject;

  const arcStart = name + run.parentLength;
  const index = arc < MORE ? arcStart + 1 : arcEnd(arcStart);
  const end = name + length;
  if (index === end) return Place.nextRow;
  if (run.rowKind <= RowKind.port) return locateNumberedRow(run, index, end);
  if (run.rowKind >= RowKind.address) return locateListRow(run.rowKind, index, end);
  return locateCompoundRow(run, index, end);
}
