// Reads and writes the state record, whose format is in tools/catalogue/stored.ts.
import { checkStoredImage, ImageCheck, sealImage } from '../base/image';
import { log } from '../base/log';
import { agent, exchange, Ports } from '../base/memory';
import { copyText, sameText, textEnd, textLength } from '../base/text';
import {
  AgentState,
  host,
  ImageHeader,
  Limit,
  Message,
  PortState,
  Region,
  StartStatus,
  StateRecord,
  STORED_FIELDS,
  StoredField,
  StoredKeys,
} from '../generated';
import { areValidOwnEntries, ENTRIES as OWN_ENTRIES } from './own-entries';
import { isOwnEntry, Mark, OwnEntries } from './own-entries';
import { snapshotOf } from './settings';

/** RFC 3414: at this value of snmpEngineBoots no authenticated message is in time. */
export const BOOTS_LOCKED: u32 = i32.MAX_VALUE;

const RECORD = memory.data(Limit.stateBytes, 4);
export const RECORD_END = RECORD + Limit.stateBytes;
const BOOTS = RECORD + ImageHeader.SIZE;
const ENTRIES = BOOTS + sizeof<u32>();
/** In an entry, the key and the ifIndex come before the value. */
const VALUE_OFFSET: usize = 2;

/** Entries for ports that this board lacks stay at the front of the record. */
let foreignBytes: usize = 0;
/** Set while the store holds a record that could not be read, and so must not be replaced. */
let writeProtected = false;

// An `owner` below is an ifIndex, or 0 for the agent.

function recordOf(owner: u32): usize {
  return owner === 0 ? agent.start : Ports.withIndex(owner).start;
}

function keyCount(owner: u32): u32 {
  return owner === 0 ? StoredKeys.agent : StoredKeys.port;
}

function fieldOf(owner: u32, key: u32): StoredField {
  const position = owner === 0 ? key : StoredKeys.agent + key;
  return StoredField.at(STORED_FIELDS + position * StoredField.SIZE);
}

/** A bit for each key that a manager has set, from the owner's record or its snapshot. */
function assignedIn(record: usize, owner: u32): u32 {
  return owner === 0 ? AgentState.at(record).assigned : PortState.at(record).assigned;
}

function ownerOf(record: usize): u32 {
  return record === agent.start ? 0 : PortState.at(record).ifIndex;
}

/** The bit of the key under which the setting at this address is stored, or 0 if it is not. */
export function keyBitOf(record: usize, setting: usize): u32 {
  const owner = ownerOf(record);
  for (let key: u32 = 0; key < keyCount(owner); key++) {
    if (record + fieldOf(owner, key).offset === setting) return 1 << key;
  }
  return 0;
}

export function markAssigned(record: usize, setting: usize): void {
  const bit = keyBitOf(record, setting);
  if (record === agent.start) agent.assigned |= bit;
  else PortState.at(record).assigned |= bit;
}

function numberIn(value: usize): u32 {
  let number: u32 = 0;
  for (let at = textEnd(value) - 1; at > value; at--) number = (number << 8) | load<u8>(at);
  return number;
}

function writeNumber(value: usize, number: u32): void {
  let at = value;
  for (; number > 0; number >>= 8) store<u8>(++at, number);
  store<u8>(value, at - value);
}

function entryEnd(entry: usize): usize {
  return textEnd(entry + VALUE_OFFSET);
}

/** Where the entries of the user's own objects start, if the record has any. */
function endOfSettings(end: usize): usize {
  let entry = ENTRIES;
  while (entry < end && !isOwnEntry(entry)) entry = entryEnd(entry);
  return min(entry, end);
}

/** Entries go by falling ifIndex, then rising key: none is there twice, so a rewrite always fits. */
function areValidEntries(end: usize): bool {
  let previous: i32 = -1;
  for (let entry = ENTRIES; entry < end; entry = entryEnd(entry)) {
    if (entry + VALUE_OFFSET >= end || entryEnd(entry) > end) return false;
    const key: u32 = load<u8>(entry);
    const owner: u32 = load<u8>(entry, 1);
    const rank = <i32>(((Limit.ports - owner) << 8) | key);
    if (owner > Limit.ports || key >= keyCount(owner) || rank <= previous) return false;
    previous = rank;

    const field = fieldOf(owner, key);
    const value = entry + VALUE_OFFSET;
    const number = field.isText ? textLength(value) : numberIn(value);
    if (number < field.min || number > field.max) return false;
    const padded = textLength(value) > 0 && load<u8>(textEnd(value) - 1) === 0;
    if (!field.isText && (textLength(value) > sizeof<u32>() || padded)) return false;
  }
  return true;
}

function applyEntries(end: usize): void {
  for (let entry = ENTRIES; entry < end; entry = entryEnd(entry)) {
    const key: u32 = load<u8>(entry);
    const owner: u32 = load<u8>(entry, 1);
    if (owner > agent.portCount) {
      foreignBytes = entryEnd(entry) - ENTRIES;
      continue;
    }
    const field = fieldOf(owner, key);
    const setting = recordOf(owner) + field.offset;
    if (field.isText) copyText(setting, entry + VALUE_OFFSET);
    else store<u32>(setting, numberIn(entry + VALUE_OFFSET));
    markAssigned(recordOf(owner), setting);
  }
}

function writeEntries(out: usize, owner: u32): usize {
  const assigned = assignedIn(recordOf(owner), owner);
  for (let key: u32 = 0; assigned >> key !== 0; key++) {
    if ((assigned & (1 << key)) === 0) continue;
    const field = fieldOf(owner, key);
    const setting = recordOf(owner) + field.offset;
    store<u8>(out, key);
    store<u8>(out, owner, 1);
    if (field.isText) copyText(out + VALUE_OFFSET, setting);
    else writeNumber(out + VALUE_OFFSET, load<u32>(setting));
    out = entryEnd(out);
  }
  return out;
}

/** Until the next write, a Set may draft the entries of the user's own objects from here on. */
export function spareRoomOfRecord(): usize {
  return max(ENTRIES + foreignBytes, RECORD_END - Limit.storedBytes);
}

function sealAndWrite(settingsEnd: usize): bool {
  const draft = OwnEntries.draft;
  const ownBytes = draft ? OwnEntries.draftBytes : OwnEntries.bytes;
  const end = settingsEnd + ownBytes;
  if (writeProtected || end > RECORD_END || (draft && settingsEnd > draft)) return false;
  memory.copy(settingsEnd, draft ? draft : OWN_ENTRIES, ownBytes);
  const version = ownBytes > 0 ? StateRecord.versionWithOwn : StateRecord.version;
  sealImage(ImageHeader.at(RECORD), end, StateRecord.magic, version);
  if (!host.writeState(RECORD, end - RECORD)) return false;
  OwnEntries.adopt(settingsEnd, ownBytes);
  return true;
}

function writeRecord(): bool {
  let end = ENTRIES + foreignBytes;
  for (let owner = <i32>agent.portCount; owner >= 0; owner--) end = writeEntries(end, owner);
  const written = sealAndWrite(end);
  OwnEntries.draft = 0;
  if (written) agent.stateWrites++;
  else agent.stateFailures++;
  return written;
}

function readRecord(): u32 {
  const bytes = host.readState(RECORD, Limit.stateBytes);
  if (bytes === 0) return StartStatus.ok;
  if (bytes < 0) return StartStatus.stateDamaged;
  if (<u32>bytes > Limit.stateBytes) return StartStatus.stateTooNew;

  const image = ImageHeader.at(RECORD);
  const hasOwn = image.version >= StateRecord.versionWithOwn;
  const version = hasOwn ? StateRecord.versionWithOwn : StateRecord.version;
  const check = checkStoredImage(Region.memory, <u32>RECORD, bytes, StateRecord.magic, version);
  if (check === ImageCheck.tooNew) return StartStatus.stateTooNew;
  const end = RECORD + image.length;
  if (check === ImageCheck.damaged || end < ENTRIES) return StartStatus.stateDamaged;
  const own = hasOwn ? endOfSettings(end) : end;
  if (!areValidEntries(own) || !areValidOwnEntries(own, end)) return StartStatus.stateDamaged;
  applyEntries(own);
  OwnEntries.adopt(own, <u32>(end - own));
  OwnEntries.makeDue(Mark.refused);
  return StartStatus.ok;
}

/** Skips any value that a lost record may have held. Returns a StartStatus. */
function countBoot(hasUsers: bool): u32 {
  agent.engineBoots = BOOTS_LOCKED;
  const status = readRecord();
  writeProtected = status !== StartStatus.ok;
  if (writeProtected) return status;

  const isNew = ImageHeader.at(RECORD).length === 0;
  const stored = min(load<u32>(BOOTS), BOOTS_LOCKED - 1);
  const boots = stored + min(exchange.lostRecords, BOOTS_LOCKED - 1 - stored) + 1;
  store<u32>(BOOTS, boots);
  if (!writeRecord()) return StartStatus.stateNotStored;
  agent.engineBoots = boots;
  if (exchange.lostRecords > 0) log(Message.bootsSkip);
  else if (isNew && hasUsers) log(Message.noState);
  return StartStatus.ok;
}

/**
 * Lays the stored settings over the configured ones and counts this boot. Engine boots never starts
 * anew, skips or locks without a word in the log. Returns a StartStatus.
 */
export function loadState(hasUsers: bool): u32 {
  const status = countBoot(hasUsers);
  if (status !== StartStatus.ok) log(Message.locked, status);
  return status;
}

function hasChanged(owner: u32): bool {
  const record = recordOf(owner);
  const snapshot = snapshotOf(record);
  if (assignedIn(record, owner) !== assignedIn(snapshot, owner)) return true;
  for (let key: u32 = 0; key < keyCount(owner); key++) {
    const field = fieldOf(owner, key);
    const now = record + field.offset;
    const before = snapshot + field.offset;
    if (field.isText ? !sameText(now, before) : load<u32>(now) !== load<u32>(before)) return true;
  }
  return false;
}

/** Stores the settings if those of any record in the mask differ from the snapshot, or there is a draft. */
export function storeChanges(owners: u32): bool {
  for (let owner: u32 = 0; owners >> owner !== 0; owner++) {
    if (owners & (1 << owner) && hasChanged(owner)) return writeRecord();
  }
  return !OwnEntries.draft || writeRecord();
}

/** The bit of a record in the mask that `storeChanges` takes. */
export function ownerBit(record: usize): u32 {
  return 1 << ownerOf(record);
}
