// The messages of SNMPv3 (RFC 3412).
import { agent } from '../base/memory';
import { textLength } from '../base/text';
import {
  closeVarbind,
  LIST,
  longestReply,
  openVarbind,
  Outgoing,
  prependPdu,
} from '../ber/outgoing';
import { Reader } from '../ber/reader';
import { SHORT_HEADER, Tag } from '../ber/tags';
import {
  contentRoom,
  integerSize,
  prependHeader,
  prependInteger,
  writeUnsigned,
} from '../ber/writer';
import { raise } from '../events/queue';
import { answeringTarget, NO_TARGET } from '../events/target';
import { Address, KnownOid, Limit, Notice, TargetKind } from '../generated';
import { Status, Version } from '../pdu/protocol';
import { Request } from '../pdu/request';
import { receiveAnswer } from './inform-answer';
import { namesReceiver } from './inform-receiver';
import { countUnanswered, isRequest, respond } from './respond';
import { Context, parseScopedPdu, prependScope } from './scoped-pdu';
import {
  actAsAuthority,
  authenticate,
  decrypt,
  encrypt,
  Flag,
  levelOf,
  parseSecurity,
  prependSecurity,
  Security,
  securitySize,
  sign,
  UsmFailure,
} from './usm';

const USER_SECURITY_MODEL = 3;
const MIN_MESSAGE_BYTES = 484;
/** The last arcs of snmpUnknownPDUHandlers and snmpUnknownContexts. */
const UNKNOWN_PDU_HANDLERS: u32 = 3;
const UNKNOWN_CONTEXTS: u32 = 5;

let messageId: i32 = 0;
let maxReplyBytes: u32 = 0;
let level: u32 = 0;
let reportable = false;

function prependGlobalData(security: usize, id: i32, flags: u32): usize {
  const model = prependInteger(security, USER_SECURITY_MODEL);
  store<u8>(model - 1, flags);
  const start = prependInteger(prependHeader(model - 1, Tag.octets, model), Limit.datagramBytes);
  return prependHeader(prependInteger(start, id), Tag.sequence, security);
}

/** Makes a message of the outgoing PDU, for the user in `Security`. Returns its start, or 0. */
export function prependVersion3(pdu: usize, id: i32, flags: u32): usize {
  let start = prependScope(pdu);
  if (flags & Flag.priv) start = encrypt(start);
  if (!start) return 0;
  start = prependGlobalData(prependSecurity(start, flags), id, flags);
  start = prependHeader(prependInteger(start, Version.v3), Tag.sequence, Outgoing.end);
  return flags & Flag.auth && !sign(start) ? 0 : start;
}

/** The longest PDU of which `prependVersion3` makes a reply that the manager can take. */
function pduRoom(): u32 {
  const ONE_BYTE_FIELD = <u32>SHORT_HEADER + 1;
  const ids = integerSize(messageId) + integerSize(Limit.datagramBytes);
  const header = <u32>SHORT_HEADER + ids + 3 * ONE_BYTE_FIELD;
  const data = contentRoom(maxReplyBytes) - header - securitySize(level);
  const scopedPdu = level & Flag.priv ? contentRoom(data) : data;
  return contentRoom(scopedPdu) - 2 * <u32>SHORT_HEADER - textLength(agent.engineId);
}

/** Reports the counter `parent.arc.0`, if the message asks for an answer. */
function report(parent: usize, arc: u32, count: u32, flags: u32): usize {
  if (!reportable) return 0;
  const instance = openVarbind(LIST, parent + 1, textLength(parent));
  store<u8>(instance, arc);
  store<u8>(instance, 0, 1);
  const nameEnd = instance + 2;
  Outgoing.end = closeVarbind(LIST, nameEnd, writeUnsigned(nameEnd, Tag.counter32, count));
  return prependVersion3(prependPdu(Tag.report, Request.id, Status.noError, 0), messageId, flags);
}

function countFailure(failure: UsmFailure): u32 {
  switch (failure) {
    case UsmFailure.unsupportedLevel:
      return ++agent.unsupportedSecurityLevels;
    case UsmFailure.notInTimeWindow:
      return ++agent.notInTimeWindows;
    case UsmFailure.unknownUser:
      return ++agent.unknownUserNames;
    case UsmFailure.unknownEngineId:
      return ++agent.unknownEngineIds;
    case UsmFailure.wrongDigest:
      return ++agent.wrongDigests;
    default:
      return ++agent.decryptionErrors;
  }
}

function reportFailure(failure: UsmFailure): usize {
  if (failure === UsmFailure.wrongDigest || failure === UsmFailure.unknownUser) {
    raise(Notice.authenticationFailure, agent.start);
  }
  // This one is signed, so that the manager can trust the time in it.
  const flags = failure === UsmFailure.notInTimeWindow ? Flag.auth : 0;
  return report(KnownOid.usmStats, failure, countFailure(failure), flags);
}

function readScopedPdu(start: usize, end: usize): bool {
  if (!parseScopedPdu(start, end)) return false;
  // RFC 3412, section 6.4: once the PDU is known, its class decides and the flag does not.
  reportable = isRequest(Request.type) || Request.type === Tag.inform;
  return true;
}

function dispatch(): usize {
  if (!isRequest(Request.type)) countUnanswered();
  if (Request.type === Tag.response || Request.type === Tag.report) return 0;
  if (!isRequest(Request.type) || !Context.isOurEngine) {
    return report(KnownOid.mpdStats, UNKNOWN_PDU_HANDLERS, ++agent.unknownPduHandlers, level);
  }
  if (!Context.isDefault) {
    return report(KnownOid.targetObjects, UNKNOWN_CONTEXTS, ++agent.unknownContexts, level);
  }
  Request.principal = Security.user;
  const pdu = respond(pduRoom(), level === levelOf(Security.user));
  const reply = prependVersion3(pdu, messageId, level);
  if (!reply) agent.silentDrops++;
  return reply;
}

function dropMalformed(): usize {
  agent.inParseErrors++;
  return 0;
}

/** `data` is the whole of msgData; `content` is where its content starts. */
function receiveSecured(data: usize, content: usize, end: usize): usize {
  const encrypted = (level & Flag.priv) !== 0;
  Request.id = 0;
  actAsAuthority();
  // A PDU in the clear is read first, so that a Report can carry its request-id.
  let parsed = !encrypted && readScopedPdu(data, end);
  const failure = authenticate(level, Address.request, end);
  if (failure !== UsmFailure.none) return reportFailure(failure);
  if (encrypted) {
    if (!decrypt(data, content, end)) return reportFailure(UsmFailure.decryptionError);
    parsed = readScopedPdu(content, end);
  }
  return parsed ? dispatch() : dropMalformed();
}

/** The target whose inform the message answers. Some receivers leave the reportable flag set. */
function findAnsweringTarget(data: usize, end: usize): u32 {
  const target = answeringTarget(messageId, TargetKind.informV3);
  if (target === NO_TARGET) return target;
  if (level & Flag.priv) return namesReceiver(target) || !reportable ? target : NO_TARGET;
  readScopedPdu(data, end);
  return reportable ? NO_TARGET : target;
}

/** Reads on from after the version. Returns the start of the reply, or 0 for none. */
export function receiveVersion3Message(): usize {
  const end = Reader.enter(Tag.sequence);
  messageId = Reader.integerFrom(0);
  maxReplyBytes = min<u32>(Reader.integerFrom(MIN_MESSAGE_BYTES), longestReply());
  const flags = Reader.take(Tag.octets);
  if (Reader.length !== 1) Reader.fail();
  const model = Reader.integerFrom(1);
  Reader.leave(end);
  const security = Reader.take(Tag.octets);
  const data = Reader.at;
  Reader.enterLast(Reader.peek() === Tag.octets ? Tag.octets : Tag.sequence);
  const content = Reader.at;
  if (Reader.failed) return dropMalformed();

  level = load<u8>(flags) & (Flag.auth | Flag.priv);
  reportable = (load<u8>(flags) & Flag.reportable) !== 0;
  if (model !== USER_SECURITY_MODEL) {
    agent.unknownSecurityModels++;
    return 0;
  }
  if (level === Flag.priv) {
    agent.invalidMessages++;
    return 0;
  }
  if (!parseSecurity(security, data)) return dropMalformed();

  const target = Security.isOurEngine ? NO_TARGET : findAnsweringTarget(data, end);
  if (target === NO_TARGET) return receiveSecured(data, content, end);
  const failure = receiveAnswer(target, messageId, level, data, content, end);
  if (failure !== UsmFailure.none) countFailure(failure);
  return 0;
}
