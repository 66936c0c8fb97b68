/** One port's row as a reading, less the values that only stand for "not counted". */
import { PortLimit } from '../../../host/abi/port.ts';
import type { CounterValue } from '../../manager/value.ts';
import { decodeAbilities, decodeMauType, type Duplex } from '../modes.ts';
import { proofOf } from '../objects.ts';
import {
  COUNTER_NAMES,
  isBelowZero,
  sourceOf,
  type CounterName,
  type Negotiation,
  type PortReading,
} from '../reading.ts';
import type { Row } from './tables.ts';

/** A row in one of these makes an interface Ethernet, whatever its ifType. */
const ETHERNET_COLUMNS = ['dot3StatsDuplexStatus', 'dot3StatsFCSErrors', 'ifMauMediaAvailable'];

/** Enough to find a port by its name. */
export const DIRECTORY_COLUMNS = ['ifType', 'ifName', 'ifDescr', 'ifAlias', ...ETHERNET_COLUMNS];

/** With the counters, enough to tell later what has changed. */
export const BASELINE_COLUMNS = [
  ...['ifOperStatus', 'ifLastChange', 'ifCounterDiscontinuityTime'],
  ...['dot3PortMeasured', 'dot3PortFunctions'],
];

export const STATE_COLUMNS = [
  ...DIRECTORY_COLUMNS,
  ...BASELINE_COLUMNS,
  ...['ifPhysAddress', 'ifSpeed', 'ifHighSpeed', 'ifAdminStatus', 'dot3PauseOperMode'],
  ...['ifMauType', 'ifMauStatus', 'ifMauJabberState', 'dot3CollFrequencies', 'ifConnectorPresent'],
  ...['ifMauAutoNegSupported', 'ifMauAutoNegAdminStatus', 'ifMauAutoNegRemoteSignaling'],
  ...['ifMauAutoNegCapabilityBits', 'ifMauAutoNegCapAdvertisedBits'],
  ...['ifMauAutoNegCapReceivedBits', 'ifMauAutoNegRemoteFaultReceived'],
];

/** IANAifType: ethernetCsmacd, and the four obsolete types that RFC 3635 folds into it. */
const ETHERNET_TYPES = [6, 7, 62, 69, 117];
const OTHER_TYPE = 1;
const ALL_ONES_32 = 2 ** 32 - 1;
/** Some agents widen a 32-bit counter that is stuck. */
const ALL_ONES = [BigInt(ALL_ONES_32), 2n ** 64n - 1n];
const BITS_PER_MEGABIT = 1e6;
export const MAC_ADDRESS_BYTES = 6;
const DUPLEXES: Readonly<Record<string, Duplex>> = { halfDuplex: 'half', fullDuplex: 'full' };

/**
 * dot3 says what its chips cannot see. It serves 0 for those counters of RFC 1284, and older
 * firmware for all of them. Other devices are believed.
 */
function isMeasured(row: Row, object: string): boolean {
  const proof = proofOf(object);
  return !proof || (row.bitLabels(proof.object)?.includes(proof.bit) ?? true);
}

function counterIn(row: Row, object: string): CounterValue | undefined {
  const counter = row.value(object)?.counter();
  const isStuck = counter && ALL_ONES.includes(counter.count) && !row.value('dot3PortMeasured');
  return isStuck || !isMeasured(row, object) ? undefined : counter;
}

/** Some agents list a 64-bit column that they do not fill: it is far below its own low half. */
export function counterOf(row: Row, name: CounterName): CounterValue | undefined {
  const [best, lowHalf] = sourceOf(name).objects.flatMap((object) => counterIn(row, object) ?? []);
  if (!best || !lowHalf) return best;
  if (isBelowZero(name, best) !== isBelowZero(name, lowHalf)) {
    return isBelowZero(name, best) ? lowHalf : best;
  }
  return best.count * 2n < lowHalf.count ? lowHalf : best;
}

function countersOf(row: Row): PortReading['counters'] {
  const counters: PortReading['counters'] = {};
  for (const name of COUNTER_NAMES) {
    const { insteadOf } = sourceOf(name);
    const counter = counterOf(row, name);
    if (counter && !(insteadOf && counters[insteadOf])) counters[name] = counter;
  }
  return counters;
}

function collisionsOf(row: Row): number[] | undefined {
  const cells = row.all('dot3CollFrequencies');
  if (!cells || !isMeasured(row, 'dot3CollFrequencies')) return undefined;
  const frames = (cell: number): number => {
    const count = cells.get(`${cell + 1}`)?.counter()?.count ?? 0n;
    return ALL_ONES.includes(count) ? 0 : Number(count);
  };
  return Array.from({ length: PortLimit.histogramCells }, (_, cell) => frames(cell));
}

function negotiationOf(row: Row): Negotiation | undefined {
  const admin = row.label('ifMauAutoNegAdminStatus');
  if (admin === undefined) {
    return row.label('ifMauAutoNegSupported') === 'false' ? { enabled: false } : undefined;
  }
  const signalling = row.label('ifMauAutoNegRemoteSignaling');
  const fault = row.label('ifMauAutoNegRemoteFaultReceived');
  return {
    enabled: admin === 'enabled',
    partnerNegotiates: signalling === undefined ? undefined : signalling === 'detected',
    capable: decodeAbilities(row.value('ifMauAutoNegCapabilityBits')?.bits()),
    advertised: decodeAbilities(row.value('ifMauAutoNegCapAdvertisedBits')?.bits()),
    partner: decodeAbilities(row.value('ifMauAutoNegCapReceivedBits')?.bits()),
    remoteFault: ['offline', 'linkFailure', 'autoNegError'].find((name) => name === fault),
  };
}

export function hexPairs(bytes: Buffer): string {
  return [...bytes].map((byte) => byte.toString(16).padStart(2, '0')).join(':');
}

function addressOf(row: Row): string | undefined {
  const bytes = row.value('ifPhysAddress')?.bytes();
  return bytes?.length === MAC_ADDRESS_BYTES ? hexPairs(bytes) : undefined;
}

function megabitsOf(row: Row): number | undefined {
  const [high, bits = 0] = [row.number('ifHighSpeed'), row.number('ifSpeed')];
  // Some agents fill ifHighSpeed in bits too. All ones in ifSpeed means "faster than this".
  if (high && high > 0 && high !== bits) return high;
  return bits > 0 && bits < ALL_ONES_32 ? bits / BITS_PER_MEGABIT : undefined;
}

export function portOf(ifIndex: number, row: Row): Omit<PortReading, 'label'> {
  const mau = decodeMauType(row.value('ifMauType')?.oid());
  return {
    ifIndex,
    name: row.text('ifName'),
    description: row.text('ifDescr'),
    alias: row.text('ifAlias'),
    address: addressOf(row),
    adminStatus: row.label('ifAdminStatus'),
    operStatus: row.label('ifOperStatus'),
    megabits: megabitsOf(row),
    duplex: DUPLEXES[row.label('dot3StatsDuplexStatus') ?? ''] ?? mau.duplex,
    mauType: mau.name,
    mauStatus: row.label('ifMauStatus'),
    media: row.label('ifMauMediaAvailable'),
    jabberState: row.label('ifMauJabberState'),
    pause: row.label('dot3PauseOperMode'),
    negotiation: negotiationOf(row),
    functions: row.bitLabels('dot3PortFunctions'),
    lastChangeTicks: row.number('ifLastChange'),
    discontinuityTicks: row.number('ifCounterDiscontinuityTime'),
    counters: countersOf(row),
    collisions: collisionsOf(row),
  };
}

export function hasEthernetRow(row: Row): boolean {
  return ETHERNET_COLUMNS.some((name) => row.value(name));
}

export function isEthernet(row: Row): boolean {
  const type = row.number('ifType') ?? 0;
  return ETHERNET_TYPES.includes(type) || hasEthernetRow(row);
}

export function hasNoType(row: Row): boolean {
  return (row.number('ifType') ?? OTHER_TYPE) <= OTHER_TYPE;
}
