/** transmission.7: the union of RFC 1284 and RFC 3635, which contains the draft of 1996. */
import { enumeration } from '../../../host/abi/layout.ts';
import {
  bitsOf,
  counter32,
  DEPRECATED,
  GAUGE,
  INDEX,
  object,
  OID,
  oneOf,
  TRUTH,
  writes,
} from '../declare.ts';
import type { Catalogue, Group, ManagedObject } from '../types.ts';
import { Switch } from '../values.ts';
import * as common from './ether-columns.ts';

const CURRENT = 'EtherLike-MIB';
export const RFC_1284 = 'RFC1284-MIB';
const ONLY_CURRENT = { modules: [CURRENT] };
const ONLY_1284 = { modules: [RFC_1284] };

export const DOT3 = '1.3.6.1.2.1.10.7';
export const DOT3_TESTS = `${DOT3}.6`;
export const DOT3_ERRORS = `${DOT3}.7`;
const CHIP_SETS = `${DOT3}.8`;
export const TDR_VALUE = `${DOT3}.1.1.6`;

const Initialization = enumeration(['initialized', 'uninitialized'], 1);

const dot3Table: Group = {
  modules: [RFC_1284],
  oid: `${DOT3}.1.1`,
  table: {
    name: 'dot3Table',
    description: "Each MAC's switches.",
    index: ['dot3Index'],
    rows: 'port',
  },
  objects: [
    object(1, 'dot3Index', INDEX, { port: 'ifIndex' }, "The port's ifIndex."),
    object(
      2,
      'dot3InitializeMac',
      oneOf(Initialization),
      { constant: Initialization.initialized },
      'Setting either value zeroes the MAC counters, enables the MAC, and turns promiscuous and multicast reception off.',
      writes('initializeMac'),
    ),
    object(
      3,
      'dot3MacSubLayerStatus',
      oneOf(Switch),
      { port: 'macStatus' },
      'Enabled while the MAC both receives and transmits.',
      writes('macStatus'),
    ),
    object(
      4,
      'dot3MulticastReceiveStatus',
      oneOf(Switch),
      { port: 'multicastStatus' },
      'Whether multicast frames are accepted.',
      writes('number'),
    ),
    object(
      5,
      'dot3TxEnabled',
      TRUTH,
      { port: 'transmitEnabled' },
      'Whether the MAC transmits. It cannot while the receiver is disabled.',
      writes('transmitEnabled'),
    ),
    object(
      6,
      'dot3TestTdrValue',
      GAUGE,
      { port: 'tdrTicks' },
      'The round trip to the fault that the last TDR test found, in ticks of 100 ns; 0 if none.',
    ),
  ],
};

const statsTable: Group = {
  modules: [CURRENT, RFC_1284],
  oid: `${DOT3}.2.1`,
  table: common.STATS_TABLE,
  objects: [
    { ...common.STATS_INDEX, shows: { port: 'ifIndex' } } satisfies ManagedObject,
    ...common.errorColumns,
    counter32(12, 'dot3StatsExcessiveDeferrals', 'excessiveDeferrals', ONLY_1284),
    counter32(14, 'dot3StatsInRangeLengthErrors', 'inRangeLengthErrors', ONLY_1284),
    counter32(15, 'dot3StatsOutOfRangeLengthFields', 'outOfRangeLengthFields', ONLY_1284),
    object(17, 'dot3StatsEtherChipSet', OID, { port: 'chipSet' }, 'The chip.', {
      ...DEPRECATED,
      ...ONLY_CURRENT,
    }),
    ...common.modeColumns(18).map((column) => ({ ...column, ...ONLY_CURRENT })),
  ].sort((one, other) => one.arc - other.arc),
};

const collisionTable: Group = {
  modules: [CURRENT, RFC_1284],
  oid: `${DOT3}.5.1`,
  table: {
    ...common.COLLISION_TABLE,
    indexByModule: { [RFC_1284]: ['dot3CollIndex', 'dot3CollCount'] },
  },
  objects: [
    object(1, 'dot3CollIndex', INDEX, { port: 'ifIndex' }, "The port's ifIndex.", ONLY_1284),
    { ...common.COLLISION_COUNT, shows: { lastIndex: true }, ...ONLY_1284 },
    common.collisionFrequencies,
  ],
};

/** Each maker and its chips, in the order of their arcs. None of them is one of ours. */
function chipSetNodes(makers: Readonly<Record<string, readonly string[]>>): Record<string, string> {
  const nodes = Object.entries(makers).flatMap(([maker, chips], at) => {
    const [name, oid] = [`dot3ChipSet${maker}`, `${CHIP_SETS}.${at + 1}`];
    return [[name, oid], ...chips.map((chip, arc) => [name + chip, `${oid}.${arc + 1}`])];
  });
  return { dot3ChipSets: CHIP_SETS, ...Object.fromEntries(nodes) };
}

const CHIPS_OF_1991 = {
  AMD: ['7990', '79900'],
  Intel: ['82586', '82596'],
  Seeq: ['8003'],
  National: ['8390', 'Sonic'],
  Fujitsu: ['86950'],
};
const CHIPS_OF_1996 = { ...CHIPS_OF_1991, AMD: ['7990', '79900', '79C940'], Digital: ['DC21040'] };

const sharedNodes = {
  dot3: DOT3,
  dot3Tests: DOT3_TESTS,
  dot3TestTdr: `${DOT3_TESTS}.1`,
  dot3Errors: DOT3_ERRORS,
  dot3ErrorInitError: `${DOT3_ERRORS}.1`,
  dot3ErrorLoopbackError: `${DOT3_ERRORS}.2`,
};

export const etherLikeCatalogue: Catalogue = {
  modules: [
    {
      name: CURRENT,
      description: 'Ethernet-like interfaces (RFC 3635).',
      identity: { name: 'etherMIB', oid: '1.3.6.1.2.1.35' },
      nodes: {
        ...sharedNodes,
        dot3TestLoopBack: `${DOT3_TESTS}.2`,
        ...chipSetNodes(CHIPS_OF_1996),
      },
    },
    {
      name: RFC_1284,
      description: 'Ethernet-like interfaces (RFC 1284).',
      nodes: { ...sharedNodes, ...chipSetNodes(CHIPS_OF_1991) },
    },
  ],
  groups: [
    dot3Table,
    statsTable,
    collisionTable,
    {
      modules: [CURRENT],
      oid: `${DOT3}.9.1`,
      table: common.CONTROL_TABLE,
      objects: [
        object(
          1,
          'dot3ControlFunctionsSupported',
          bitsOf({ pause: 0 }),
          { port: 'controlFunctions' },
          'The MAC Control functions that the port has.',
        ),
        ...common.opcodeColumns,
      ],
    },
    {
      modules: [CURRENT],
      oid: `${DOT3}.10.1`,
      table: common.PAUSE_TABLE,
      objects: common.pauseColumns,
    },
    {
      modules: [CURRENT],
      oid: `${DOT3}.11.1`,
      table: common.HC_STATS_TABLE,
      objects: common.wideErrorColumns,
    },
  ],
  notifications: [],
};
