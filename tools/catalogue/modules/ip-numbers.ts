/** The settings and counters of IP, ICMP and UDP. One that the stack does not keep has no instance. */
import type { IpNumberName } from '../../../host/abi/ip.ts';
import {
  COUNTER32,
  DEPRECATED,
  hiddenIndex,
  indexedBy,
  INTEGER,
  object,
  oneOf,
} from '../declare.ts';
import type { Group, ManagedObject, Table } from '../types.ts';
import { InetVersion } from '../values.ts';

export const IP_MIB = 'IP-MIB';
export const UDP_MIB = 'UDP-MIB';
export const IP = '1.3.6.1.2.1.4';
export const ICMP = '1.3.6.1.2.1.5';
export const UDP = '1.3.6.1.2.1.7';

/** A counter's arc as a scalar of IPv4, and as a column if it is in a table of both versions. */
type Counted = readonly [name: IpNumberName, arc: number, description: string, column?: number];

const IP_COUNTERS: readonly Counted[] = [
  ['ipInReceives', 3, 'Datagrams received, sound or not.', 3],
  ['ipInHdrErrors', 4, 'Datagrams dropped for a bad header.', 7],
  ['ipInAddrErrors', 5, 'Datagrams dropped because they were for another address.', 9],
  ['ipForwDatagrams', 6, 'Datagrams forwarded.'],
  ['ipInUnknownProtos', 7, 'Datagrams of a protocol that the board does not run.', 10],
  ['ipInDiscards', 8, 'Datagrams received and dropped. lwIP counts bad ones here too.', 17],
  ['ipInDelivers', 9, 'Datagrams handed to a protocol.', 18],
  ['ipOutRequests', 10, 'Datagrams to send.', 20],
  ['ipOutDiscards', 11, 'Datagrams dropped instead of sent.', 25],
  ['ipOutNoRoutes', 12, 'Datagrams with no route.', 22],
  ['ipReasmReqds', 14, 'Fragments received.', 14],
  ['ipReasmOKs', 15, 'Datagrams put together from fragments.', 15],
  ['ipReasmFails', 16, 'Times that this failed.', 16],
  ['ipFragOKs', 17, 'Datagrams sent in fragments.', 27],
  ['ipFragFails', 18, 'Datagrams that could not be.', 28],
  ['ipFragCreates', 19, 'Fragments sent.', 29],
];

const ICMP_COUNTERS: readonly Counted[] = [
  ['icmpInMsgs', 1, 'Messages received, sound or not.', 2],
  ['icmpInErrors', 2, 'Bad messages received.', 3],
  ['icmpInDestUnreachs', 3, 'Destination Unreachable messages received.'],
  ['icmpInTimeExcds', 4, 'Time Exceeded messages received.'],
  ['icmpInParmProbs', 5, 'Parameter Problem messages received.'],
  ['icmpInSrcQuenchs', 6, 'Source Quench messages received.'],
  ['icmpInRedirects', 7, 'Redirects received.'],
  ['icmpInEchos', 8, 'Pings received.'],
  ['icmpInEchoReps', 9, 'Answers to pings received.'],
  ['icmpInTimestamps', 10, 'Timestamp requests received.'],
  ['icmpInTimestampReps', 11, 'Timestamp replies received.'],
  ['icmpInAddrMasks', 12, 'Address Mask requests received.'],
  ['icmpInAddrMaskReps', 13, 'Address Mask replies received.'],
  ['icmpOutMsgs', 14, 'Messages to send.', 4],
  ['icmpOutErrors', 15, 'Messages that could not be sent.', 5],
  ['icmpOutDestUnreachs', 16, 'Destination Unreachable messages sent.'],
  ['icmpOutTimeExcds', 17, 'Time Exceeded messages sent.'],
  ['icmpOutEchos', 21, 'Pings sent.'],
  ['icmpOutEchoReps', 22, 'Answers to pings sent.'],
];

const UDP_COUNTERS: readonly Counted[] = [
  ['udpInDatagrams', 1, 'Datagrams delivered.'],
  ['udpNoPorts', 2, 'Datagrams for a port on which nothing listens.'],
  ['udpInErrors', 3, 'Bad datagrams received.'],
  ['udpOutDatagrams', 4, 'Datagrams sent.'],
];

function scalars(counters: readonly Counted[], more = {}): ManagedObject[] {
  return counters.map(([name, arc, description]) =>
    object(arc, name, COUNTER32, { ipStack: name }, description, more),
  );
}

/** The columns' names have `stem` in place of the protocol's name. */
function tableOfVersions(stem: string, oid: string, counters: readonly Counted[]): Group {
  const version = oneOf(InetVersion, 'InetVersion');
  const table: Table = {
    name: `${stem}Table`,
    description: 'Counters of IPv4 and of IPv6. lwIP keeps few of those of IPv6.',
    ...indexedBy([hiddenIndex(1, `${stem}IPVersion`, version, 'The version.')]),
    rows: 'numbered',
    rowCount: InetVersion.ipv6,
  };
  const objects = counters.flatMap(([name, , description, column]) => {
    const renamed = name.replace(/^[a-z]+/, stem).replace('Frag', 'OutFrag');
    return column ? object(column, renamed, COUNTER32, { ipStack: name }, description) : [];
  });
  return { modules: [IP_MIB], oid, table, objects };
}

const SETTINGS = [
  object(
    1,
    'ipForwarding',
    oneOf({ forwarding: 1, notForwarding: 2 }),
    { ipStack: 'ipForwarding' },
    'Whether the board is a router.',
  ),
  object(
    2,
    'ipDefaultTTL',
    { ...INTEGER, range: [1, 255] },
    { ipStack: 'ipDefaultTTL' },
    'The time to live of its datagrams.',
  ),
  object(
    13,
    'ipReasmTimeout',
    INTEGER,
    { ipStack: 'ipReasmTimeout' },
    'How long fragments are kept.',
    {
      units: 'seconds',
    },
  ),
];

export const NUMBER_GROUPS: readonly Group[] = [
  { modules: [IP_MIB], oid: IP, objects: [...SETTINGS, ...scalars(IP_COUNTERS, DEPRECATED)] },
  tableOfVersions('ipSystemStats', `${IP}.31.1.1`, IP_COUNTERS),
  { modules: [IP_MIB], oid: ICMP, objects: scalars(ICMP_COUNTERS, DEPRECATED) },
  tableOfVersions('icmpStats', `${ICMP}.29.1`, ICMP_COUNTERS),
  { modules: [UDP_MIB], oid: UDP, objects: scalars(UDP_COUNTERS) },
];
