/** LLDP-MIB (IEEE 802.1AB-2005). A port's LLDP number is its ifIndex. */
import type { AgentAttribute, ListAttribute, PortAttribute } from '../attributes.ts';
import {
  bitsOf,
  COUNTER32,
  GAUGE,
  hiddenIndex,
  INDEX,
  indexedBy,
  INTEGER,
  object,
  OCTETS,
  OID,
  oneOf,
  TICKS,
  TIME_STAMP,
} from '../declare.ts';
import type { Catalogue, Group, HiddenIndex, ManagedObject, Syntax, Table } from '../types.ts';
import {
  ChassisIdSubtype,
  InterfaceSubtype,
  LldpStatus,
  PortIdSubtype,
  SystemCapability,
} from '../values.ts';

export const LLDP_MIB = 'LLDP-MIB';
const ROOT = '1.0.8802.1.1.2';
const CONFIGURATION = `${ROOT}.1.1`;
const STATISTICS = `${ROOT}.1.2`;
const LOCAL = `${ROOT}.1.3`;
const REMOTE = `${ROOT}.1.4`;
export const LLDP_EXTENSIONS = `${ROOT}.1.5`;

const CHASSIS_SUBTYPE = oneOf(ChassisIdSubtype, 'LldpChassisIdSubtype');
const CHASSIS_ID: Syntax = { ...OCTETS, convention: 'LldpChassisId' };
const PORT_SUBTYPE = oneOf(PortIdSubtype, 'LldpPortIdSubtype');
const PORT_ID: Syntax = { ...OCTETS, convention: 'LldpPortId' };
const TEXT: Syntax = { ...OCTETS, convention: 'SnmpAdminString' };
const CAPABILITIES = bitsOf(SystemCapability, 'LldpSystemCapabilitiesMap');

function portNumber(arc: number, name: string): HiddenIndex {
  return hiddenIndex(arc, name, { ...INDEX, convention: 'LldpPortNumber' }, "The port's ifIndex.");
}

function portTable(name: string, index: string, description: string): Table {
  return { name, description, ...indexedBy([portNumber(1, index)]), rows: 'port' };
}

function group(oid: string, objects: ManagedObject[], table?: Table): Group {
  return { modules: [LLDP_MIB], oid, table, objects };
}

const configuration = [
  group(CONFIGURATION, [
    object(
      1,
      'lldpMessageTxInterval',
      { ...INTEGER, range: [5, 32768] },
      { agent: 'lldpInterval' },
      'The time between frames.',
      { units: 'seconds' },
    ),
    object(
      2,
      'lldpMessageTxHoldMultiplier',
      { ...INTEGER, range: [2, 10] },
      { agent: 'lldpHoldMultiplier' },
      'For how many of those times a frame holds.',
    ),
  ]),
  group(
    `${CONFIGURATION}.6.1`,
    [
      object(
        2,
        'lldpPortConfigAdminStatus',
        oneOf(LldpStatus),
        { port: 'lldpStatus' },
        'Whether the port sends, and whether it listens.',
      ),
    ],
    portTable('lldpPortConfigTable', 'lldpPortConfigPortNum', "Each port's part in LLDP."),
  ),
];

function tableCount(arc: number, what: string, agent: AgentAttribute, text: string): ManagedObject {
  return object(arc, `lldpStatsRemTables${what}`, GAUGE, { agent }, text);
}

function received(arc: number, what: string, port: PortAttribute, text: string): ManagedObject {
  return object(arc, `lldpStatsRxPort${what}`, COUNTER32, { port }, text);
}

const statistics = [
  group(STATISTICS, [
    object(
      1,
      'lldpStatsRemTablesLastChangeTime',
      TIME_STAMP,
      { agent: 'neighboursChangedAt' },
      'When a neighbour last came, changed or went.',
    ),
    tableCount(2, 'Inserts', 'neighbourInserts', 'Neighbours that came.'),
    tableCount(3, 'Deletes', 'neighbourDeletes', 'Neighbours that went, for any reason.'),
    tableCount(4, 'Drops', 'neighbourDrops', 'Times that there was no room for a neighbour.'),
    tableCount(5, 'Ageouts', 'neighbourAgeouts', 'Neighbours whose time ran out.'),
  ]),
  group(
    `${STATISTICS}.6.1`,
    [
      object(
        2,
        'lldpStatsTxPortFramesTotal',
        COUNTER32,
        { port: 'lldpFramesSent' },
        'Frames sent.',
      ),
    ],
    portTable('lldpStatsTxPortTable', 'lldpStatsTxPortNum', 'What each port sent.'),
  ),
  group(
    `${STATISTICS}.7.1`,
    [
      received(
        2,
        'FramesDiscardedTotal',
        'lldpFramesDiscarded',
        'Frames that were bad, or had no room.',
      ),
      received(3, 'FramesErrors', 'lldpFrameErrors', 'Frames that were bad, or had a bad TLV.'),
      received(4, 'FramesTotal', 'lldpFramesReceived', 'Valid frames.'),
      received(5, 'TLVsDiscardedTotal', 'lldpTlvsDiscarded', 'TLVs that were bad, or too many.'),
      received(6, 'TLVsUnrecognizedTotal', 'lldpTlvsUnrecognized', 'TLVs of unknown kinds.'),
      object(
        7,
        'lldpStatsRxPortAgeoutsTotal',
        GAUGE,
        { port: 'lldpAgeouts' },
        'Neighbours whose time ran out.',
      ),
    ],
    portTable('lldpStatsRxPortTable', 'lldpStatsRxPortNum', 'What each port received.'),
  ),
];

/** The board's own management addresses and its neighbours' have the same index and columns. */
function addressIndexes(stem: string): HiddenIndex[] {
  const family: Syntax = { ...INTEGER, range: [0, 65535] };
  return [
    hiddenIndex(1, `${stem}Subtype`, family, "IANA's address family: 1 is IPv4, 2 IPv6, 6 MAC."),
    hiddenIndex(2, stem, { ...OCTETS, convention: 'LldpManAddress' }, 'The address.'),
  ];
}

function addressColumns(stem: string, arc: number): ManagedObject[] {
  const numbering = oneOf(InterfaceSubtype, 'LldpManAddrIfSubtype');
  return [
    object(
      arc,
      `${stem}IfSubtype`,
      numbering,
      { row: 'interfaceSubtype' },
      'What numbers its interface.',
    ),
    object(arc + 1, `${stem}IfId`, INTEGER, { row: 'ifIndex' }, "Its interface's number."),
    object(arc + 2, `${stem}OID`, OID, { row: 'oid' }, 'What has the address, or 0.0.'),
  ];
}

const local = [
  group(LOCAL, [
    object(
      1,
      'lldpLocChassisIdSubtype',
      CHASSIS_SUBTYPE,
      { constant: ChassisIdSubtype.macAddress },
      'What names the board.',
    ),
    object(
      2,
      'lldpLocChassisId',
      CHASSIS_ID,
      { agent: 'chassisId' },
      "The first port's MAC address.",
    ),
    object(3, 'lldpLocSysName', TEXT, { agent: 'name' }, 'sysName.'),
    object(4, 'lldpLocSysDesc', TEXT, { agent: 'description' }, 'sysDescr.'),
    object(
      5,
      'lldpLocSysCapSupported',
      CAPABILITIES,
      { agent: 'lldpCapabilities' },
      'What it can be.',
    ),
    object(6, 'lldpLocSysCapEnabled', CAPABILITIES, { agent: 'lldpCapabilities' }, 'What it is.'),
  ]),
  group(
    `${LOCAL}.7.1`,
    [
      object(
        2,
        'lldpLocPortIdSubtype',
        PORT_SUBTYPE,
        { constant: PortIdSubtype.interfaceName },
        'What names the port.',
      ),
      object(3, 'lldpLocPortId', PORT_ID, { port: 'name' }, 'ifName.'),
      object(4, 'lldpLocPortDesc', TEXT, { port: 'description' }, 'ifDescr.'),
    ],
    portTable('lldpLocPortTable', 'lldpLocPortNum', 'What each port says of itself.'),
  ),
  group(
    `${LOCAL}.8.1`,
    [
      object(
        3,
        'lldpLocManAddrLen',
        INTEGER,
        { row: 'addressLength' },
        'Its octets, with the family.',
      ),
      ...addressColumns('lldpLocManAddr', 4),
    ],
    {
      name: 'lldpLocManAddrTable',
      description: 'The addresses that the board announces.',
      ...indexedBy(addressIndexes('lldpLocManAddr')),
      rows: 'managementAddress',
    },
  ),
];

const NEIGHBOUR = indexedBy([
  hiddenIndex(1, 'lldpRemTimeMark', TICKS, 'A TimeFilter. A walk has only 0, which shows all.'),
  portNumber(2, 'lldpRemLocalPortNum'),
  hiddenIndex(3, 'lldpRemIndex', INDEX, "Counts the port's neighbours as they come."),
]);
export const NEIGHBOUR_INDEX = NEIGHBOUR.index;

function said(
  arc: number,
  what: string,
  syntax: Syntax,
  row: ListAttribute,
  text: string,
): ManagedObject {
  return object(arc, `lldpRem${what}`, syntax, { row }, text);
}

const remote = [
  group(
    `${REMOTE}.1.1`,
    [
      said(4, 'ChassisIdSubtype', CHASSIS_SUBTYPE, 'chassisIdSubtype', 'What names the neighbour.'),
      said(5, 'ChassisId', CHASSIS_ID, 'chassisId', 'Its identity.'),
      said(6, 'PortIdSubtype', PORT_SUBTYPE, 'portIdSubtype', 'What names its port.'),
      said(7, 'PortId', PORT_ID, 'portId', 'Its port.'),
      said(8, 'PortDesc', TEXT, 'portDescription', "Its port's description."),
      said(9, 'SysName', TEXT, 'systemName', 'Its name.'),
      said(10, 'SysDesc', TEXT, 'systemDescription', 'Its description.'),
      said(11, 'SysCapSupported', CAPABILITIES, 'capabilitiesSupported', 'What it can be.'),
      said(12, 'SysCapEnabled', CAPABILITIES, 'capabilitiesEnabled', 'What it is.'),
    ],
    {
      name: 'lldpRemTable',
      description: 'The neighbours, by LLDP or CDP. What one did not send is empty.',
      ...NEIGHBOUR,
      rows: 'neighbour',
    },
  ),
  group(`${REMOTE}.2.1`, addressColumns('lldpRemManAddr', 3), {
    name: 'lldpRemManAddrTable',
    description: "The neighbours' management addresses.",
    ...indexedBy(addressIndexes('lldpRemManAddr'), NEIGHBOUR_INDEX),
    rows: 'neighbourAddress',
  }),
  group(
    `${REMOTE}.3.1`,
    [said(2, 'UnknownTLVInfo', { ...OCTETS, size: [0, 511] }, 'information', 'Its content.')],
    {
      name: 'lldpRemUnknownTLVTable',
      description: "The neighbours' TLVs of reserved types.",
      ...indexedBy(
        [hiddenIndex(1, 'lldpRemUnknownTLVType', { ...INTEGER, range: [9, 126] }, 'The type.')],
        NEIGHBOUR_INDEX,
      ),
      rows: 'neighbourUnknownTlv',
    },
  ),
  group(
    `${REMOTE}.4.1`,
    [said(4, 'OrgDefInfo', { ...OCTETS, size: [0, 507] }, 'information', 'Its content.')],
    {
      name: 'lldpRemOrgDefInfoTable',
      description:
        "The organizations' TLVs that have no table of their own, such as a port's VLAN.",
      ...indexedBy(
        [
          hiddenIndex(1, 'lldpRemOrgDefInfoOUI', { ...OCTETS, size: [3, 3] }, 'The organization.'),
          hiddenIndex(2, 'lldpRemOrgDefInfoSubtype', { ...INTEGER, range: [1, 255] }, 'The kind.'),
          hiddenIndex(3, 'lldpRemOrgDefInfoIndex', INDEX, 'Counts those of one kind.'),
        ],
        NEIGHBOUR_INDEX,
      ),
      rows: 'neighbourOrganizationTlv',
    },
  ),
];

export const lldpCatalogue: Catalogue = {
  modules: [
    {
      name: LLDP_MIB,
      description: 'Neighbours on the link (IEEE 802.1AB), if the configuration has `lldp`.',
      identity: { name: 'lldpMIB', oid: ROOT },
      nodes: {
        lldpObjects: `${ROOT}.1`,
        lldpConfiguration: CONFIGURATION,
        lldpStatistics: STATISTICS,
        lldpLocalSystemData: LOCAL,
        lldpRemoteSystemsData: REMOTE,
        lldpExtensions: LLDP_EXTENSIONS,
      },
    },
  ],
  groups: [...configuration, ...statistics, ...local, ...remote],
  notifications: [],
};
