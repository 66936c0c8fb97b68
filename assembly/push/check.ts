// Whether this board can run the image that it has been sent.
import { ImageCheck, storedHeader } from '../base/image';
import { agent, Ports, SCRATCH } from '../base/memory';
import { readRegion, regionLength } from '../base/region';
import { sameText } from '../base/text';
import { LIST } from '../ber/outgoing';
import { acceptRecord, areRecordsComplete, beginRecords } from '../config/records';
import { StoredConfig } from '../config/stored';
import { AgentRecord, AppRecord, ConfigImage, host, ImageHeader, Limit } from '../generated';
import {
  NetworkRecord,
  PortRecord,
  PushRefusal,
  RecordHead,
  RecordKind,
  Region,
} from '../generated';
import { allowsForcedMode } from '../port/setup';
import { checkAppImage } from '../sandbox/image';
import { Pushed } from './image';

/** The outgoing buffer is idle until a Set is over, and no record is longer. */
const WINDOW = LIST;

function hasPort(record: PortRecord): bool {
  if (record.ifIndex === 0 || record.ifIndex > agent.portCount) return false;
  return allowsForcedMode(Ports.withIndex(record.ifIndex), record.forcedMode);
}

/** A start passes over a kind that it does not know. Here that would drop a setting unseen. */
function checkRecord(record: usize): u32 {
  const kind = RecordHead.at(record).kind;
  if (kind > RecordKind.vlan) return PushRefusal.tooNew;
  if (kind === RecordKind.agent && !sameText(agent.engineId, AgentRecord.at(record).engineId)) {
    return PushRefusal.otherBoard;
  }
  const lacksPort = kind === RecordKind.port && !hasPort(PortRecord.at(record));
  return lacksPort ? PushRefusal.ports : PushRefusal.none;
}

function checkRecords(): u32 {
  const end = Pushed.appOffset;
  beginRecords();
  for (let at = Pushed.configOffset + <u32>ImageHeader.SIZE; at < end;) {
    const room = min(end - at, Limit.datagramBytes);
    readRegion(Region.slots, at, WINDOW, room);
    if (!acceptRecord(WINDOW, room)) return PushRefusal.damaged;
    const refusal = checkRecord(WINDOW);
    if (refusal !== PushRefusal.none) return refusal;
    at += RecordHead.at(WINDOW).length;
  }
  return areRecordsComplete() ? PushRefusal.none : PushRefusal.damaged;
}

function checkConfig(): u32 {
  const length = Pushed.contents.configLength;
  const check = StoredConfig.open(Region.slots, Pushed.configOffset, length);
  if (check === ImageCheck.tooNew) return PushRefusal.tooNew;
  if (length > ConfigImage.maxBytes) return PushRefusal.tooLarge;
  if (check !== ImageCheck.whole || StoredConfig.length !== length) return PushRefusal.damaged;
  if (!StoredConfig.find(RecordKind.network, NetworkRecord.SIZE)) return PushRefusal.damaged;
  return StoredConfig.isForOtherBoard ? PushRefusal.otherBoard : PushRefusal.none;
}

/** Either its application serves them, or the firmware has them in C. */
function checkObjects(): u32 {
  const appLength = Pushed.end - Pushed.appOffset;
  if (StoredConfig.find(RecordKind.app, AppRecord.SIZE)) {
    return checkAppImage(AppRecord.at(SCRATCH), Region.slots, Pushed.appOffset, appLength);
  }
  if (appLength > 0) return PushRefusal.damaged;
  const wanted = Pushed.contents.objectsChecksum;
  const inC: u32 = host.checksum(Region.objects, 0, regionLength(Region.objects));
  return wanted === 0 || wanted === inC ? PushRefusal.none : PushRefusal.objects;
}

/** Of an image of `length` bytes, all of which have been written. Returns a PushRefusal. */
export function checkPushedImage(slot: u32, length: u32): u32 {
  const check = Pushed.open(slot, length);
  if (check === ImageCheck.tooNew) return PushRefusal.tooNew;
  if (check !== ImageCheck.whole || storedHeader.length !== length) return PushRefusal.damaged;
  let refusal = checkConfig();
  if (refusal === PushRefusal.none) refusal = checkObjects();
  return refusal === PushRefusal.none ? checkRecords() : refusal;
}
