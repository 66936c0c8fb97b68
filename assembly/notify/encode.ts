// Builds the message that tells one target of one event.
import { lastArcStart, readArc, startsWith } from '../ber/oid';
import { Tag } from '../ber/tags';
import { prependBytes, prependHeader, prependInteger, writeUnsigned } from '../ber/writer';
import { Config } from '../config';
import { KnownOid, Limit, RowKind, SourceKind, TargetKind, TargetRecord } from '../generated';
import { agent, exchange, SCRATCH } from '../memory';
import { Cursor } from '../mib/cursor';
import { runAt } from '../mib/mount';
import { FAILED, writeReference, writeValue } from '../mib/value';
import { findPrincipal } from '../snmp/access';
import { prependCommunity } from '../snmp/community';
import { closeVarbind, LIST, nameSlot, openVarbind, Outgoing, prependPdu } from '../snmp/outgoing';
import { Status, Version } from '../snmp/protocol';
import { levelOf, Security } from '../snmp/usm';
import { prependVersion3 } from '../snmp/version3';
import { BOOTS_LOCKED } from '../stored-state';
import { textEnd, textLength } from '../text';
import { Event, memberOf, objectOf } from './queue';

const ENTERPRISE_SPECIFIC = 6;

/** Every notification after SNMPv1 starts with sysUpTime.0 and snmpTrapOID.0. */
function writeIdentity(out: usize, event: Event): usize {
  let value = openVarbind(out, KnownOid.upTimeInstance + 1, textLength(KnownOid.upTimeInstance));
  out = closeVarbind(out, value, writeUnsigned(value, Tag.timeTicks, event.upTime));
  value = openVarbind(out, KnownOid.trapOidInstance + 1, textLength(KnownOid.trapOidInstance));
  return closeVarbind(out, value, writeReference(value, Tag.oid, event.notification.oid));
}

/** Returns 0 if the member has no value, or none that this version can carry. */
function writeMember(out: usize, event: Event, position: u32, isV1: bool): usize {
  const member = memberOf(event.notification, position);
  const run = runAt(event.notification.table, member.run);
  const object = objectOf(event.notification, member);
  const numbered = run.rowKind === RowKind.numbered;
  Cursor.run = run;
  Cursor.object = object;
  Cursor.record = event.record;
  Cursor.row = numbered ? event.row - 1 : 0;
  if (Cursor.row >= run.rowCount || (isV1 && object.tag === Tag.counter64)) return 0;

  const nameEnd = Cursor.writeName(nameSlot(out), run, object);
  const end =
    object.source === SourceKind.word
      ? writeUnsigned(nameEnd, object.tag, load<u32>(event.captured(position)))
      : writeValue(nameEnd, object);
  return end > FAILED ? closeVarbind(out, nameEnd, end) : 0;
}

function writeVarbinds(event: Event, isV1: bool): bool {
  let out = isV1 ? LIST : writeIdentity(LIST, event);
  for (let position: u32 = 0; position < event.notification.memberCount; position++) {
    out = writeMember(out, event, position, isV1);
    if (!out || out > LIST + Limit.datagramBytes) return false;
  }
  Outgoing.end = out;
  return true;
}

/** RFC 3584, section 3.2. */
function prependTrapV1(event: Event): usize {
  const oid = event.notification.oid + 1;
  let enterpriseEnd = lastArcStart(oid, textEnd(oid - 1));
  let generic = ENTERPRISE_SPECIFIC;
  let specific = readArc(enterpriseEnd);
  const traps = KnownOid.snmpTraps;
  if (startsWith(oid, <u32>(enterpriseEnd - oid), traps + 1, textLength(traps))) {
    generic = specific - 1;
    specific = 0;
  } else if (load<u8>(lastArcStart(oid, enterpriseEnd)) === 0) {
    enterpriseEnd--;
  }

  const stampLength = writeUnsigned(SCRATCH, Tag.timeTicks, event.upTime) - SCRATCH;
  let start = prependHeader(LIST, Tag.sequence, Outgoing.end) - stampLength;
  memory.copy(start, SCRATCH, stampLength);
  start = prependInteger(prependInteger(start, specific), generic);
  store<u32>(SCRATCH, bswap(exchange.localAddress));
  start = prependBytes(start, Tag.ipAddress, SCRATCH, sizeof<u32>());
  start = prependBytes(start, Tag.oid, oid, <u32>(enterpriseEnd - oid));
  return prependHeader(start, Tag.trapV1, Outgoing.end);
}

function prependForUser(pdu: usize, name: usize, id: u32): usize {
  Security.userName = name + 1;
  Security.userNameLength = textLength(name);
  Security.user = findPrincipal(Config.users, name + 1, textLength(name));
  if (!Security.user.start || agent.engineBoots === BOOTS_LOCKED) return 0;
  return prependVersion3(pdu, id, levelOf(Security.user));
}

function prependMessage(event: Event, target: TargetRecord, id: u32): usize {
  const kind = target.targetKind;
  if (kind === TargetKind.trapV1) {
    return prependCommunity(prependTrapV1(event), Version.v1, target.name);
  }
  const type = kind === TargetKind.informV2c ? Tag.inform : Tag.trap;
  const pdu = prependPdu(type, id, Status.noError, 0);
  if (kind === TargetKind.trapV3) return prependForUser(pdu, target.name, id);
  return prependCommunity(pdu, Version.v2c, target.name);
}

/** Returns the start of the message, which ends at `Outgoing.end`, or 0 if there can be none. */
export function encodeNotification(event: Event, target: TargetRecord, id: u32): usize {
  if (!writeVarbinds(event, target.targetKind === TargetKind.trapV1)) return 0;
  const start = prependMessage(event, target, id);
  return Outgoing.end - start <= Limit.datagramBytes ? start : 0;
}
