// Each port's neighbours, one after another in a room of its own, which no other port can fill.
// A device that speaks both LLDP and CDP has a record for each: twins, which share one index.
import { isDue } from '../base/clock';
import { agent, Arena, Ports } from '../base/memory';
import { Memory, NeighbourLimit, PortState } from '../generated';
import { findTlv, Tlv } from './tlv';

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
  /** The MAC address that it sent from, in two parts. */
  sourceHead: u32;
  sourceTail: u16;
  isCdp: bool;
  private padding: u8;

  @inline static at(address: usize): Neighbour {
    return changetype<Neighbour>(address);
  }

  @inline get start(): usize {
    return changetype<usize>(this);
  }

  get source(): usize {
    return this.start + offsetof<Neighbour>('sourceHead');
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

  /** Its first TLV of a kind, or 0. */
  find(kind: Tlv): usize {
    return findTlv(this.tlvs, this.tlvsEnd, kind);
  }
}

export function sizeFor(length: u32): u32 {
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

export function freeBytes(port: PortState): u32 {
  return port.neighbours + roomBytes - port.neighboursEnd;
}

/** The record that came by this protocol and has this index; its `start` is 0 for none. */
export function recordOf(port: PortState, index: u32, isCdp: bool): Neighbour {
  for (let at: usize = port.neighbours; at < port.neighboursEnd; at = Neighbour.at(at).next) {
    const record = Neighbour.at(at);
    if (record.index === index && record.isCdp === isCdp) return record;
  }
  return Neighbour.at(0);
}

export function twinOf(port: PortState, neighbour: Neighbour): Neighbour {
  return recordOf(port, neighbour.index, !neighbour.isCdp);
}

/** Of twins, LLDP's record stands for the neighbour, and CDP's only adds to it. */
export function isSecondTwin(port: PortState, neighbour: Neighbour): bool {
  return neighbour.isCdp && twinOf(port, neighbour).start !== 0;
}

export function countNeighbours(port: PortState): u32 {
  let count: u32 = 0;
  for (let at: usize = port.neighbours; at < port.neighboursEnd; at = Neighbour.at(at).next) {
    if (!isSecondTwin(port, Neighbour.at(at))) count++;
  }
  return count;
}

export function markChanged(port: PortState, index: u32): void {
  for (let at: usize = port.neighbours; at < port.neighboursEnd; at = Neighbour.at(at).next) {
    if (Neighbour.at(at).index === index) Neighbour.at(at).changedAt = agent.upTime;
  }
  agent.neighboursChangedAt = agent.upTime;
}

/** Moves the records from `from` on to `to`. */
export function moveRest(port: PortState, to: usize, from: usize): void {
  const rest = port.neighboursEnd - from;
  memory.copy(to, from, rest);
  port.neighboursEnd = <u32>(to + rest);
}

/** Returns whether the neighbour is gone, which it is not while its twin stays. */
export function remove(port: PortState, neighbour: Neighbour): bool {
  const index = neighbour.index;
  const isGone = !twinOf(port, neighbour).start;
  moveRest(port, neighbour.start, neighbour.next);
  markChanged(port, index);
  if (isGone) agent.neighbourDeletes++;
  return isGone;
}

export function forgetNeighbours(port: PortState): void {
  while (port.neighboursEnd > port.neighbours) remove(port, Neighbour.at(port.neighbours));
}

/** Returns whether any record went. */
export function ageNeighbours(port: PortState): bool {
  const oldEnd = port.neighboursEnd;
  for (let at: usize = port.neighbours; at < port.neighboursEnd;) {
    if (!isDue(Neighbour.at(at).expiresAt)) {
      at = Neighbour.at(at).next;
    } else if (remove(port, Neighbour.at(at))) {
      port.lldpAgeouts++;
      agent.neighbourAgeouts++;
    }
  }
  return port.neighboursEnd !== oldEnd;
}

/** LLDP's neighbours rank before CDP's, which other switches pass on from afar; then the elder does. */
export function ranksBefore(isCdp: bool, index: u32, other: Neighbour): bool {
  return isCdp === other.isCdp ? index < other.index : other.isCdp;
}

/** Its `start` is 0 if the port has no neighbour. */
export function foremostNeighbour(port: PortState): Neighbour {
  let foremost = Neighbour.at(0);
  for (let at: usize = port.neighbours; at < port.neighboursEnd; at = Neighbour.at(at).next) {
    const one = Neighbour.at(at);
    if (!foremost.start || ranksBefore(one.isCdp, one.index, foremost)) foremost = one;
  }
  return foremost;
}
