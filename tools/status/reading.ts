/** What one pass over a device finds. A field is undefined where the device does not say. */
import type { CounterValue } from '../manager/value.ts';
import type { Abilities, Duplex, LinkMode } from './modes.ts';

export type Direction = 'in' | 'out';

interface CounterSource {
  /** Objects that show it, best first. */
  readonly objects: readonly string[];
  /** For a counter of trouble: its name on the card, and the frames that it is a share of. */
  readonly trouble?: readonly [label: string, direction?: Direction];
  /** It counts sound traffic, and so runs through its whole range. */
  readonly isTraffic?: boolean;
  /** An older object, used only where this counter is missing. */
  readonly insteadOf?: 'inMulticast' | 'outMulticast';
  /** Few devices have it, so its absence is not worth a word. */
  readonly rare?: boolean;
}

function traffic(suffix: string): CounterSource {
  return { objects: [`ifHC${suffix}`, `if${suffix}`], isTraffic: true };
}

function trouble(label: string, of: Direction | undefined, ...objects: string[]): CounterSource {
  return { objects, trouble: [label, of] };
}

function wide(label: string, of: Direction, suffix: string): CounterSource {
  return trouble(label, of, `dot3HCStats${suffix}`, `dot3Stats${suffix}`);
}

function rare(label: string, of: Direction, object: string): CounterSource {
  return { ...trouble(label, of, object), rare: true };
}

const COUNTERS = {
  inOctets: traffic('InOctets'),
  inUnicast: traffic('InUcastPkts'),
  inMulticast: traffic('InMulticastPkts'),
  inBroadcast: traffic('InBroadcastPkts'),
  outOctets: traffic('OutOctets'),
  outUnicast: traffic('OutUcastPkts'),
  outMulticast: traffic('OutMulticastPkts'),
  outBroadcast: traffic('OutBroadcastPkts'),
  inNonUnicast: { objects: ['ifInNUcastPkts'], insteadOf: 'inMulticast', isTraffic: true },
  outNonUnicast: { objects: ['ifOutNUcastPkts'], insteadOf: 'outMulticast', isTraffic: true },
  inErrors: trouble('all receive errors', 'in', 'ifInErrors'),
  fcsErrors: wide('FCS', 'in', 'FCSErrors'),
  alignmentErrors: wide('alignment', 'in', 'AlignmentErrors'),
  symbolErrors: wide('symbol', 'in', 'SymbolErrors'),
  frameTooLongs: wide('too long', 'in', 'FrameTooLongs'),
  internalReceiveErrors: wide('MAC receive', 'in', 'InternalMacReceiveErrors'),
  inRangeLengthErrors: rare('wrong length', 'in', 'dot3StatsInRangeLengthErrors'),
  outOfRangeLengthFields: rare('impossible length', 'in', 'dot3StatsOutOfRangeLengthFields'),
  falseCarriers: trouble('false carrier', undefined, 'ifMauHCFalseCarriers', 'ifMauFalseCarriers'),
  inDiscards: trouble('discards in', 'in', 'ifInDiscards'),
  outErrors: trouble('all transmit errors', 'out', 'ifOutErrors'),
  lateCollisions: trouble('late collision', 'out', 'dot3StatsLateCollisions'),
  excessiveCollisions: trouble('excessive collision', 'out', 'dot3StatsExcessiveCollisions'),
  excessiveDeferrals: rare('excessive deferral', 'out', 'dot3StatsExcessiveDeferrals'),
  sqeTestErrors: rare('SQE test', 'out', 'dot3StatsSQETestErrors'),
  carrierSenseErrors: trouble('carrier sense', 'out', 'dot3StatsCarrierSenseErrors'),
  internalTransmitErrors: wide('MAC transmit', 'out', 'InternalMacTransmitErrors'),
  outDiscards: trouble('discards out', 'out', 'ifOutDiscards'),
  singleCollisionFrames: { objects: ['dot3StatsSingleCollisionFrames'] },
  multipleCollisionFrames: { objects: ['dot3StatsMultipleCollisionFrames'] },
  linkLosses: { objects: ['ifMauMediaAvailableStateExits'] },
  jabbers: { objects: ['ifMauJabberingStateEnters'] },
} satisfies Record<string, CounterSource>;

export type CounterName = keyof typeof COUNTERS;
export const COUNTER_NAMES = Object.keys(COUNTERS) as CounterName[];

export type Counters = Partial<Record<CounterName, CounterValue>>;
export const OCTETS: readonly CounterName[] = ['inOctets', 'outOctets'];

export function sourceOf(name: CounterName): CounterSource {
  return COUNTERS[name];
}

export const COUNTER32_WRAP = 2 ** 32;
const COUNTER64_SIGN = 2n ** 63n;
/** The top 0.4% of 32 bits. A count that is really there is rare, and its growth is still judged. */
const DEEPEST_BELOW_ZERO = 2 ** 24;

/** Agents that subtract one counter from another can end below zero, also in a widened 32 bits. */
export function isBelowZero(name: CounterName, { count }: CounterValue): boolean {
  if (count >= COUNTER64_SIGN) return true;
  const depth = COUNTER32_WRAP - Number(count);
  return !sourceOf(name).isTraffic && depth > 0 && depth <= DEEPEST_BELOW_ZERO;
}

/** What RFC 3635 adds up in ifInErrors and ifOutErrors. */
export const ERROR_PARTS = {
  inErrors: ['fcsErrors', 'alignmentErrors', 'frameTooLongs', 'internalReceiveErrors'],
  outErrors: [
    'lateCollisions',
    'excessiveCollisions',
    'carrierSenseErrors',
    'internalTransmitErrors',
    'sqeTestErrors',
  ],
} as const satisfies Partial<Record<CounterName, readonly CounterName[]>>;

export function frameCounters(direction: Direction): CounterName[] {
  return [`${direction}Unicast`, `${direction}Multicast`, `${direction}Broadcast`];
}

export interface Negotiation {
  readonly enabled: boolean;
  readonly partnerNegotiates?: boolean;
  readonly capable?: Abilities;
  readonly advertised?: Abilities;
  readonly partner?: Abilities;
  /** ifMauAutoNegRemoteFaultReceived, unless it is noError. */
  readonly remoteFault?: string;
}

/** A device that LLDP or CDP has found on a port, by its own account. */
export interface Neighbour {
  /** What to call it and its port: their names where they have some. */
  readonly name: string;
  readonly port: string;
  readonly chassisId?: string;
  readonly portId?: string;
  readonly portDescription?: string;
  /** Its port's ID, and the description too unless the ID is an interface's name. */
  readonly portLabel: string;
  /** From its MAU type. What it says of its abilities is too often wrong to be used. */
  readonly mode?: LinkMode;
  readonly mauType?: string;
  readonly negotiates?: boolean;
  /** That of `mode`; or else CDP's, which comes without a speed. */
  readonly duplex?: LinkMode['duplex'];
  /** The VLAN of its port's untagged frames. */
  readonly vlan?: number;
  readonly voiceVlan?: number;
  /** There if its port offers power. */
  readonly poe?: { readonly watts?: number };
}

/** Enumerations hold their MIB's names, such as `up` and `notAvailable`. */
export interface PortReading {
  readonly ifIndex: number;
  /** What to call the port: its name where it has one. */
  readonly label: string;
  readonly name?: string;
  readonly description?: string;
  readonly alias?: string;
  readonly address?: string;
  /** A VLAN, a bridge or an aggregate, which some devices give Ethernet counters too. */
  readonly virtual?: true;
  /** What carries its frames in place of a cable. */
  readonly medium?: 'radio' | 'hypervisor';
  readonly adminStatus?: string;
  readonly operStatus?: string;
  readonly megabits?: number;
  readonly duplex?: Duplex;
  readonly mauType?: string;
  readonly mauStatus?: string;
  readonly media?: string;
  readonly jabberState?: string;
  readonly pause?: string;
  readonly negotiation?: Negotiation;
  readonly neighbours?: readonly Neighbour[];
  /** The labels of dot3PortFunctions. */
  readonly functions?: readonly string[];
  readonly lastChangeTicks?: number;
  readonly discontinuityTicks?: number;
  /** Only those that the port really measures. */
  readonly counters: Counters;
  /** Frames that met 1, 2 ... 16 collisions. */
  readonly collisions?: readonly number[];
}

/** Numeric scalars by their names. Older firmware lacks some, and another device all. */
export type AgentValues = Readonly<Record<string, number | undefined>>;

/** A dot3 board's way out. The two states hold their MIB's names. */
export interface WayOut {
  readonly dhcp: string;
  readonly dhcpServer?: string;
  /** Left out with no lease, and for one without end. */
  readonly leaseSeconds?: number;
  readonly leaseSecondsLeft?: number;
  readonly gatewayState: string;
  readonly gateway?: string;
  readonly conflicts: number;
  /** The MAC address of the last host that claimed the board's address. */
  readonly rival?: string;
}

export interface DeviceReading {
  readonly name?: string;
  readonly description?: string;
  readonly location?: string;
  /** The enterprise arc, if the agent is dot3. */
  readonly enterprise?: string;
  /** sysUpTime, which wraps after 497 days. */
  readonly uptimeTicks?: number;
  /** With its wraps added, where snmpEngineTime reveals them. */
  readonly uptimeSeconds?: number;
  /** Our own monotonic clock. */
  readonly takenAtSeconds: number;
  readonly agent: AgentValues;
  readonly network?: WayOut;
  readonly ports: readonly PortReading[];
  /** The OIDs whose values were malformed. */
  readonly unreadable?: readonly string[];
}

export const TICKS_PER_SECOND = 100;
export const TICKS_WRAP = 2 ** 32;

/** Seconds from one TimeTicks value to a later one, across a wrap. */
export function secondsBetween(earlierTicks: number, laterTicks: number): number {
  return ((laterTicks - earlierTicks + TICKS_WRAP) % TICKS_WRAP) / TICKS_PER_SECOND;
}

export function isUp(port: PortReading): boolean {
  return port.operStatus === 'up' || (port.operStatus === undefined && port.media === 'available');
}

/** Only dot3 says what its ports can do, and what it says of them needs no second opinion. */
export function isOurs(port: Pick<PortReading, 'functions'>): boolean {
  return port.functions !== undefined;
}

/**
 * Whether a count of no errors can be believed. RFC 1284 has a port that sees nothing serve 0, so
 * its counters prove nothing beside an IF-MIB that leaves their sum out.
 */
export function measuresErrors({ counters, operStatus }: PortReading): boolean {
  if (counters.inErrors) return true;
  const fcsErrors = counters.fcsErrors?.count;
  return fcsErrors !== undefined && (fcsErrors > 0 || operStatus === undefined);
}

export function isSwitchedOff({ adminStatus, mauStatus }: PortReading): boolean {
  return adminStatus === 'down' || mauStatus === 'shutdown' || mauStatus === 'standby';
}
