// What the receiver of an SNMPv3 inform sends back (RFC 3414, sections 3.2 and 4).
//
// An answer counts only for an inform that is still waiting, whose ID nobody else can guess. That
// makes it fresh, so its clock is believed even if it has gone back, as after a loss of state.
import { agent } from '../base/memory';
import { textIs } from '../base/text';
import { Tag } from '../ber/tags';
import { Config } from '../config/config';
import { isEngineIdLength } from '../config/records';
import { acknowledge, isAwaited, sendAgain } from '../events/queue';
import { Address } from '../generated';
import { Request } from '../pdu/request';
import { findUser } from './access';
import { deferToReceiver, learnClock, learnEngine, namesReceiver } from './inform-receiver';
import { countUnanswered } from './respond';
import { parseScopedPdu } from './scoped-pdu';
import { decrypt, Flag, isAuthentic, levelOf, Security, UsmFailure } from './usm';

function verify(number: u32, level: u32, end: usize): UsmFailure {
  const name = Config.target(number).name;
  if (!namesReceiver(number)) return UsmFailure.unknownEngineId;
  Security.user = findUser(name);
  const isOurUser = Security.user.start && textIs(name, Security.userName, Security.userNameLength);
  if (!isOurUser) return UsmFailure.unknownUser;
  if (level & ~levelOf(Security.user)) return UsmFailure.unsupportedLevel;
  if (!(level & Flag.auth)) return UsmFailure.none;
  const authentic = deferToReceiver(number) && isAuthentic(Address.request, end);
  return authentic ? UsmFailure.none : UsmFailure.wrongDigest;
}

function act(number: u32, id: u32, level: u32): void {
  countUnanswered();
  if (!isAwaited(number, id)) return;
  if (level & Flag.auth) learnClock(number);
  if (Request.type === Tag.report) return sendAgain(number);
  const isResponse = Request.type === Tag.response && <u32>Request.id === id;
  if (isResponse && level === levelOf(Security.user)) acknowledge(number, id);
}

/** A Report that is not signed can tell of a new engine, and of nothing else. */
function takeUnsignedReport(number: u32, id: u32): void {
  const mayTell = isAwaited(number, id) && isEngineIdLength(Security.engineIdLength);
  if (mayTell && learnEngine(number)) sendAgain(number);
}

/** `data` is the whole of msgData; `content` is where its content starts. */
export function receiveAnswer(
  number: u32,
  id: u32,
  level: u32,
  data: usize,
  content: usize,
  end: usize,
): UsmFailure {
  const encrypted = (level & Flag.priv) !== 0;
  let parsed = !encrypted && parseScopedPdu(data, end);
  if (parsed && level === 0 && Request.type === Tag.report) {
    takeUnsignedReport(number, id);
    return UsmFailure.none;
  }
  const failure = verify(number, level, end);
  if (failure !== UsmFailure.none) return failure;
  if (encrypted) {
    if (!decrypt(data, content, end)) return UsmFailure.decryptionError;
    parsed = parseScopedPdu(content, end);
  }
  if (parsed) act(number, id, level);
  else agent.inParseErrors++;
  return UsmFailure.none;
}
