// Each port's neighbours, one after another in a room of its own, which no other port can fill.
import { after, isDue, SECOND } from '../base/clock';
import { agent, Arena, Ports } from '../base/memory';
import { sameBytes } from '../base/text';
import { Memory, NeighbourLimit, PortState } from '../generated';
import { Screened } from './screen';

/** A neighbour that has been silent for this long yields to a new one, whatever time it asked for. */
const PATIENCE = 120 * SECOND;
const ALIGNMENT: u32 = 8;
const LABEL_BYTES = NeighbourLimit.labelLength + 1;
const LEAST_SHARE_BYTES: u32 = 256;

let roomBytes: u32 = 0;

/** Its screened TLVs follow it. */
@final
@unmanaged
export class Neighbour {
  index: u32;
  length: u32;
  expiresAt: u32;
  heardAt: u32;
  changedAt: u32;

  @inline static at(address: usize): Neighbour {
    return changetype<Neighbour>(address);
  }

  @inline get start(): usize {
    return changetype<usize>(this);
  }

  get tlvs(): usize {
    return this.start + offsetof<Neighbour>();
  }

  get tlvsEnd(): usize {
    return this.tlvs + this.length;
  }

  get next(): usize {
    return this.start + sizeFor(this.length);
  }
}

function sizeFor(length: u32): u32 {
  return (<u32>offsetof<Neighbour>() + length + sizeof<u32>() - 1) & ~(sizeof<u32>() - 1);
}

/** Last of all. Where many ports and a large configuration fill the memory, the rooms are smaller. */
export function reserveNeighbours(): void {
  const wanted = min(Memory.neighbourBytesOfPort, Memory.mostNeighbourBytes / agent.portCount);
  const left = max(<u32>Arena.room / agent.portCount, LEAST_SHARE_BYTES);
  roomBytes = (min(wanted, left) & ~(ALIGNMENT - 1)) - LABEL_BYTES;
  for (let at = Ports.first; at < Ports.end; at += PortState.SIZE) {
    const port = PortState.at(at);
    port.neighbourLabel = <u32>Arena.take(LABEL_BYTES);
    port.neighbours = <u32>Arena.take(roomBytes);
    port.neighboursEnd = port.neighbours;
  }
}

function cutOut(port: PortState, neighbour: Neighbour): void {
  const next = neighbour.next;
  const rest = port.neighboursEnd - next;
  memory.copy(neighbour.start, next, rest);
  port.neighboursEnd = <u32>(neighbour.start + rest);
  agent.neighboursChangedAt = agent.upTime;
}

function remove(port: PortState, neighbour: Neighbour): void {
  cutOut(port, neighbour);
  agent.neighbourDeletes++;
}

export function forgetNeighbours(port: PortState): void {
  while (port.neighboursEnd > port.neighbours) remove(port, Neighbour.at(port.neighbours));
}

/** Returns whether any went. */
export function ageNeighbours(port: PortState): bool {
  const ageouts = port.lldpAgeouts;
  for (let at: usize = port.neighbours; at < port.neighboursEnd;) {
    if (isDue(Neighbour.at(at).expiresAt)) {
      remove(port, Neighbour.at(at));
      port.lldpAgeouts++;
      agent.neighbourAgeouts++;
    } else {
      at = Neighbour.at(at).next;
    }
  }
  return port.lldpAgeouts !== ageouts;
}

/** The neighbour with the chassis and the port of the screened frame; its `start` is 0 for none. */
function findSender(port: PortState): Neighbour {
  const length = <u32>(Screened.identityEnd - Screened.start);
  for (let at: usize = port.neighbours; at < port.neighboursEnd; at = Neighbour.at(at).next) {
    const known = Neighbour.at(at);
    if (known.length >= length && sameBytes(known.tlvs, Screened.start, length)) return known;
  }
  return Neighbour.at(0);
}

/** The neighbour with the lowest index, which has been known longest. */
export function eldestNeighbour(port: PortState): Neighbour {
  let eldest = Neighbour.at(0);
  for (let at: usize = port.neighbours; at < port.neighboursEnd; at = Neighbour.at(at).next) {
    if (!eldest.start || Neighbour.at(at).index < eldest.index) eldest = Neighbour.at(at);
  }
  return eldest;
}

function hasRoom(port: PortState, length: u32): bool {
  let count: u32 = 0;
  for (let at: usize = port.neighbours; at < port.neighboursEnd; at = Neighbour.at(at).next)
    count++;
  const free = port.neighbours + roomBytes - port.neighboursEnd;
  return count < NeighbourLimit.perPort && sizeFor(length) <= free;
}

/** Only the silent and the younger give way, so a flood cannot push out the real neighbour. */
function makeRoom(port: PortState, index: u32, length: u32): bool {
  for (let at: usize = port.neighbours; at < port.neighboursEnd && !hasRoom(port, length);) {
    const other = Neighbour.at(at);
    if (other.index > index || isDue(other.heardAt + PATIENCE)) remove(port, other);
    else at = other.next;
  }
  return hasRoom(port, length);
}

function refresh(neighbour: Neighbour): void {
  neighbour.heardAt = agent.upTime;
  neighbour.expiresAt = after(Screened.secondsToLive * SECOND);
}

function insert(port: PortState, index: u32, length: u32): bool {
  if (!makeRoom(port, index, length)) {
    agent.neighbourDrops++;
    port.lldpFramesDiscarded++;
    return false;
  }
  const neighbour = Neighbour.at(port.neighboursEnd);
  neighbour.index = index;
  neighbour.length = length;
  neighbour.changedAt = agent.upTime;
  refresh(neighbour);
  memory.copy(neighbour.tlvs, Screened.start, length);
  port.neighboursEnd = <u32>neighbour.next;
  agent.neighboursChangedAt = agent.upTime;
  return true;
}

function update(port: PortState, known: Neighbour, length: u32): void {
  if (Screened.secondsToLive === 0) return remove(port, known);
  if (known.length === length && sameBytes(known.tlvs, Screened.start, length))
    return refresh(known);
  const index = known.index;
  cutOut(port, known);
  if (!insert(port, index, length)) agent.neighbourDeletes++;
}

/** Takes the screened frame into the port's table. Returns whether its sender is a new neighbour. */
export function learn(port: PortState): bool {
  const length = <u32>(Screened.end - Screened.start);
  const known = findSender(port);
  if (known.start) update(port, known, length);
  if (known.start || Screened.secondsToLive === 0) return false;

  const index = (port.lastNeighbourIndex % i32.MAX_VALUE) + 1;
  if (!insert(port, index, length)) return false;
  port.lastNeighbourIndex = index;
  agent.neighbourInserts++;
  return true;
}
