/** What a board's IP stack tells the core of itself. */
import { bytes, enumeration, record } from './layout.ts';

export const IpLimit = { ipv4Bytes: 4, ipv6Bytes: 16 } as const;

export const IpList = enumeration([
  'addresses', // the board's own
  'neighbours', // those whose MAC address is known
  'routers', // default routers
  'routes', // of IPv4
  'groups', // multicast groups that the board has joined
]);

/** These three have the numbers of IP-MIB. */
export const IpOrigin = { other: 1, manual: 2, dhcp: 4, linklayer: 5, random: 6 } as const;
export const IpAddressStatus = enumeration(
  [
    'preferred',
    'deprecated',
    'invalid',
    'inaccessible',
    'unknown',
    'tentative',
    'duplicate',
    'optimistic',
  ],
  1,
);
export const IpNeighbourState = enumeration(
  ['reachable', 'stale', 'delay', 'probe', 'invalid', 'unknown', 'incomplete'],
  1,
);

/** Addresses are in network order. What does not apply to a list is zero. */
export const IpEntry = record({
  address: bytes(IpLimit.ipv6Bytes, 4),
  nextHop: bytes(IpLimit.ipv4Bytes, 4), // zero for a route to the board's own network
  lifetimeSeconds: 'u32', // of a router
  physicalAddress: bytes(6), // of a neighbour
  addressBytes: 'u8', // tells IPv4 from IPv6
  prefixLength: 'u8',
  ifIndex: 'u8',
  origin: 'u8',
  status: 'u8', // an IpAddressStatus, or an IpNeighbourState
});

/** `overdue`: the lease still runs, but no server renews or confirms it. */
export const DhcpState = enumeration(['off', 'asking', 'leased', 'overdue', 'noLease'], 1);
export const GatewayState = enumeration(['none', 'unknown', 'answering', 'silent'], 1);
export const AddressState = enumeration(['unclaimed', 'claimed'], 1);

/**
 * Settings and counters, named as in IP-MIB and UDP-MIB, and then the board's way out. An IPv4
 * address is in network order. A MAC address is two numbers, with three octets at the start of each.
 */
// prettier-ignore
export const IpNumber = enumeration([
  'ipForwarding', 'ipDefaultTTL', 'ipReasmTimeout',
  'ipInReceives', 'ipInHdrErrors', 'ipInAddrErrors', 'ipForwDatagrams', 'ipInUnknownProtos',
  'ipInDiscards', 'ipInDelivers', 'ipOutRequests', 'ipOutDiscards', 'ipOutNoRoutes',
  'ipReasmReqds', 'ipReasmOKs', 'ipReasmFails', 'ipFragOKs', 'ipFragFails', 'ipFragCreates',
  'icmpInMsgs', 'icmpInErrors', 'icmpInDestUnreachs', 'icmpInTimeExcds', 'icmpInParmProbs',
  'icmpInSrcQuenchs', 'icmpInRedirects', 'icmpInEchos', 'icmpInEchoReps', 'icmpInTimestamps',
  'icmpInTimestampReps', 'icmpInAddrMasks', 'icmpInAddrMaskReps',
  'icmpOutMsgs', 'icmpOutErrors', 'icmpOutDestUnreachs', 'icmpOutTimeExcds', 'icmpOutEchos',
  'icmpOutEchoReps',
  'udpInDatagrams', 'udpNoPorts', 'udpInErrors', 'udpOutDatagrams',
  'dhcpState', 'dhcpServer', 'leaseTime', 'leaseLeft', 'gatewayState', 'gateway',
  'addressState', 'conflicts', 'rival', 'rivalRest',
]);
export type IpNumberName = keyof typeof IpNumber;
