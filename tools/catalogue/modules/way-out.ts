/** DOT3-AGENT-MIB's group for the board's way out: its lease, its gateway and its address. */
import { AddressState, DhcpState, GatewayState } from '../../../host/abi/ip.ts';
import { COUNTER32, GAUGE, IP_ADDRESS, object, oneOf, PHYS_ADDRESS } from '../declare.ts';
import type { ManagedObject } from '../types.ts';

const SECONDS = { units: 'seconds' };

export const WAY_OUT_OBJECTS: readonly ManagedObject[] = [
  object(
    1,
    'dot3NetworkDhcpState',
    oneOf(DhcpState),
    { ipStack: 'dhcpState' },
    'How DHCP fares. After ten seconds with no answer it is overdue while a lease still runs, and otherwise noLease. Like all of this group, it exists only where dot3 runs the first port and its IP stack.',
  ),
  object(
    2,
    'dot3NetworkDhcpServer',
    IP_ADDRESS,
    { ipStack: 'dhcpServer' },
    'The server that granted the lease. It has no instance without a lease.',
  ),
  object(
    3,
    'dot3NetworkLeaseTime',
    GAUGE,
    { ipStack: 'leaseTime' },
    'How long the lease was granted for; 4294967295 is for ever. It has no instance without a lease.',
    SECONDS,
  ),
  object(
    4,
    'dot3NetworkLeaseLeft',
    GAUGE,
    { ipStack: 'leaseLeft' },
    'How much of that time is left.',
    SECONDS,
  ),
  object(
    5,
    'dot3NetworkGatewayState',
    oneOf(GatewayState),
    { ipStack: 'gatewayState' },
    'Whether the IPv4 gateway answers ARP. It is asked every 30 seconds, and is silent once eight questions in a row have had no answer.',
  ),
  object(
    6,
    'dot3NetworkGateway',
    IP_ADDRESS,
    { ipStack: 'gateway' },
    'That gateway. It has no instance if there is none.',
  ),
  object(
    7,
    'dot3NetworkAddressState',
    oneOf(AddressState),
    { ipStack: 'addressState' },
    "It is claimed for five minutes after another host has used one of the board's addresses, or one that DHCP offered to the board.",
  ),
  object(
    8,
    'dot3NetworkAddressConflicts',
    COUNTER32,
    { ipStack: 'conflicts' },
    'Times that another host was seen to do so.',
  ),
  object(
    9,
    'dot3NetworkAddressRival',
    PHYS_ADDRESS,
    { ipStack: 'rival' },
    'The MAC address of the last such host. It has no instance if there was none, or if the conflict was in IPv6.',
  ),
];
