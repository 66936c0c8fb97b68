/** Tells sockets from the radios, guests' ports, VLANs and bonds that have Ethernet's ifType too. */
import type { Reader } from '../../manager/reader.ts';
import { Threshold } from '../judge/thresholds.ts';
import { isOurs, isUp, type PortReading } from '../reading.ts';
import * as known from './known-names.ts';
import { hasEthernetRow } from './port.ts';
import type { Row, Tables } from './tables.ts';

/** IF-MIB's ifStackStatus, whose index is the ifIndex of a layer and that of the one below it. */
const STACK_STATUS = '1.3.6.1.2.1.31.1.2.1.3';
const ACTIVE = 1;

/** IANAifType: propVirtual, propMultiplexor, l2vlan, l3ipvlan, ieee8023adLag and bridge. */
const LAYER_TYPES = [53, 54, 135, 136, 161, 209];
/** ieee80211, propWirelessP2P, radioMAC, ieee80216WMAN, wwanPP and wwanPP2. */
const RADIO_TYPES = [71, 157, 188, 237, 243, 244];

type Stack = readonly (readonly [higher: number, lower: number])[];

/** What the rest of the device shows. */
interface Surroundings {
  readonly names: ReadonlySet<string>;
  /** Some switches say of every socket that it has no connector. */
  readonly knowsConnectors: boolean;
  /** Of all its ports together. */
  readonly fcsErrors: number;
}

function nameOf({ name, description }: PortReading): string {
  return name ?? description ?? '';
}

function says(pattern: RegExp, { name, description }: PortReading): boolean {
  return [name, description].some((text) => text !== undefined && pattern.test(text));
}

/** Beside a socket's name, ifDescr may be the owner's word for what is plugged into it. */
function isCalled(pattern: RegExp, port: PortReading): boolean {
  const name = nameOf(port);
  return known.SOCKET_NAME.test(name) ? pattern.test(name) : says(pattern, port);
}

/** Weak evidence counts only against a port that shows no sign of being a socket. */
function seemsSocket(port: PortReading, row: Row): boolean {
  return hasEthernetRow(row) || says(known.SOCKET_NAME, port);
}

function fcsErrorsOf({ counters }: PortReading): number {
  return Number(counters.fcsErrors?.count ?? 0);
}

/** A layer only repeats its members' damaged frames, so it cannot have far more than all others. */
function hasOwnDamage(port: PortReading, row: Row, { fcsErrors }: Surroundings): boolean {
  const own = fcsErrorsOf(port);
  return (
    row.label('ifConnectorPresent') === 'true' && own > Threshold.sumOverParts * (fcsErrors - own)
  );
}

function isLayer(port: PortReading, row: Row, surroundings: Surroundings): boolean {
  const { names, knowsConnectors } = surroundings;
  if (hasOwnDamage(port, row, surroundings)) return false;
  if (isCalled(known.LAYER_NAME, port) || says(known.LAYER_PRODUCT, port)) return true;
  const [, parent] = /^(\D.*)\.\d+$/.exec(nameOf(port)) ?? [];
  if (parent && names.has(parent)) return true;
  // Some devices deny the connector of any port that has no link.
  const lacksConnector =
    knowsConnectors && isUp(port) && row.label('ifConnectorPresent') === 'false';
  const isHinted = lacksConnector || known.LAYER_HINT.test(nameOf(port));
  return isHinted && !seemsSocket(port, row) && !mediumOf(port, row);
}

function mediumOf(port: PortReading, row: Row): PortReading['medium'] {
  const isRadio =
    RADIO_TYPES.includes(row.number('ifType') ?? 0) ||
    isCalled(known.RADIO_NAME, port) ||
    says(known.RADIO_PRODUCT, port) ||
    (says(known.RADIO_HINT, port) && !seemsSocket(port, row));
  if (isRadio) return 'radio';
  const isGuest =
    isCalled(known.GUEST_NAME, port) ||
    says(known.GUEST_PRODUCT, port) ||
    known.GUEST_ADDRESSES.some((prefix) => port.address?.startsWith(prefix));
  return isGuest ? 'hypervisor' : undefined;
}

function hasLayerType(row: Row): boolean {
  return LAYER_TYPES.includes(row.number('ifType') ?? 0);
}

/** A transceiver of a known type is a socket, whatever it is called. */
function isSurelySocket(port: PortReading): boolean {
  return isOurs(port) || port.mauType !== undefined;
}

function withKind(port: PortReading, row: Row, surroundings: Surroundings): PortReading {
  if (hasLayerType(row)) return { ...port, virtual: true };
  if (isSurelySocket(port)) return port;
  if (isLayer(port, row, surroundings)) return { ...port, virtual: true };
  return { ...port, medium: mediumOf(port, row) };
}

/** A port that lies on another is a layer. A socket on a bond is a table that is upside down. */
function withStack(ports: readonly PortReading[], tables: Tables, stack: Stack): PortReading[] {
  const byIndex = new Map(ports.map((port) => [port.ifIndex, port]));
  const layers = new Set<number>();
  for (const [higher, lower] of stack) {
    const [above, below] = [byIndex.get(higher), byIndex.get(lower)];
    if (!above || above.medium || higher === lower || isSurelySocket(above)) continue;
    const isOnLayer = below?.virtual ?? hasLayerType(tables.row(lower));
    if (isOnLayer ? !seemsSocket(above, tables.row(higher)) : below) layers.add(higher);
  }
  return ports.map((port) => (layers.has(port.ifIndex) ? { ...port, virtual: true } : port));
}

async function readStack(reader: Reader): Promise<Stack> {
  const [statuses] = await reader.walk([STACK_STATUS]);
  const active = [...statuses!].filter(([, status]) => status.number() === ACTIVE);
  return active.map(([index]) => {
    const [higher = 0, lower = 0] = index.split('.').map(Number);
    return [higher, lower];
  });
}

/** The stack's size grows with the device, so it is read only along with whole tables. */
export async function withKinds(
  reader: Reader,
  ports: readonly PortReading[],
  tables: Tables,
): Promise<readonly PortReading[]> {
  const hasConnector = ({ ifIndex }: PortReading): boolean =>
    tables.row(ifIndex).label('ifConnectorPresent') === 'true';
  const surroundings = {
    names: new Set(ports.map(nameOf)),
    knowsConnectors: ports.some(hasConnector),
    fcsErrors: ports.reduce((total, port) => total + fcsErrorsOf(port), 0),
  };
  const sorted = ports.map((port) => withKind(port, tables.row(port.ifIndex), surroundings));
  if (tables.only || ports.every(isSurelySocket)) return sorted;
  return withStack(sorted, tables, await readStack(reader));
}
