/** The interface tables of MAU-MIB (RFC 4836). */
import { Connector } from '../../../host/abi/port.ts';
import {
  AUTONOMOUS_TYPE,
  bitsOf,
  counter32,
  counter64,
  DEPRECATED,
  INDEX,
  INTEGER,
  INTERFACE_INDEX,
  object,
  oneOf,
  TRUTH,
  writes,
} from '../declare.ts';
import type { Catalogue, Group } from '../types.ts';
import { AutonegBit, MauType, RemoteFault } from '../values.ts';
import * as common from './mau-columns.ts';

const MODULE = 'MAU-MIB';
export const MAU_ROOT = '1.3.6.1.2.1.26';
export const MAU_TYPES = `${MAU_ROOT}.4`;
const MAU_INDEX = ['ifMauIfIndex', 'ifMauIndex'];

/** Each type's name, after the prefix that IANA gives it, and its number. */
const TYPES = Object.entries(MauType).map(([key, number]) => [key.slice(1), number] as const);

/** IANA writes `10BaseT` in the name of a type, and `10baseT` in that of its bit. */
const typeBits = TYPES.map(([name, bit]) => [`b${name.replace(/(?<=\d)B/, 'b')}`, bit] as const);
export const TYPE_LIST = bitsOf(
  { bOther: 0, ...Object.fromEntries(typeBits) },
  'IANAifMauTypeListBits',
);
const ABILITIES = bitsOf(AutonegBit, 'IANAifMauAutoNegCapBits');

export const ifMauTable: Group = {
  modules: [MODULE],
  oid: `${MAU_ROOT}.2.1.1`,
  table: { name: 'ifMauTable', description: "Each port's PHY.", index: MAU_INDEX, rows: 'mau' },
  objects: [
    object(1, 'ifMauIfIndex', INTERFACE_INDEX, { port: 'ifIndex' }, "The port's ifIndex."),
    object(2, 'ifMauIndex', INDEX, { constant: 1 }, "The PHY's number within its port."),
    object(
      3,
      'ifMauType',
      AUTONOMOUS_TYPE,
      { port: 'mauType' },
      'The speed and duplex in use; 0.0 until negotiation ends.',
    ),
    common.mauStatus(4, 'ifMauStatus'),
    common.mediaAvailable(5, 'ifMauMediaAvailable', 'IANAifMauMediaAvailable'),
    common.mediaExits(6, 'ifMauMediaAvailableStateExits'),
    common.jabberState(7, 'ifMauJabberState'),
    common.jabberEntries(8, 'ifMauJabberingStateEnters'),
    counter32(9, 'ifMauFalseCarriers', 'falseCarriers'),
    object(
      10,
      'ifMauTypeList',
      INTEGER,
      { port: 'typeListSum' },
      'ifMauTypeListBits as a sum of powers of two; power 0 stands for 1000 Mb/s.',
      DEPRECATED,
    ),
    object(
      11,
      'ifMauDefaultType',
      AUTONOMOUS_TYPE,
      { port: 'mauDefaultType' },
      'The type while negotiation is off.',
      writes('defaultType'),
    ),
    object(
      12,
      'ifMauAutoNegSupported',
      TRUTH,
      { port: 'autonegSupported' },
      'Whether the PHY can negotiate.',
    ),
    object(
      13,
      'ifMauTypeListBits',
      TYPE_LIST,
      { port: 'typeListBits' },
      'The types that it can be.',
    ),
    counter64(14, 'ifMauHCFalseCarriers', 'falseCarriers'),
  ],
};

export const ifJackTable: Group = {
  modules: [MODULE],
  oid: `${MAU_ROOT}.2.2.1`,
  table: {
    name: 'ifJackTable',
    description: "Each port's socket.",
    index: [...MAU_INDEX, 'ifJackIndex'],
    hiddenIndexes: [
      { name: 'ifJackIndex', arc: 1, syntax: INDEX, description: "The socket's number." },
    ],
    rows: 'jack',
  },
  objects: [
    object(
      2,
      'ifJackType',
      oneOf(Connector, 'IANAifJackType'),
      { port: 'jackType' },
      'The connector.',
    ),
  ],
};

export const ifMauAutoNegTable: Group = {
  modules: [MODULE],
  oid: `${MAU_ROOT}.5.1.1`,
  table: {
    name: 'ifMauAutoNegTable',
    description: 'PHYs that can negotiate.',
    index: MAU_INDEX,
    rows: 'mau',
    needs: 'autoneg',
  },
  objects: [
    common.autonegAdmin(1, 'ifMauAutoNegAdminStatus'),
    common.remoteSignaling(2, 'ifMauAutoNegRemoteSignaling'),
    common.autonegConfig(4, 'ifMauAutoNegConfig'),
    object(
      5,
      'ifMauAutoNegCapability',
      INTEGER,
      { port: 'typeListSum' },
      'What the PHY can offer, summed as in ifMauTypeList.',
      DEPRECATED,
    ),
    object(
      6,
      'ifMauAutoNegCapAdvertised',
      INTEGER,
      { port: 'advertisedSum' },
      'What it offers, summed likewise.',
      { ...DEPRECATED, ...writes('advertisedSum') },
    ),
    object(
      7,
      'ifMauAutoNegCapReceived',
      INTEGER,
      { port: 'receivedSum' },
      'What the partner offers, summed likewise.',
      { ...DEPRECATED, ...common.NEEDS_PARTNER },
    ),
    common.autonegRestart(8, 'ifMauAutoNegRestart'),
    object(
      9,
      'ifMauAutoNegCapabilityBits',
      ABILITIES,
      { port: 'capabilityBits' },
      'What the PHY can offer.',
    ),
    object(
      10,
      'ifMauAutoNegCapAdvertisedBits',
      ABILITIES,
      { port: 'advertisedBits' },
      'What it offers. A change restarts negotiation.',
      writes('advertisedBits'),
    ),
    object(
      11,
      'ifMauAutoNegCapReceivedBits',
      ABILITIES,
      { port: 'receivedBits' },
      'What the partner offers.',
      common.NEEDS_PARTNER,
    ),
    object(
      12,
      'ifMauAutoNegRemoteFaultAdvertised',
      oneOf(RemoteFault),
      { port: 'remoteFaultAdvertised' },
      'A fault to signal. Twisted pair has one bit for all three.',
      { needs: 'gigabit', ...writes('number') },
    ),
    object(
      13,
      'ifMauAutoNegRemoteFaultReceived',
      oneOf(RemoteFault),
      { port: 'remoteFaultReceived' },
      'linkFailure while the partner signals a fault.',
      { needs: 'gigabit' },
    ),
  ],
};

export const mauCatalogue: Catalogue = {
  modules: [
    {
      name: MODULE,
      description: 'Medium attachment units (RFC 4836).',
      identity: { name: 'mauMod', oid: `${MAU_ROOT}.6` },
      nodes: {
        snmpDot3MauMgt: MAU_ROOT,
        snmpDot3MauTraps: `${MAU_ROOT}.0`,
        dot3IfMauBasicGroup: `${MAU_ROOT}.2`,
        dot3IfMauAutoNegGroup: `${MAU_ROOT}.5`,
        dot3MauType: MAU_TYPES,
        ...Object.fromEntries(
          TYPES.map(([name, arc]) => [`dot3MauType${name}`, `${MAU_TYPES}.${arc}`]),
        ),
      },
    },
  ],
  groups: [ifMauTable, ifJackTable, ifMauAutoNegTable],
  notifications: [
    {
      module: MODULE,
      name: 'ifMauJabberTrap',
      oid: `${MAU_ROOT}.0.2`,
      description: 'A PHY has begun to jabber. These are at least five seconds apart.',
      objects: ['ifMauJabberState'],
    },
  ],
};
