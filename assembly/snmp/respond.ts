// Answers an authenticated request, whatever the version of the message around it.
import { agent, exchange } from '../base/memory';
import { LIST, listRoom, Outgoing, prependPdu } from '../ber/outgoing';
import { Tag } from '../ber/tags';
import { integerSize } from '../ber/writer';
import { Cursor } from '../cursor/cursor';
import { Access, Run } from '../generated';
import { Outcome } from '../pdu/outcome';
import { Status, statusInV1, Version } from '../pdu/protocol';
import { Request } from '../pdu/request';
import { noteRequestOn } from '../write/port-control';
import { answerBulk, answerEach } from './read';
import { answerSet } from './set';

export function isRequest(type: u32): bool {
  return type === Tag.get || type === Tag.getNext || type === Tag.set || type === Tag.getBulk;
}

/** Whether the request's own varbinds fit, beside an error-index that may take a second byte. */
function echoFits(errorIndex: u32): bool {
  const growth = integerSize(errorIndex) - integerSize(0);
  return LIST + (Request.listEnd - Request.list) + growth <= Outgoing.limit;
}

function echoVarbinds(): void {
  const length = Request.listEnd - Request.list;
  memory.copy(LIST, Request.list, length);
  Outgoing.end = LIST + length;
}

function countError(status: Status): void {
  if (status === Status.tooBig) agent.outTooBigs++;
  else if (status === Status.noSuchName) agent.outNoSuchNames++;
  else if (status === Status.badValue) agent.outBadValues++;
  else if (status === Status.genErr) agent.outGenErrs++;
}

/** An error carries the request's varbinds, except tooBig after SNMPv1, which carries none. */
function prepareError(): void {
  const isV1 = Request.version === Version.v1;
  if (!echoFits(Outcome.index)) Outcome.fail(Status.tooBig, 0);
  if (isV1) Outcome.status = statusInV1(Outcome.status);
  if (Outcome.status !== Status.tooBig || (isV1 && echoFits(0))) echoVarbinds();
  else Outgoing.end = LIST;
  countError(Outcome.status);
}

function answerSetIfItFits(): void {
  agent.inSets++;
  if (!echoFits(0)) return Outcome.fail(Status.tooBig, 0);
  answerSet();
  echoVarbinds();
}

function answer(): void {
  if (exchange.arrivalPort) noteRequestOn(exchange.arrivalPort);
  const type = Request.type;
  if (type === Tag.get) {
    agent.inGets++;
    answerEach();
  } else if (type === Tag.getNext) {
    agent.inGetNexts++;
    answerEach();
  } else if (type === Tag.getBulk) {
    answerBulk();
  } else {
    answerSetIfItFits();
  }
}

/**
 * Builds the Response PDU, at most `room` bytes long, and returns its start. `authorized` is false
 * for a message below its user's security level.
 */
export function respond(room: u32, authorized: bool): usize {
  Outgoing.end = LIST;
  Outgoing.limit = LIST + listRoom(room, Request.id);
  Outcome.status = Status.noError;
  Outcome.index = 0;
  Cursor.run = Run.at(0);

  if (authorized && Request.principal.access !== Access.none) answer();
  else Outcome.status = Status.authorizationError;

  if (Outcome.status !== Status.noError) prepareError();
  agent.outResponses++;
  return prependPdu(Tag.response, Request.id, Outcome.status, Outcome.index);
}

/** Counts a PDU that only a manager would act on. */
export function countUnanswered(): void {
  if (Request.type === Tag.trap || Request.type === Tag.trapV1) agent.inTraps++;
  if (Request.type !== Tag.response) return;
  agent.inResponses++;
  const status = Request.errorStatus;
  if (status === Status.tooBig) agent.inTooBigs++;
  else if (status === Status.noSuchName) agent.inNoSuchNames++;
  else if (status === Status.badValue) agent.inBadValues++;
  else if (status === Status.readOnly) agent.inReadOnlys++;
  else if (status === Status.genErr) agent.inGenErrs++;
}
