// Takes the screened frame into a port's table, and makes room for it.
import { after, isDue, SECOND } from '../base/clock';
import { agent } from '../base/memory';
import { sameBytes } from '../base/text';
import { NeighbourLimit, PortState } from '../generated';
import { MAC_BYTES } from '../port/mac-address';
import { countNeighbours, freeBytes, markChanged, moveRest, Neighbour } from './neighbours';
import { ranksBefore, recordOf, remove, sizeFor } from './neighbours';
import { Screened } from './screen';
import { findSender, findTwinIndex } from './sender';
import { shed, Worth } from './worth';

/** A neighbour that has been silent for this long yields to a new one, whatever time it asked for. */
const PATIENCE = 120 * SECOND;

function screenedLength(): u32 {
  return <u32>(Screened.end - Screened.start);
}

/** The bytes that the frame needs beyond those that are free, and those that its sender has now. */
function shortfall(port: PortState, index: u32): i32 {
  const known = recordOf(port, index, Screened.isCdp);
  const available = freeBytes(port) + (known.start ? sizeFor(known.length) : 0);
  return <i32>(offsetof<Neighbour>() + screenedLength() - available);
}

function shedFromFrame(port: PortState, index: u32, worth: Worth): void {
  Screened.end = shed(port, Screened.start, Screened.end, worth, shortfall(port, index));
}

function shedFromOthers(port: PortState, index: u32, worth: Worth): void {
  for (let at: usize = port.neighbours; at < port.neighboursEnd; at = Neighbour.at(at).next) {
    const other = Neighbour.at(at);
    if (other.index === index && other.isCdp === Screened.isCdp) continue;
    // Records are whole words long, so a part of a word gains nothing.
    const wanted = (shortfall(port, index) + sizeof<u32>() - 1) & ~(sizeof<u32>() - 1);
    const end = shed(port, other.tlvs, other.tlvsEnd, worth, <i32>wanted);
    if (end === other.tlvsEnd) continue;
    const oldNext = other.next;
    other.length = <u32>(end - other.tlvs);
    moveRest(port, other.next, oldNext);
    markChanged(port, other.index);
  }
}

/** Only the silent and those of lower rank give way, so a flood cannot push out the real neighbour. */
function removeAnother(port: PortState, index: u32): bool {
  for (let at: usize = port.neighbours; at < port.neighboursEnd; at = Neighbour.at(at).next) {
    const other = Neighbour.at(at);
    if (other.index === index) continue;
    if (!ranksBefore(Screened.isCdp, index, other) && !isDue(other.heardAt + PATIENCE)) continue;
    remove(port, other);
    return true;
  }
  return false;
}

function makePlace(port: PortState, index: u32): bool {
  while (countNeighbours(port) >= <u32>NeighbourLimit.perPort) {
    if (!removeAnother(port, index)) return false;
  }
  return true;
}

/** What is worth least goes first, whichever neighbour has it. The rest only the frame gives up. */
function makeRoom(port: PortState, index: u32): bool {
  let worth = Worth.unknown;
  for (; worth <= Worth.systemDescription; worth++) {
    shedFromFrame(port, index, worth);
    shedFromOthers(port, index, worth);
  }
  while (shortfall(port, index) > 0) {
    if (!removeAnother(port, index)) break;
  }
  for (; worth < Worth.essential; worth++) shedFromFrame(port, index, worth);
  return shortfall(port, index) <= 0;
}

function keep(port: PortState, index: u32): void {
  const length = screenedLength();
  let record = recordOf(port, index, Screened.isCdp);
  const isKnown = record.start !== 0;
  if (!isKnown || record.length !== length || !sameBytes(record.tlvs, Screened.start, length)) {
    if (isKnown) moveRest(port, record.start, record.next);
    record = Neighbour.at(port.neighboursEnd);
    record.index = index;
    record.isCdp = Screened.isCdp;
    record.length = length;
    memory.copy(record.tlvs, Screened.start, length);
    port.neighboursEnd = <u32>record.next;
    markChanged(port, index);
  }
  memory.copy(record.source, Screened.source, MAC_BYTES);
  record.heardAt = agent.upTime;
  record.expiresAt = after(Screened.secondsToLive * SECOND);
}

/** What the sender said before is out of date, so that goes too. */
function drop(port: PortState, index: u32): void {
  const known = recordOf(port, index, Screened.isCdp);
  if (known.start) remove(port, known);
  agent.neighbourDrops++;
  port.lldpFramesDiscarded++;
}

/** Returns whether the sender is heard by this protocol for the first time. */
export function learn(port: PortState): bool {
  const known = findSender(port);
  if (Screened.secondsToLive === 0) {
    if (known.start) remove(port, known);
    return false;
  }
  let index = known.start ? known.index : findTwinIndex(port);
  const isNew = index === 0;
  if (isNew) index = (port.lastNeighbourIndex % i32.MAX_VALUE) + 1;
  if ((isNew && !makePlace(port, index)) || !makeRoom(port, index)) {
    drop(port, index);
    return false;
  }
  keep(port, index);
  if (isNew) {
    port.lastNeighbourIndex = index;
    agent.neighbourInserts++;
  }
  return !known.start;
}
