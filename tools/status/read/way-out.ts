/** What a dot3 board knows of its lease, its gateway and its address. */
import { oidOf } from '../../catalogue/index.ts';
import { labelOf } from '../../manager/objects.ts';
import type { Reader } from '../../manager/reader.ts';
import type { Value } from '../../manager/value.ts';
import type { WayOut } from '../reading.ts';
import { hexPairs } from './port.ts';

const FOR_EVER = 2 ** 32 - 1;
const NAMES = [
  'DhcpState',
  'DhcpServer',
  'LeaseTime',
  'LeaseLeft',
  'GatewayState',
  'Gateway',
  'AddressConflicts',
  'AddressRival',
] as const;

type Name = (typeof NAMES)[number];

/** Undefined for the simulator, for older firmware, and where the interface is not dot3's. */
export async function readWayOut(reader: Reader, enterprise: string): Promise<WayOut | undefined> {
  const values = await reader.get(NAMES.map((name) => oidOf(`dot3Network${name}.0`, enterprise)));
  const valueOf = (name: Name): Value | undefined => values[NAMES.indexOf(name)];
  const dhcp = labelOf('dot3NetworkDhcpState', valueOf('DhcpState'));
  const gatewayState = labelOf('dot3NetworkGatewayState', valueOf('GatewayState'));
  if (!dhcp || !gatewayState) return undefined;
  const ends = valueOf('LeaseTime')?.number() !== FOR_EVER;
  const rival = valueOf('AddressRival')?.bytes();
  return {
    dhcp,
    dhcpServer: valueOf('DhcpServer')?.address(),
    leaseSeconds: ends ? valueOf('LeaseTime')?.number() : undefined,
    leaseSecondsLeft: ends ? valueOf('LeaseLeft')?.number() : undefined,
    gatewayState,
    gateway: valueOf('Gateway')?.address(),
    conflicts: valueOf('AddressConflicts')?.number() ?? 0,
    rival: rival && hexPairs(rival),
  };
}
