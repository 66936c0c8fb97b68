/** What managers read of IP-MIB (RFC 4293), UDP-MIB (RFC 4113) and MIB-II's routing table. */
import { IpAddressStatus, IpNeighbourState, IpOrigin } from '../../../host/abi/ip.ts';
import { enumeration } from '../../../host/abi/layout.ts';
import {
  DEPRECATED,
  GAUGE,
  hiddenIndex,
  INDEX,
  indexedBy,
  INTERFACE_INDEX,
  IP_ADDRESS,
  object,
  OCTETS,
  OID,
  oneOf,
  PHYS_ADDRESS,
} from '../declare.ts';
import type { Catalogue, Group, HiddenIndex, ManagedObject, Syntax } from '../types.ts';
import { InetType, PrefixOrigin, RouteType } from '../values.ts';
import { ICMP, IP, IP_MIB, NUMBER_GROUPS, UDP, UDP_MIB } from './ip-numbers.ts';

export { IP_MIB, UDP_MIB };
export const RFC_1213 = 'RFC1213-MIB';
export const IP_TREES = [IP, ICMP, UDP];
export const IP_PREFIX_ORIGIN = `${IP}.32.1.5`;

const MappingType = enumeration(['other', 'invalid', 'dynamic', 'static'], 1);
const IpAddressKind = enumeration(['unicast', 'anycast', 'broadcast'], 1);
const Preference = enumeration(['reserved', 'low', 'medium', 'high'], -2);

const INET_TYPE = oneOf(InetType, 'InetAddressType');
const INET_ADDRESS: Syntax = { ...OCTETS, convention: 'InetAddress' };
const PREFIX_LENGTH: Syntax = { ...GAUGE, convention: 'InetAddressPrefixLength' };

/** An address is two indexes: its version, and its octets. */
function addressIndexes(arc: number, type: string, address: string): HiddenIndex[] {
  return [
    hiddenIndex(arc, type, INET_TYPE, 'Whether it is of IPv4 or IPv6.'),
    hiddenIndex(arc + 1, address, INET_ADDRESS, 'The address.'),
  ];
}

function portIndex(arc: number, name: string): HiddenIndex {
  return hiddenIndex(arc, name, INTERFACE_INDEX, 'The port.');
}

function deprecated(objects: readonly ManagedObject[]): ManagedObject[] {
  return objects.map((column) => ({ ...column, ...DEPRECATED }));
}

const ipAddrTable: Group = {
  modules: [IP_MIB],
  oid: `${IP}.20.1`,
  table: {
    name: 'ipAddrTable',
    description: "The board's IPv4 addresses.",
    index: ['ipAdEntAddr'],
    rows: 'ipv4Address',
    ...DEPRECATED,
  },
  objects: deprecated([
    object(1, 'ipAdEntAddr', IP_ADDRESS, { row: 'address' }, 'The address.'),
    object(2, 'ipAdEntIfIndex', INDEX, { row: 'ifIndex' }, 'Its port.'),
    object(3, 'ipAdEntNetMask', IP_ADDRESS, { row: 'netmask' }, "Its network's mask."),
    object(
      4,
      'ipAdEntBcastAddr',
      { type: 'INTEGER', range: [0, 1] },
      { constant: 1 },
      'The last bit of the broadcast address.',
    ),
  ]),
};

const ipRouteTable: Group = {
  modules: [RFC_1213],
  oid: `${IP}.21.1`,
  table: {
    name: 'ipRouteTable',
    description: "IPv4's default route, and the route to the board's own network.",
    index: ['ipRouteDest'],
    rows: 'ipv4Route',
  },
  objects: [
    object(1, 'ipRouteDest', IP_ADDRESS, { row: 'address' }, 'The network; 0.0.0.0 is any.'),
    object(2, 'ipRouteIfIndex', INDEX, { row: 'ifIndex' }, 'The port that leads there.'),
    object(7, 'ipRouteNextHop', IP_ADDRESS, { row: 'nextHop' }, 'The router, or 0.0.0.0.'),
    object(8, 'ipRouteType', oneOf(RouteType), { row: 'type' }, 'Whether it needs a router.'),
    object(11, 'ipRouteMask', IP_ADDRESS, { row: 'netmask' }, "The network's mask."),
  ],
};

const ipNetToMediaTable: Group = {
  modules: [IP_MIB],
  oid: `${IP}.22.1`,
  table: {
    name: 'ipNetToMediaTable',
    description: 'The neighbours that ARP has found.',
    index: ['ipNetToMediaIfIndex', 'ipNetToMediaNetAddress'],
    rows: 'ipv4Neighbour',
    ...DEPRECATED,
  },
  objects: deprecated([
    object(1, 'ipNetToMediaIfIndex', INDEX, { row: 'ifIndex' }, 'The port.'),
    object(
      2,
      'ipNetToMediaPhysAddress',
      PHYS_ADDRESS,
      { row: 'physicalAddress' },
      'Its MAC address.',
    ),
    object(3, 'ipNetToMediaNetAddress', IP_ADDRESS, { row: 'address' }, 'Its IPv4 address.'),
    object(
      4,
      'ipNetToMediaType',
      oneOf(MappingType),
      { constant: MappingType.dynamic },
      'How it was learnt.',
    ),
  ]),
};

const ipAddressPrefixTable: Group = {
  modules: [IP_MIB],
  oid: `${IP}.32.1`,
  table: {
    name: 'ipAddressPrefixTable',
    description: "The networks of the board's addresses.",
    ...indexedBy([
      portIndex(1, 'ipAddressPrefixIfIndex'),
      ...addressIndexes(2, 'ipAddressPrefixType', 'ipAddressPrefixPrefix'),
      hiddenIndex(4, 'ipAddressPrefixLength', PREFIX_LENGTH, 'Its length in bits.'),
    ]),
    rows: 'ipPrefix',
  },
  objects: [
    object(
      5,
      'ipAddressPrefixOrigin',
      oneOf(PrefixOrigin, 'IpAddressPrefixOriginTC'),
      { row: 'type' },
      'Where it came from.',
    ),
  ],
};

const ipAddressTable: Group = {
  modules: [IP_MIB],
  oid: `${IP}.34.1`,
  table: {
    name: 'ipAddressTable',
    description: "The board's addresses, of both versions.",
    ...indexedBy(addressIndexes(1, 'ipAddressAddrType', 'ipAddressAddr')),
    rows: 'ipAddress',
  },
  objects: [
    object(3, 'ipAddressIfIndex', INTERFACE_INDEX, { row: 'ifIndex' }, 'Its port.'),
    object(
      4,
      'ipAddressType',
      oneOf(IpAddressKind),
      { constant: IpAddressKind.unicast },
      'Its kind.',
    ),
    object(
      5,
      'ipAddressPrefix',
      { ...OID, convention: 'RowPointer' },
      { row: 'oid' },
      "Its row of ipAddressPrefixTable, which ends in the prefix's length.",
    ),
    object(
      6,
      'ipAddressOrigin',
      oneOf(IpOrigin, 'IpAddressOriginTC'),
      { row: 'origin' },
      'Where it came from.',
    ),
    object(
      7,
      'ipAddressStatus',
      oneOf(IpAddressStatus, 'IpAddressStatusTC'),
      { row: 'status' },
      'Whether it can be used.',
    ),
  ],
};

const ipNetToPhysicalTable: Group = {
  modules: [IP_MIB],
  oid: `${IP}.35.1`,
  table: {
    name: 'ipNetToPhysicalTable',
    description: "The neighbours that ARP and IPv6's neighbour discovery have found.",
    ...indexedBy([
      portIndex(1, 'ipNetToPhysicalIfIndex'),
      ...addressIndexes(2, 'ipNetToPhysicalNetAddressType', 'ipNetToPhysicalNetAddress'),
    ]),
    rows: 'ipNeighbour',
  },
  objects: [
    object(
      4,
      'ipNetToPhysicalPhysAddress',
      PHYS_ADDRESS,
      { row: 'physicalAddress' },
      'Its MAC address.',
    ),
    object(
      6,
      'ipNetToPhysicalType',
      oneOf({ ...MappingType, local: 5 }),
      { constant: MappingType.dynamic },
      'How it was learnt.',
    ),
    object(
      7,
      'ipNetToPhysicalState',
      oneOf(IpNeighbourState),
      { row: 'status' },
      'Whether it is known to be there. ARP does not say.',
    ),
  ],
};

const ipDefaultRouterTable: Group = {
  modules: [IP_MIB],
  oid: `${IP}.37.1`,
  table: {
    name: 'ipDefaultRouterTable',
    description: 'The default routers, of both versions.',
    ...indexedBy([
      ...addressIndexes(1, 'ipDefaultRouterAddressType', 'ipDefaultRouterAddress'),
      portIndex(3, 'ipDefaultRouterIfIndex'),
    ]),
    rows: 'ipRouter',
  },
  objects: [
    object(
      4,
      'ipDefaultRouterLifetime',
      { ...GAUGE, range: [0, 65535] },
      { row: 'lifetime' },
      "How much longer it may be used. IPv4's has no time of its own, and shows the most.",
      { units: 'seconds' },
    ),
    object(
      5,
      'ipDefaultRouterPreference',
      oneOf(Preference),
      { constant: Preference.medium },
      'The board prefers none to another.',
    ),
  ],
};

export const ipCatalogue: Catalogue = {
  modules: [
    {
      name: IP_MIB,
      description: "The board's IP stack (RFC 4293). The simulator has none.",
      identity: { name: 'ipMIB', oid: '1.3.6.1.2.1.48' },
      nodes: { ip: IP, ipTrafficStats: `${IP}.31`, icmp: ICMP },
    },
    {
      name: UDP_MIB,
      description: "The board's UDP (RFC 4113). The simulator has none.",
      identity: { name: 'udpMIB', oid: '1.3.6.1.2.1.50' },
      nodes: { udp: UDP },
    },
    {
      name: RFC_1213,
      description: "MIB-II's routing table (RFC 1213). The simulator has none.",
      nodes: { ip: IP },
    },
  ],
  groups: [
    ...NUMBER_GROUPS,
    ipAddrTable,
    ipRouteTable,
    ipNetToMediaTable,
    ipAddressPrefixTable,
    ipAddressTable,
    ipNetToPhysicalTable,
    ipDefaultRouterTable,
  ],
  notifications: [],
};
