/** The Ethernet-like module of IEEE 802.3.1-2013, in its own tree. */
import { enumeration } from '../../../host/abi/layout.ts';
import {
  bitsOf,
  counter64,
  GAUGE,
  INTEGER,
  MAX_INTEGER,
  object,
  oneOf,
  writes,
} from '../declare.ts';
import type { Catalogue, Group, ManagedObject, Table } from '../types.ts';
import { PfcMode } from '../values.ts';
import * as common from './ether-columns.ts';

export const IEEE_8023 = 'IEEE8023-EtherLike-MIB';
const ROOT = '1.3.111.2.802.3.1.10';
const OBJECTS = `${ROOT}.1`;

const MaxFrameLength = enumeration(['unknown', 'baseFrame', 'qTaggedFrame', 'envelopeFrame'], 1);
const ControlFunction = enumeration(['pause', 'mpcp', 'pfc']);

function tableAt(arc: number, table: Table, objects: readonly ManagedObject[]): Group {
  return { modules: [IEEE_8023], oid: `${OBJECTS}.${arc}.1`, table, objects };
}

export const ieeeCatalogue: Catalogue = {
  modules: [
    {
      name: IEEE_8023,
      description: 'Ethernet-like interfaces (IEEE 802.3.1-2013).',
      identity: { name: 'ieee8023etherMIB', oid: ROOT },
      nodes: { ieee8023etherMIBObjects: OBJECTS },
    },
  ],
  groups: [
    tableAt(2, { ...common.STATS_TABLE, hiddenIndexes: [common.STATS_INDEX] }, [
      ...common.errorColumns,
      ...common.modeColumns(17),
      object(
        21,
        'dot3StatsMaxFrameLength',
        oneOf(MaxFrameLength),
        { port: 'maxFrameLength' },
        'The length above which a frame is too long.',
      ),
    ]),
    tableAt(5, common.COLLISION_TABLE, [common.collisionFrequencies]),
    tableAt(9, common.CONTROL_TABLE, [
      object(
        1,
        'dot3ControlFunctionsSupported',
        bitsOf(ControlFunction),
        { port: 'ieeeControlFunctions' },
        'The MAC Control functions that the port has; mpcp stands for extension frames.',
      ),
      ...common.opcodeColumns,
    ]),
    tableAt(10, common.PAUSE_TABLE, common.pauseColumns),
    tableAt(11, common.HC_STATS_TABLE, [
      ...common.wideErrorColumns,
      counter64(7, 'dot3HCStatsTransmitLPIMicroseconds', 'transmitLpiMicroseconds'),
      counter64(8, 'dot3HCStatsReceiveLPIMicroseconds', 'receiveLpiMicroseconds'),
      counter64(9, 'dot3HCStatsTransmitLPITransitions', 'transmitLpiTransitions'),
      counter64(10, 'dot3HCStatsReceiveLPITransitions', 'receiveLpiTransitions'),
    ]),
    {
      modules: [IEEE_8023],
      oid: OBJECTS,
      objects: [
        object(
          12,
          'dot3SlowProtocolFrameLimit',
          INTEGER,
          { agent: 'slowProtocolLimit' },
          'The most slow-protocol frames that a port sends in a second.',
          writes('number', [0, MAX_INTEGER]),
        ),
      ],
    },
    tableAt(
      13,
      common.portTable('dot3ExtensionTable', 'Ports with extension frames.', 'extension'),
      [
        counter64(1, 'dot3HCInExtensionFrames', 'inExtensionFrames'),
        counter64(2, 'dot3HCOutExtensionFrames', 'outExtensionFrames'),
        object(
          3,
          'dot3ExtensionMacCtrlStatus',
          GAUGE,
          { port: 'extensionStatus' },
          '1 while the port can pass extension frames, else 0.',
        ),
      ],
    ),
    tableAt(14, common.portTable('dot3PFCTable', 'Ports with priority flow control.', 'pfc'), [
      object(
        1,
        'dot3PFCAdminMode',
        oneOf(PfcMode),
        { port: 'pfcAdminMode' },
        'The mode in full duplex.',
        writes('number'),
      ),
      object(2, 'dot3PFCOperMode', oneOf(PfcMode), { port: 'pfcOperMode' }, 'The mode in use.'),
      counter64(3, 'dot3HCInPFCFrames', 'inPfcFrames'),
      counter64(4, 'dot3HCOutPFCFrames', 'outPfcFrames'),
    ]),
  ],
  notifications: [],
};
