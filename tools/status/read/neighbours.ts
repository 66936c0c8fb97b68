/** What a device's neighbours say of themselves, and on which of its ports. */
import { addressText } from '../../../lib/addresses.ts';
import { IpLimit } from '../../../host/abi/ip.ts';
import { oidOf } from '../../catalogue/index.ts';
import { AddressFamily } from '../../catalogue/values.ts';
import { labelOf } from '../../manager/objects.ts';
import type { Reader } from '../../manager/reader.ts';
import type { Value } from '../../manager/value.ts';
import { modeOfMauType, nameOfMauType } from '../modes.ts';
import type { Neighbour, PortReading } from '../reading.ts';
import { type Offers, offersAt } from './neighbour-offers.ts';
import { hexPairs, MAC_ADDRESS_BYTES } from './port.ts';

/** BRIDGE-MIB's. LLDP numbers the ports of a switch as its bridge does. */
const BRIDGE_PORT_IF_INDEX = '1.3.6.1.2.1.17.1.4.1.2';
const MOST_NEIGHBOURS_OF_PORT = 8;

const LOCAL_COLUMNS = ['lldpLocPortIdSubtype', 'lldpLocPortId', 'lldpLocPortDesc'];
const REMOTE_COLUMNS = [
  ...['lldpRemChassisIdSubtype', 'lldpRemPortIdSubtype', 'lldpRemPortId'],
  ...['lldpRemPortDesc', 'lldpRemSysName'],
];
const PHY_COLUMNS = ['lldpXdot3RemPortOperMauType', 'lldpXdot3RemPortAutoNegEnabled'];

type Cells = Readonly<Record<string, Value | undefined>>;

/** For each index, its values by the columns' names. A column may be given as its OID. */
async function cellsAt(
  reader: Reader,
  columns: readonly string[],
  indexes: readonly string[],
): Promise<Cells[]> {
  const roots = columns.map((column) => (/^\d/.test(column) ? column : oidOf(column)));
  const values = await reader.get(
    indexes.flatMap((index) => roots.map((root) => `${root}.${index}`)),
  );
  return indexes.map((_, row) =>
    Object.fromEntries(columns.map((column, at) => [column, values[row * columns.length + at]])),
  );
}

/** As Gi1/0/1 stands for GigabitEthernet 1/0/1. */
function abbreviates(text: string, name: string): boolean {
  const [short, long] = [text, name].map((one) => /^([a-z-]+) ?(\d.*)$/.exec(one.toLowerCase()));
  return Boolean(short && long && long[1]!.startsWith(short[1]!) && long[2] === short[2]);
}

/** By its name if that is known, since an ifIndex and a port's number in LLDP often differ. */
function portNumbered(
  number: string,
  local: Cells,
  ports: readonly PortReading[],
): PortReading | undefined {
  const texts = [local.lldpLocPortId?.text(), local.lldpLocPortDesc?.text()];
  for (const names of [(text: string, name: string) => text === name, abbreviates]) {
    for (const text of texts) {
      const named = ports.filter(({ name, description }) =>
        [name, description].some((known) => text && known && names(text, known)),
      );
      if (named.length === 1) return named[0];
    }
  }
  const withIndex = (wanted?: number): PortReading | undefined =>
    ports.find(({ ifIndex }) => ifIndex === wanted);
  const bridged = withIndex(local[BRIDGE_PORT_IF_INDEX]?.number());
  const namesAnother =
    labelOf('lldpLocPortIdSubtype', local.lldpLocPortIdSubtype) === 'interfaceName';
  return namesAnother ? bridged : (withIndex(Number(number)) ?? bridged);
}

function networkAddress([family, ...octets]: Buffer): string | undefined {
  if (family === AddressFamily.ipV4 && octets.length === IpLimit.ipv4Bytes) return octets.join('.');
  const isIpv6 = family === AddressFamily.ipV6 && octets.length === IpLimit.ipv6Bytes;
  return isIpv6 ? addressText(Uint8Array.from(octets)) : undefined;
}

/** Some agents give a MAC address as text. */
function identifier(value: Value | undefined, subtype: string | undefined): string | undefined {
  const bytes = value?.bytes();
  if (subtype === 'macAddress' && bytes?.length === MAC_ADDRESS_BYTES) return hexPairs(bytes);
  return (
    (subtype === 'networkAddress' && bytes && networkAddress(bytes)) || value?.text() || undefined
  );
}

function neighbourOf(chassis: Value, cells: Cells, { duplexByCdp, ...offers }: Offers): Neighbour {
  const label = (name: string): string | undefined => labelOf(name, cells[name]);
  const chassisId = identifier(chassis, label('lldpRemChassisIdSubtype'));
  const portId = identifier(cells.lldpRemPortId, label('lldpRemPortIdSubtype'));
  const portDescription = cells.lldpRemPortDesc?.text() || undefined;
  const described = label('lldpRemPortIdSubtype') !== 'interfaceName' && portDescription;
  const port = described || portId || 'unnamed';
  const negotiates = label('lldpXdot3RemPortAutoNegEnabled');
  const mauType = cells.lldpXdot3RemPortOperMauType?.number();
  const mode = modeOfMauType(mauType);
  return {
    name: cells.lldpRemSysName?.text() || chassisId || 'unnamed',
    port,
    chassisId,
    portId,
    portDescription,
    portLabel: portId && portId !== port ? `${portId} (${port})` : port,
    mode,
    mauType: nameOfMauType(mauType),
    negotiates: negotiates === undefined ? undefined : negotiates === 'true',
    duplex: mauType ? mode?.duplex : duplexByCdp,
    ...offers,
  };
}

/** The index of a neighbour's row is a time mark, its port's number and its own. */
const withoutTimeMark = (index: string): string => index.replace(/^\d+\./, '');
const portNumberIn = (index: string): string => index.split('.')[1] ?? '';

/** dot3 numbers its ports by ifIndex, and needs no more questions. */
async function portsByNumber(
  reader: Reader,
  numbers: readonly string[],
  ports: readonly PortReading[],
  isDot3: boolean,
): Promise<Map<string, PortReading | undefined>> {
  const locals = isDot3
    ? []
    : await cellsAt(reader, [...LOCAL_COLUMNS, BRIDGE_PORT_IF_INDEX], numbers);
  return new Map(
    numbers.map((number, at) => [number, portNumbered(number, locals[at] ?? {}, ports)]),
  );
}

export async function withNeighbours(
  reader: Reader,
  ports: readonly PortReading[],
  isDot3: boolean,
): Promise<readonly PortReading[]> {
  // Some agents repeat every row under each later time mark.
  const [chassis] = await reader.walk([oidOf('lldpRemChassisId')], withoutTimeMark);
  const all = [...chassis!.keys()].filter((index) => index.split('.').length === 3);
  const numbered = await portsByNumber(reader, [...new Set(all.map(portNumberIn))], ports, isDot3);
  const portAt = (index: string): PortReading | undefined => numbered.get(portNumberIn(index));
  const wanted = ports.flatMap((port) =>
    all.filter((index) => portAt(index) === port).slice(0, MOST_NEIGHBOURS_OF_PORT),
  );
  if (wanted.length === 0) return ports;

  const [phyRow] = await reader.firstRows([oidOf(PHY_COLUMNS[0]!)]);
  const cells = await cellsAt(
    reader,
    [...REMOTE_COLUMNS, ...(phyRow!.size > 0 ? PHY_COLUMNS : [])],
    wanted,
  );
  const offers = await offersAt(reader, wanted);
  return ports.map((port) => {
    const neighbours = wanted.flatMap((index, row) =>
      portAt(index) === port ? neighbourOf(chassis!.get(index)!, cells[row]!, offers[row]!) : [],
    );
    return neighbours.length > 0 ? { ...port, neighbours } : port;
  });
}
