// The part of an SNMPv3 message that may be encrypted: a context and a PDU.
import { agent } from '../base/memory';
import { textIs } from '../base/text';
import { Outgoing } from '../ber/outgoing';
import { Reader } from '../ber/reader';
import { Tag } from '../ber/tags';
import { prependHeader, prependText } from '../ber/writer';
import { parsePdu } from '../pdu/request';

/** Of the PDU that was last read. */
export class Context {
  static isOurEngine: bool = false;
  static isDefault: bool = false;
}

export function prependScope(pdu: usize): usize {
  const contextName = prependHeader(pdu, Tag.octets, pdu);
  const start = prependText(contextName, Tag.octets, agent.engineId);
  return prependHeader(start, Tag.sequence, Outgoing.end);
}

/** Padding may follow it, since some managers pad what they encrypt. */
export function parseScopedPdu(start: usize, end: usize): bool {
  Reader.open(start, end);
  Reader.enter(Tag.sequence);
  const engineId = Reader.take(Tag.octets);
  Context.isOurEngine = Reader.length === 0 || textIs(agent.engineId, engineId, Reader.length);
  Reader.take(Tag.octets);
  Context.isDefault = Reader.length === 0;
  return parsePdu();
}
