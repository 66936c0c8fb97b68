// Reads the configuration image. It is checked once, here, and then used where it lies.
import { checkStoredImage, ImageCheck } from '../base/image';
import { Arena } from '../base/memory';
import { readRegion, regionLength } from '../base/region';
import {
  AgentRecord,
  ConfigImage,
  ImageHeader,
  LldpRecord,
  PrincipalRecord,
  RecordHead,
  RecordKind,
  Region,
  StartStatus,
  TargetRecord,
} from '../generated';
import { acceptRecord, areRecordsComplete, beginRecords } from './records';
import { isCompanion, isTarget } from './records';

const TARGETS = memory.data(ConfigImage.maxTargets * sizeof<usize>(), 4);

export class Config {
  static image: usize = 0;
  static agent: AgentRecord = changetype<AgentRecord>(0);
  static end: usize = 0;
  /** The first record of each kind, or 0. */
  static communities: usize = 0;
  static users: usize = 0;
  static lldp: LldpRecord = changetype<LldpRecord>(0);
  static hasIpv6: bool = false;
  static hasAdmin: bool = false;
  static targetCount: u32 = 0;

  static target(number: u32): TargetRecord {
    return TargetRecord.at(load<usize>(TARGETS + number * sizeof<usize>()));
  }
}

/** The next record of a kind after `record`, or 0. */
export function nextRecord(record: usize, kind: u32): usize {
  do {
    record += RecordHead.at(record).length;
    if (record >= Config.end) return 0;
  } while (RecordHead.at(record).kind !== kind);
  return record;
}

export function firstRecord(kind: u32): usize {
  return nextRecord(Config.agent.start, kind);
}

/** The record of this kind among those that add to `owner`, or 0. */
export function companionOf(owner: usize, kind: u32): usize {
  let record = owner + RecordHead.at(owner).length;
  for (; record < Config.end; record += RecordHead.at(record).length) {
    const found = RecordHead.at(record).kind;
    if (found === kind) return record;
    if (!isCompanion(found)) break;
  }
  return 0;
}

function acceptRecords(): bool {
  beginRecords();
  for (let at = Config.agent.start; at < Config.end; at += RecordHead.at(at).length) {
    if (!acceptRecord(at, Config.end - at)) return false;
    const kind = RecordHead.at(at).kind;
    if (isTarget(kind)) store<usize>(TARGETS + Config.targetCount++ * sizeof<usize>(), at);
    if (kind === RecordKind.user && PrincipalRecord.at(at).isAdmin) Config.hasAdmin = true;
  }
  return areRecordsComplete();
}

/** Flash may have decayed since `choose`, so the checksum is checked again. Returns a StartStatus. */
export function loadConfig(): u32 {
  const bytes = regionLength(Region.config);
  Config.image = Arena.take(bytes);
  if (Arena.exhausted) return StartStatus.noMemory;
  readRegion(Region.config, 0, Config.image, bytes);
  Config.agent = AgentRecord.at(Config.image + ImageHeader.SIZE);
  Config.end = Config.image + bytes;
  const check = checkStoredImage(Region.config, 0, bytes, ConfigImage.magic, ConfigImage.version);
  if (check !== ImageCheck.whole || !acceptRecords()) return StartStatus.configDamaged;
  Config.communities = firstRecord(RecordKind.community);
  Config.users = firstRecord(RecordKind.user);
  Config.lldp = LldpRecord.at(firstRecord(RecordKind.lldp));
  Config.hasIpv6 = firstRecord(RecordKind.ipv6) !== 0;
  return StartStatus.ok;
}
