// The first look at a datagram.
import { agent, exchange } from '../base/memory';
import { Reader } from '../ber/reader';
import { Tag } from '../ber/tags';
import { Address, Limit } from '../generated';
import { Version } from '../pdu/protocol';
import { Request } from '../pdu/request';
import { receiveCommunityMessage } from './community';
import { receiveVersion3Message } from './version3';

/** Returns the start of the reply, which ends at `Outgoing.end`, or 0 for none. */
export function receiveMessage(): usize {
  agent.inPackets++;
  // One forged request to a broadcast address would draw a reply from every board.
  if (exchange.broadcast) {
    agent.broadcastsDropped++;
    return 0;
  }
  const length = exchange.requestLength;
  Reader.open(Address.request, Address.request + (length > Limit.datagramBytes ? 0 : length));
  Reader.enterLast(Tag.sequence);
  const version = Reader.integer();
  if (Reader.failed) {
    agent.inParseErrors++;
    return 0;
  }
  Request.version = version;
  if (version === Version.v2c || version === Version.v1) return receiveCommunityMessage();
  if (version === Version.v3) return receiveVersion3Message();
  agent.inBadVersions++;
  return 0;
}
