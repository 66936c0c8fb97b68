// The messages of SNMPv1 and SNMPv2c.
import { Reader } from '../ber/reader';
import { LONG_HEADER, SHORT_HEADER, Tag } from '../ber/tags';
import { prependHeader, prependInteger, prependText } from '../ber/writer';
import { Config } from '../config';
import { Notice, TargetKind } from '../generated';
import { agent } from '../memory';
import { acknowledge, raise } from '../notify/queue';
import { answeringTarget, NO_TARGET } from '../notify/target';
import { textIs } from '../text';
import { allowsSource, findPrincipal } from './access';
import { longestReply, Outgoing } from './outgoing';
import { Version } from './protocol';
import { parsePdu, Request } from './request';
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
