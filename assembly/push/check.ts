// Whether this board can run the configuration that it has been sent. The image lies with the host.
import { agent, Ports } from '../base/memory';
import { sameText } from '../base/text';
import { LIST } from '../ber/outgoing';
import { acceptRecord, areRecordsComplete, beginRecords } from '../config/records';
import {
  AgentRecord,
  ImageHeader,
  Limit,
  PortRecord,
  PushCommand,
  PushContents,
  PushRefusal,
  RecordHead,
  RecordKind,
} from '../generated';
import { allowsForcedMode } from '../port/setup';
import { askHost, readImage } from './host';

/** The outgoing buffer is idle until a Set is over, and no record is longer. */
const WINDOW = LIST;
const CONFIG_START = <u32>(ImageHeader.SIZE + PushContents.SIZE);

function hasPort(record: PortRecord): bool {
  if (record.ifIndex === 0 || record.ifIndex > agent.portCount) return false;
  return allowsForcedMode(Ports.withIndex(record.ifIndex), record.forcedMode);
}

/** A start passes over a kind that it does not know. Here that would drop a setting unseen. */
function checkRecord(record: usize): u32 {
  const kind = RecordHead.at(record).kind;
  if (kind > RecordKind.app) return PushRefusal.tooNew;
  if (kind === RecordKind.agent && !sameText(agent.engineId, AgentRecord.at(record).engineId)) {
    return PushRefusal.otherBoard;
  }
  const lacksPort = kind === RecordKind.port && !hasPort(PortRecord.at(record));
  return lacksPort ? PushRefusal.ports : PushRefusal.none;
}

/** Of an image of `length` bytes, all of which have been written. Returns a PushRefusal. */
export function checkPushedImage(length: u32): u32 {
  let refusal = askHost(PushCommand.check, length);
  if (refusal !== PushRefusal.none) return refusal;
  if (!readImage(CONFIG_START, WINDOW, <u32>ImageHeader.SIZE)) return PushRefusal.storage;

  const end = CONFIG_START + ImageHeader.at(WINDOW).length;
  beginRecords();
  for (let at = CONFIG_START + <u32>ImageHeader.SIZE; at < end;) {
    const room = min(end - at, Limit.datagramBytes);
    if (!readImage(at, WINDOW, room)) return PushRefusal.storage;
    if (!acceptRecord(WINDOW, room)) return PushRefusal.damaged;
    refusal = checkRecord(WINDOW);
    if (refusal !== PushRefusal.none) return refusal;
    at += RecordHead.at(WINDOW).length;
  }
  return areRecordsComplete() ? PushRefusal.none : PushRefusal.damaged;
}
