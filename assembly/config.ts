// Reads the configuration image. It is checked once, here, and then used where it lies.
import { isValidOid } from './ber/oid';
import {
  Access,
  AgentRecord,
  AuthAlgorithm,
  Blob,
  ConfigImage,
  Connector,
  host,
  ImageHeader,
  InformKeysRecord,
  LldpRecord,
  Mode,
  PortRecord,
  PrincipalRecord,
  PrivAlgorithm,
  RecordHead,
  RecordKind,
  StartStatus,
  Target6Record,
  TargetKind,
  TargetRecord,
  TextRecord,
  WideKeyRecord,
} from './generated';
import { checkImage, ImageCheck } from './image';
import { Arena } from './memory';
import { textEnd, textLength } from './text';

export const MAX_NAME_LENGTH: u32 = 32;
const MIN_ENGINE_ID_LENGTH: u32 = 5;
const MAX_ALIAS_LENGTH: u32 = 64;

const TARGETS = memory.data(ConfigImage.maxTargets * sizeof<usize>(), 4);

export class Config {
  static agent: AgentRecord = changetype<AgentRecord>(0);
  static end: usize = 0;
  /** The first record of each kind, or 0. */
  static communities: usize = 0;
  static users: usize = 0;
  static lldp: LldpRecord = changetype<LldpRecord>(0);
  static hasIpv6: bool = false;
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
    if (found < RecordKind.sources6 || found > RecordKind.informKeys) break;
  }
  return 0;
}

export function isEngineIdLength(length: u32): bool {
  return length >= MIN_ENGINE_ID_LENGTH && length <= MAX_NAME_LENGTH;
}

export function subtreesOf(principal: PrincipalRecord): usize {
  return principal.start + PrincipalRecord.SIZE;
}

function isOidText(text: usize, maxLength: u32): bool {
  return textLength(text) <= maxLength && isValidOid(text + 1, textEnd(text));
}

function isValidAgent(record: AgentRecord): bool {
  const hasEnterprise = isOidText(record.enterprise, ConfigImage.maxEnterpriseLength);
  return hasEnterprise && isEngineIdLength(textLength(record.engineId));
}

function isValidPrincipal(record: PrincipalRecord): bool {
  const end = record.start + record.length;
  let subtree = subtreesOf(record);
  for (let left = record.subtreeCount; left > 0; left--, subtree = textEnd(subtree)) {
    if (subtree >= end || textEnd(subtree) > end) return false;
    if (!isOidText(subtree, ConfigImage.maxSubtreeLength)) return false;
  }
  return (
    textLength(record.name) <= MAX_NAME_LENGTH &&
    record.networkCount <= ConfigImage.maxNetworks &&
    record.access <= Access.write &&
    record.auth <= AuthAlgorithm.sha384 &&
    record.priv <= (record.auth === AuthAlgorithm.none ? PrivAlgorithm.none : PrivAlgorithm.aes256)
  );
}

function addTarget(record: TargetRecord): bool {
  const known = record.targetKind >= TargetKind.trapV1 && record.targetKind <= TargetKind.informV3;
  if (!known || textLength(record.name) > MAX_NAME_LENGTH) return false;
  if (Config.targetCount === ConfigImage.maxTargets) return false;
  store<usize>(TARGETS + Config.targetCount++ * sizeof<usize>(), record.start);
  return true;
}

function isValidPort(record: PortRecord): bool {
  return (
    textLength(record.alias) <= MAX_ALIAS_LENGTH &&
    record.forcedMode <= Mode.full1000 &&
    record.connector <= Connector.fiberLC
  );
}

function isWholeText(record: usize, length: u32): bool {
  return length > RecordHead.SIZE && textEnd(TextRecord.at(record).value) <= record + length;
}

function acceptRecord(record: usize, kind: u32, length: u32): bool {
  if (kind === RecordKind.agent) {
    return length >= AgentRecord.SIZE && isValidAgent(AgentRecord.at(record));
  }
  if (kind >= RecordKind.systemContact && kind <= RecordKind.systemDescription) {
    return isWholeText(record, length);
  }
  if (kind === RecordKind.systemObjectId) {
    return isWholeText(record, length) && isOidText(TextRecord.at(record).value, u8.MAX_VALUE);
  }
  if (kind === RecordKind.community || kind === RecordKind.user) {
    return length >= PrincipalRecord.SIZE && isValidPrincipal(PrincipalRecord.at(record));
  }
  if (kind === RecordKind.target || kind === RecordKind.target6) {
    const size = kind === RecordKind.target ? TargetRecord.SIZE : Target6Record.SIZE;
    return length >= size && addTarget(TargetRecord.at(record));
  }
  if (kind === RecordKind.informKeys) {
    const engineId = InformKeysRecord.at(record).engineId;
    return length >= InformKeysRecord.SIZE && textLength(engineId) <= MAX_NAME_LENGTH;
  }
  if (kind === RecordKind.wideKey) return length >= WideKeyRecord.SIZE;
  if (kind === RecordKind.lldp) {
    return length >= LldpRecord.SIZE && LldpRecord.at(record).intervalSeconds > 0;
  }
  if (kind === RecordKind.port) {
    return length >= PortRecord.SIZE && isValidPort(PortRecord.at(record));
  }
  return true;
}

function acceptRecords(record: usize, end: usize): bool {
  if (record + RecordHead.SIZE > end || RecordHead.at(record).kind !== RecordKind.agent) {
    return false;
  }
  while (record < end) {
    if (record + RecordHead.SIZE > end) return false;
    const length = RecordHead.at(record).length;
    const framed = length > 0 && length % ConfigImage.recordAlignment === 0;
    if (!framed || record + length > end) return false;
    if (!acceptRecord(record, RecordHead.at(record).kind, length)) return false;
    record += length;
  }
  return true;
}

function hasEveryKey(): bool {
  for (let user = Config.users; user; user = nextRecord(user, RecordKind.user)) {
    const isWide = PrincipalRecord.at(user).priv === PrivAlgorithm.aes256;
    if (isWide && !companionOf(user, RecordKind.wideKey)) return false;
  }
  for (let number: u32 = 0; number < Config.targetCount; number++) {
    const target = Config.target(number);
    const informs = target.targetKind === TargetKind.informV3;
    if (informs && !companionOf(target.start, RecordKind.informKeys)) return false;
  }
  return true;
}

/** Returns a StartStatus. */
export function loadConfig(): u32 {
  const image = ImageHeader.at(Arena.next);
  const bytes = host.readBlob(Blob.config, image.start, Arena.room);
  if (bytes < 0) return StartStatus.configDamaged;
  Arena.take(bytes);
  if (Arena.exhausted) return StartStatus.noMemory;

  const check = checkImage(image, bytes, ConfigImage.magic, ConfigImage.version);
  if (check === ImageCheck.tooNew) return StartStatus.configTooNew;
  Config.agent = AgentRecord.at(image.start + ImageHeader.SIZE);
  Config.end = image.start + image.length;
  if (check === ImageCheck.damaged || !acceptRecords(Config.agent.start, Config.end)) {
    return StartStatus.configDamaged;
  }
  Config.communities = firstRecord(RecordKind.community);
  Config.users = firstRecord(RecordKind.user);
  Config.lldp = LldpRecord.at(firstRecord(RecordKind.lldp));
  Config.hasIpv6 = firstRecord(RecordKind.ipv6) !== 0;
  return hasEveryKey() ? StartStatus.ok : StartStatus.configDamaged;
}
