/** What mDNS answers say of boards. Anyone on the network can send one. */
import { isIP } from 'node:net';
import dns from 'dns-packet';
import { deviceText } from '../manager/device-text.ts';

export const SERVICE = '_snmp._udp.local';

export interface FoundBoard {
  /** Its host name, such as rack-2.local. */
  readonly name: string;
  /** Where the answer came from; an IPv4 address where there is one. */
  readonly address: string;
  readonly addresses: readonly string[];
  readonly port: number;
  readonly boardId?: string;
}

function recordsIn(datagram: Buffer): dns.Answer[] {
  try {
    const { type, answers = [], additionals = [] } = dns.decode(datagram);
    return type === 'response' ? [...answers, ...additionals] : [];
  } catch {
    return [];
  }
}

/** host/lwip/lwip_mdns.c writes these. */
function propertiesOf(records: readonly dns.Answer[], instance: string): string[] {
  return records.flatMap((record) =>
    record.type === 'TXT' && record.name === instance ? [record.data].flat().map(String) : [],
  );
}

function addressesOf(records: readonly dns.Answer[], host: string): string[] {
  return records.flatMap((record) => {
    const isAddress = record.type === 'A' || record.type === 'AAAA';
    return isAddress && record.name === host && isIP(record.data) ? record.data : [];
  });
}

/** The dot3 boards in one datagram. Other SNMP agents are left out. */
export function boardsIn(datagram: Buffer, source: string): FoundBoard[] {
  const records = recordsIn(datagram);
  return records.flatMap((record) => {
    if (record.type !== 'SRV' || !record.name.endsWith(`.${SERVICE}`)) return [];
    const properties = propertiesOf(records, record.name);
    if (!properties.includes('agent=dot3')) return [];
    const { target, port } = record.data;
    const boardId = properties.map((text) => /^id=([0-9a-f]{16})$/i.exec(text)?.[1]).find(Boolean);
    const name = deviceText(Buffer.from(target));
    return { name, address: source, addresses: addressesOf(records, target), port, boardId };
  });
}

/** A board answers once for each version of IP and each question. Two may share a name, or an ID. */
export function merged(found: readonly FoundBoard[]): FoundBoard[] {
  const boards = new Map<string, FoundBoard>();
  for (const board of found) {
    const key = JSON.stringify([board.name, board.boardId, board.addresses[0] ?? board.address]);
    const known = boards.get(key);
    if (!known || isIP(board.address) < isIP(known.address)) boards.set(key, board);
  }
  const byName = new Intl.Collator('en', { numeric: true });
  return [...boards.values()].sort((one, other) => byName.compare(one.name, other.name));
}
