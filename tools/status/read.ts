/** Reads a device: whatever it has of IF-MIB, the Ethernet-like MIBs, MAU-MIB and dot3's own. */
import { PortLimit } from '../../host/abi/port.ts';
import { UserError } from '../../host/user-error.ts';
import { oidOf } from '../catalogue/index.ts';
import type { Client } from '../manager/client.ts';
import { findEnterprise } from '../manager/objects.ts';
import { decodeAbilities, decodeMauType, type Duplex } from './modes.ts';
import {
  COUNTER_NAMES,
  COUNTERS,
  TICKS_PER_SECOND,
  TICKS_WRAP,
  type CounterName,
  type DeviceReading,
  type Negotiation,
  type PortReading,
} from './reading.ts';
import { Tables, type Row } from './tables.ts';

const SCALARS = [
  'sysName',
  'sysDescr',
  'sysLocation',
  'sysObjectID',
  'sysUpTime',
  'snmpEngineTime',
  'ifNumber',
];

/** A row in one of these makes an interface Ethernet, whatever its ifType. */
const ETHERNET_COLUMNS = ['dot3StatsDuplexStatus', 'dot3StatsFCSErrors', 'ifMauMediaAvailable'];

const STATE_COLUMNS = [
  ...['ifType', 'ifName', 'ifDescr', 'ifAlias', 'ifPhysAddress', 'ifSpeed', 'ifHighSpeed'],
  ...['ifAdminStatus', 'ifOperStatus', 'ifLastChange', 'ifCounterDiscontinuityTime'],
  ...['dot3StatsDuplexStatus', 'dot3PauseOperMode', 'dot3PortMeasured', 'dot3PortFunctions'],
  ...['ifMauType', 'ifMauStatus', 'ifMauMediaAvailable', 'ifMauJabberState'],
  ...['ifMauAutoNegSupported', 'ifMauAutoNegAdminStatus', 'ifMauAutoNegRemoteSignaling'],
  ...['ifMauAutoNegCapabilityBits', 'ifMauAutoNegCapAdvertisedBits'],
  ...['ifMauAutoNegCapReceivedBits', 'ifMauAutoNegRemoteFaultReceived'],
];

/** IANAifType: ethernetCsmacd, and the four obsolete types that RFC 3635 folds into it. */
const ETHERNET_TYPES = [6, 7, 62, 69, 117];
const MAC_ADDRESS_BYTES = 6;
const DUPLEXES: Readonly<Record<string, Duplex>> = { halfDuplex: 'half', fullDuplex: 'full' };

/** The sums in IF-MIB are measured if one of their parts is. */
const PARTS: Partial<Record<CounterName, readonly string[]>> = {
  inErrors: ['fcsErrors', 'alignmentErrors', 'frameTooLongs', 'internalReceiveErrors'],
  outErrors: [
    'lateCollisions',
    'excessiveCollisions',
    'carrierSenseErrors',
    'internalTransmitErrors',
    'sqeTestErrors',
  ],
};

/** dot3 serves 0 for what a chip cannot see, and says which those are. Others are believed. */
function isMeasured(row: Row, name: CounterName | 'collisionHistogram'): boolean {
  const measured = row.bitLabels('dot3PortMeasured');
  if (!measured || name === 'linkLosses') return true;
  if (name === 'jabbers') return row.bitLabels('dot3PortFunctions')?.includes('jabber') ?? true;
  return (PARTS[name as CounterName] ?? [name]).some((part) => measured.includes(part));
}

function countersOf(row: Row): PortReading['counters'] {
  const counters: PortReading['counters'] = {};
  for (const name of COUNTER_NAMES.filter((candidate) => isMeasured(row, candidate))) {
    const shown = COUNTERS[name].objects.flatMap((object) => row.value(object)?.counter() ?? []);
    // Some agents list a 64-bit column that they never fill.
    const counter = shown.find(({ count }) => count > 0) ?? shown[0];
    if (counter) counters[name] = counter;
  }
  return counters;
}

function collisionsOf(row: Row): number[] | undefined {
  const cells = row.all('dot3CollFrequencies');
  if (!cells || !isMeasured(row, 'collisionHistogram')) return undefined;
  const frames = (cell: number): number => Number(cells.get(`${cell + 1}`)?.counter()?.count ?? 0);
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

function addressOf(row: Row): string | undefined {
  const bytes = row.value('ifPhysAddress')?.bytes();
  if (bytes?.length !== MAC_ADDRESS_BYTES) return undefined;
  return [...bytes].map((byte) => byte.toString(16).padStart(2, '0')).join(':');
}

function portOf(ifIndex: number, row: Row): PortReading {
  const mau = decodeMauType(row.value('ifMauType')?.oid());
  const megabits = row.number('ifHighSpeed') || (row.number('ifSpeed') ?? 0) / 1e6;
  return {
    ifIndex,
    name: row.text('ifName'),
    description: row.text('ifDescr'),
    alias: row.text('ifAlias'),
    address: addressOf(row),
    adminStatus: row.label('ifAdminStatus'),
    operStatus: row.label('ifOperStatus'),
    megabits: megabits > 0 ? megabits : undefined,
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

function isEthernet(row: Row): boolean {
  const type = row.number('ifType') ?? 0;
  return ETHERNET_TYPES.includes(type) || ETHERNET_COLUMNS.some((name) => row.value(name));
}

function uptimeOf(ticks: number | undefined, engineSeconds = 0): number | undefined {
  if (ticks === undefined) return undefined;
  const wraps = Math.round((engineSeconds * TICKS_PER_SECOND - ticks) / TICKS_WRAP);
  return (ticks + Math.max(wraps, 0) * TICKS_WRAP) / TICKS_PER_SECOND;
}

export async function readDevice(client: Client): Promise<DeviceReading> {
  const [name, description, location, objectId, uptime, engineTime, ifNumber] = await client.get(
    SCALARS.map((scalar) => oidOf(`${scalar}.0`)),
  );
  const takenAtSeconds = performance.now() / 1000;
  const enterprise = await findEnterprise(client, objectId?.oid());
  const tables = new Tables(client, enterprise);
  const rows = Math.max(ifNumber?.number() ?? 1, 1);
  const counterColumns = COUNTER_NAMES.flatMap((counter) => COUNTERS[counter].objects);
  await tables.load([...counterColumns, ...STATE_COLUMNS], rows);
  await tables.load(['dot3CollFrequencies'], rows * PortLimit.histogramCells);

  const indexes = tables.indexes().filter((ifIndex) => isEthernet(tables.row(ifIndex)));
  if (indexes.length === 0) {
    throw new UserError(`${client.name} shows no Ethernet port: may these credentials see IF-MIB?`);
  }
  return {
    name: name?.text() || undefined,
    description: description?.text() || undefined,
    location: location?.text() || undefined,
    enterprise,
    uptimeTicks: uptime?.number(),
    uptimeSeconds: uptimeOf(uptime?.number(), engineTime?.number()),
    takenAtSeconds,
    ports: indexes.map((ifIndex) => portOf(ifIndex, tables.row(ifIndex))),
  };
}

const MOST_PORTS_LISTED = 12;

export function listPorts(ports: readonly PortReading[]): string {
  const names = ports.map(({ ifIndex, name }) => (name ? `${ifIndex} (${name})` : `${ifIndex}`));
  const more = names.length > MOST_PORTS_LISTED ? ['...'] : [];
  return [...names.slice(0, MOST_PORTS_LISTED), ...more].join(', ');
}

/** The ports with these indexes, names, descriptions or aliases; with no words, all. */
export function selectPorts(
  ports: readonly PortReading[],
  words: readonly string[],
): readonly PortReading[] {
  const chosen = words.map((word) => {
    const port =
      ports.find(({ ifIndex }) => String(ifIndex) === word) ??
      ports.find(({ name, description, alias }) => [name, description, alias].includes(word));
    if (port) return port;
    throw new UserError(`there is no port ${JSON.stringify(word)}; try ${listPorts(ports)}`);
  });
  return words.length > 0 ? [...new Set(chosen)] : ports;
}
