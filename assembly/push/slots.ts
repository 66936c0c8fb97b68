// The two slots for pushed images; docs/stored-state.md has the format. Each step of a slot's life
// programs a page of its own, so a power cut leaves it done or not.
import { plan, SCRATCH } from '../base/memory';
import { readRegion, regionLength } from '../base/region';
import { FlashSize, host, ImageHeader, PushSlot, PushStamp, Region } from '../generated';

const ERASED_WORD = u32.MAX_VALUE;

// A `slot` below is the offset at which it starts.

export function otherSlot(slot: u32): u32 {
  return PushSlot.bytes - slot;
}

/** While a push runs. */
export function runningSlot(): u32 {
  return plan.configOffset < PushSlot.bytes ? 0 : PushSlot.bytes;
}

export function spareSlot(): u32 {
  return plan.configOffset ? otherSlot(runningSlot()) : 0;
}

/** False too if the provisioned image leaves no room for the claim. */
export function hasSlots(): bool {
  if (regionLength(Region.slots) < PushSlot.count * PushSlot.bytes) return false;
  if (regionLength(Region.configSector) < FlashSize.sectorBytes) return false;
  readRegion(Region.configSector, 0, SCRATCH, ImageHeader.SIZE);
  return ImageHeader.at(SCRATCH).length <= PushSlot.claimOffset;
}

function wordAt(region: u32, offset: u32): u32 {
  readRegion(region, offset, SCRATCH, sizeof<u32>());
  return load<u32>(SCRATCH);
}

function putMark(region: u32, offset: u32): bool {
  store<u32>(SCRATCH, PushSlot.mark);
  return host.program(region, offset, SCRATCH, sizeof<u32>()) !== 0;
}

function erase(offset: u32): bool {
  return host.erase(Region.slots, offset) !== 0;
}

/** Until then, the slots hold only what was pushed before the last provisioning. */
export function areSlotsClaimed(): bool {
  return wordAt(Region.configSector, PushSlot.claimOffset) === PushSlot.mark;
}

function claim(): bool {
  if (!areSlotsClaimed() && !(erase(0) && erase(otherSlot(0)))) return false;
  // Even if it is there: a power cut may have left it weak.
  return putMark(Region.configSector, PushSlot.claimOffset);
}

/** 0 if the slot has no stamp. */
export function sequenceOf(slot: u32): u32 {
  const stamp = PushStamp.at(SCRATCH);
  readRegion(Region.slots, slot, stamp.start, PushStamp.SIZE);
  if (stamp.magic !== PushSlot.stampMagic || stamp.version !== PushSlot.version) return 0;
  return stamp.sequence === ~stamp.invertedSequence ? stamp.sequence : 0;
}

/** A mark that was cut short counts. */
export function wasTried(slot: u32): bool {
  return wordAt(Region.slots, slot + PushSlot.triedOffset) !== ERASED_WORD;
}

export function isKept(slot: u32): bool {
  return wordAt(Region.slots, slot + PushSlot.keptOffset) === PushSlot.mark;
}

export function markTried(slot: u32): bool {
  return putMark(Region.slots, slot + PushSlot.triedOffset);
}

export function markKept(slot: u32): bool {
  return putMark(Region.slots, slot + PushSlot.keptOffset);
}

/** Pieces come in order from the offset 0, and each lies in one sector. */
export function writePiece(slot: u32, offset: u32, piece: usize, length: u32): bool {
  const at = slot + PushSlot.imageOffset + offset;
  if (offset === 0 && !(claim() && erase(slot))) return false;
  if (at % FlashSize.sectorBytes === 0 && !erase(at)) return false;
  return host.program(Region.slots, at, piece, length) !== 0;
}

/** Only now does the slot count. */
export function stampSlot(slot: u32): bool {
  const sequence = sequenceOf(otherSlot(slot)) + 1;
  const stamp = PushStamp.at(SCRATCH);
  stamp.magic = PushSlot.stampMagic;
  stamp.version = PushSlot.version;
  stamp.sequence = sequence;
  stamp.invertedSequence = ~sequence;
  return host.program(Region.slots, slot, stamp.start, PushStamp.SIZE) !== 0;
}
