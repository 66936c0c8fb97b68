// The messages of SNMPv1 and SNMPv2c.
import { agent } from '../base/memory';
import { textIs } from '../base/text';
import { longestReply, Outgoing } from '../ber/outgoing';
import { Reader } from '../ber/reader';
import { LONG_HEADER, SHORT_HEADER, Tag } from '../ber/tags';
import { prependHeader, prependInteger, prependText } from '../ber/writer';
import { Config } from '../config/config';
import { acknowledge, raise } from '../events/queue';
import { answeringTarget, NO_TARGET } from '../events/target';
import { Notice, TargetKind } from '../generated';
import { Version } from '../pdu/protocol';
import { parsePdu, Request } from '../pdu/request';
import { allowsSource, findPrincipal } from './access';
import { countUnanswered, isRequest, respond } from './respond';

/** The message's header, the version, and the community's header. */
const OVERHEAD = <u32>(LONG_HEADER + SHORT_HEADER + 1 + SHORT_HEADER);

/** Makes a message of the outgoing PDU. Returns its start. */
export function prependCommunity(pdu: usize, version: Version, community: usize): usize {
  const start = prependInteger(prependText(pdu, Tag.octets, community), version);
  return prependHeader(start, Tag.sequence, Outgoing.end);
}

/** Takes a Response. Returns whether it came from a target of informs. */
function takeAcknowledgement(community: usize, length: u32): bool {
  const number = answeringTarget(Request.id, TargetKind.informV2c);
  if (number === NO_TARGET || !textIs(Config.target(number).name, community, length)) return false;
  acknowledge(number, Request.id);
  return true;
}

/** Reads on from after the version. Returns the start of the reply, or 0 for none. */
export function receiveCommunityMessage(): usize {
  const name = Reader.take(Tag.octets);
  const length = Reader.length;
  if (!parsePdu()) {
    agent.inParseErrors++;
    return 0;
  }
  // A target's community need not be one that gives access.
  if (Request.type === Tag.response && takeAcknowledgement(name, length)) {
    countUnanswered();
    return 0;
  }
  if (!Config.communities) {
    agent.inBadVersions++;
    return 0;
  }
  const community = findPrincipal(Config.communities, name, length);
  if (!community.start || !allowsSource(community)) {
    agent.inBadCommunityNames++;
    raise(Notice.authenticationFailure, agent.start);
    return 0;
  }
  if (!isRequest(Request.type)) {
    agent.unknownPduHandlers++;
    countUnanswered();
    return 0;
  }
  Request.principal = community;
  const pdu = respond(longestReply() - OVERHEAD - length, true);
  return prependCommunity(pdu, Request.version, community.name);
}
