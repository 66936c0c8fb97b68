// Checks the records of a configuration image, one after another, so that they need not all be in
// memory at once.
import { textEnd, textLength } from '../base/text';
import { isValidOid } from '../ber/oid';
import {
  Access,
  AgentRecord,
  AuthAlgorithm,
  ConfigImage,
  Connector,
  InformKeysRecord,
  LldpRecord,
  Mode,
  PortRecord,
  PrincipalRecord,
  PrivAlgorithm,
  RecordHead,
  RecordKind,
  Target6Record,
  TargetKind,
  TargetRecord,
  TextRecord,
  WideKeyRecord,
} from '../generated';

export const MAX_NAME_LENGTH: u32 = 32;
const MIN_ENGINE_ID_LENGTH: u32 = 5;
const MAX_ALIAS_LENGTH: u32 = 64;

let hasAgent = false;
let targets: u32 = 0;
/** The kind of record with the keys that the last user or target still lacks, or 0. */
let awaited: u32 = 0;

export function isEngineIdLength(length: u32): bool {
  return length >= MIN_ENGINE_ID_LENGTH && length <= MAX_NAME_LENGTH;
}

export function subtreesOf(principal: PrincipalRecord): usize {
  return principal.start + PrincipalRecord.SIZE;
}

/** Whether it adds to the community, user or target before it. */
export function isCompanion(kind: u32): bool {
  return kind >= RecordKind.sources6 && kind <= RecordKind.informKeys;
}

export function isTarget(kind: u32): bool {
  return kind === RecordKind.target || kind === RecordKind.target6;
}

function isOidText(text: usize, maxLength: u32): bool {
  return textLength(text) <= maxLength && isValidOid(text + 1, textEnd(text));
}

function isValidAgent(record: AgentRecord): bool {
  const hasEnterprise = isOidText(record.enterprise, ConfigImage.maxEnterpriseLength);
  return hasEnterprise && isEngineIdLength(textLength(record.engineId));
}

function mayBeAdmin(record: PrincipalRecord): bool {
  const hasPrivacy = record.kind === RecordKind.user && record.priv !== PrivAlgorithm.none;
  return hasPrivacy && record.access === Access.write;
}

function acceptPrincipal(record: PrincipalRecord): bool {
  const end = record.start + record.length;
  let subtree = subtreesOf(record);
  for (let left = record.subtreeCount; left > 0; left--, subtree = textEnd(subtree)) {
    if (subtree >= end || textEnd(subtree) > end) return false;
    if (!isOidText(subtree, ConfigImage.maxSubtreeLength)) return false;
  }
  if (record.isAdmin && !mayBeAdmin(record)) return false;
  if (record.kind === RecordKind.user && record.priv === PrivAlgorithm.aes256) {
    awaited = RecordKind.wideKey;
  }
  return (
    textLength(record.name) <= MAX_NAME_LENGTH &&
    record.networkCount <= ConfigImage.maxNetworks &&
    record.access <= Access.write &&
    record.auth <= AuthAlgorithm.sha384 &&
    record.priv <= (record.auth === AuthAlgorithm.none ? PrivAlgorithm.none : PrivAlgorithm.aes256)
  );
}

function acceptTarget(record: TargetRecord): bool {
  const known = record.targetKind >= TargetKind.trapV1 && record.targetKind <= TargetKind.informV3;
  if (record.targetKind === TargetKind.informV3) awaited = RecordKind.informKeys;
  return known && textLength(record.name) <= MAX_NAME_LENGTH && targets++ < ConfigImage.maxTargets;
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

function acceptContent(record: usize, kind: u32, length: u32): bool {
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
    return length >= PrincipalRecord.SIZE && acceptPrincipal(PrincipalRecord.at(record));
  }
  if (isTarget(kind)) {
    const size = kind === RecordKind.target ? TargetRecord.SIZE : Target6Record.SIZE;
    return length >= size && acceptTarget(TargetRecord.at(record));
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

export function beginRecords(): void {
  hasAgent = false;
  targets = 0;
  awaited = 0;
}

/** `room` is how many bytes of the image lie from `record` on. */
export function acceptRecord(record: usize, room: usize): bool {
  if (room < RecordHead.SIZE) return false;
  const kind = RecordHead.at(record).kind;
  const length = RecordHead.at(record).length;
  if (length === 0 || length % ConfigImage.recordAlignment !== 0 || length > room) return false;
  if (!hasAgent && kind !== RecordKind.agent) return false;
  hasAgent = true;
  if (awaited && !isCompanion(kind)) return false;
  if (kind === awaited) awaited = 0;
  return acceptContent(record, kind, length);
}

export function areRecordsComplete(): bool {
  return hasAgent && !awaited;
}
