/** The columns and tables that the IETF's and the IEEE's Ethernet-like modules have in common. */
import { enumeration } from '../../../host/abi/layout.ts';
import { PortLimit } from '../../../host/abi/port.ts';
import {
  COUNTER_DESCRIPTIONS,
  COUNTER32,
  counter32,
  counter64,
  INTERFACE_INDEX,
  object,
  oneOf,
  TRUTH,
  writes,
} from '../declare.ts';
import type { HiddenIndex, ManagedObject, NeedName, Table } from '../types.ts';
import { Duplex, PauseMode, Truth } from '../values.ts';

const RateControl = enumeration(['rateControlOff', 'rateControlOn', 'unknown'], 1);

export function portTable(name: string, description: string, needs: NeedName = 'always'): Table {
  return { name, description, index: ['dot3StatsIndex'], rows: 'port', needs };
}

export const STATS_TABLE = portTable('dot3StatsTable', 'Errors and collisions of each port.');
export const CONTROL_TABLE = portTable('dot3ControlTable', 'Ports with MAC Control.', 'pause');
export const PAUSE_TABLE = portTable('dot3PauseTable', 'Ports with PAUSE.', 'pause');
export const HC_STATS_TABLE = portTable('dot3HCStatsTable', 'Counters of 64 bits.');

export const STATS_INDEX: HiddenIndex = {
  name: 'dot3StatsIndex',
  arc: 1,
  syntax: INTERFACE_INDEX,
  description: "The port's ifIndex.",
};

export const COLLISION_COUNT: HiddenIndex = {
  name: 'dot3CollCount',
  arc: 2,
  syntax: { type: 'INTEGER', range: [1, PortLimit.histogramCells] },
  description: 'A number of collisions.',
};

export const COLLISION_TABLE: Table = {
  name: 'dot3CollTable',
  description: 'How many frames met each number of collisions.',
  index: ['ifIndex', 'dot3CollCount'],
  hiddenIndexes: [COLLISION_COUNT],
  rows: 'collisions',
};

export const collisionFrequencies = object(
  3,
  'dot3CollFrequencies',
  COUNTER32,
  { counter: 'collisionHistogram', perRow: true },
  COUNTER_DESCRIPTIONS.collisionHistogram,
);

export const errorColumns = [
  counter32(2, 'dot3StatsAlignmentErrors', 'alignmentErrors'),
  counter32(3, 'dot3StatsFCSErrors', 'fcsErrors'),
  counter32(4, 'dot3StatsSingleCollisionFrames', 'singleCollisionFrames'),
  counter32(5, 'dot3StatsMultipleCollisionFrames', 'multipleCollisionFrames'),
  counter32(6, 'dot3StatsSQETestErrors', 'sqeTestErrors'),
  counter32(7, 'dot3StatsDeferredTransmissions', 'deferredTransmissions'),
  counter32(8, 'dot3StatsLateCollisions', 'lateCollisions'),
  counter32(9, 'dot3StatsExcessiveCollisions', 'excessiveCollisions'),
  counter32(10, 'dot3StatsInternalMacTransmitErrors', 'internalTransmitErrors'),
  counter32(11, 'dot3StatsCarrierSenseErrors', 'carrierSenseErrors'),
  counter32(13, 'dot3StatsFrameTooLongs', 'frameTooLongs'),
  counter32(16, 'dot3StatsInternalMacReceiveErrors', 'internalReceiveErrors'),
];

/** The IEEE dropped the chip set's column, so these four start one lower there. */
export function modeColumns(first: number): ManagedObject[] {
  return [
    counter32(first, 'dot3StatsSymbolErrors', 'symbolErrors'),
    object(
      first + 1,
      'dot3StatsDuplexStatus',
      oneOf(Duplex),
      { port: 'duplexStatus' },
      'The duplex in use; unknown without a link.',
    ),
    object(
      first + 2,
      'dot3StatsRateControlAbility',
      TRUTH,
      { constant: Truth.no },
      'Whether the MAC can slow itself, as only those above 1000 Mb/s do.',
    ),
    object(
      first + 3,
      'dot3StatsRateControlStatus',
      oneOf(RateControl),
      { constant: RateControl.rateControlOff },
      'Whether it does.',
    ),
  ];
}

export const opcodeColumns = [
  counter32(2, 'dot3ControlInUnknownOpcodes', 'unknownOpcodes'),
  counter64(3, 'dot3HCControlInUnknownOpcodes', 'unknownOpcodes'),
];

export const pauseColumns = [
  object(
    1,
    'dot3PauseAdminMode',
    oneOf(PauseMode),
    { port: 'pauseAdminMode' },
    'The mode in full duplex while negotiation is off. One-way modes need a 1000 Mb/s port.',
    writes('pauseMode'),
  ),
  object(2, 'dot3PauseOperMode', oneOf(PauseMode), { port: 'pauseOperMode' }, 'The mode in use.'),
  counter32(3, 'dot3InPauseFrames', 'inPauseFrames'),
  counter32(4, 'dot3OutPauseFrames', 'outPauseFrames'),
  counter64(5, 'dot3HCInPauseFrames', 'inPauseFrames'),
  counter64(6, 'dot3HCOutPauseFrames', 'outPauseFrames'),
];

export const wideErrorColumns = [
  counter64(1, 'dot3HCStatsAlignmentErrors', 'alignmentErrors'),
  counter64(2, 'dot3HCStatsFCSErrors', 'fcsErrors'),
  counter64(3, 'dot3HCStatsInternalMacTransmitErrors', 'internalTransmitErrors'),
  counter64(4, 'dot3HCStatsFrameTooLongs', 'frameTooLongs'),
  counter64(5, 'dot3HCStatsInternalMacReceiveErrors', 'internalReceiveErrors'),
  counter64(6, 'dot3HCStatsSymbolErrors', 'symbolErrors'),
];
