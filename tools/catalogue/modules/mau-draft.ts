/** The MAU draft of 1995. It was given no root, so it hangs from the enterprise arc. */
import { Connector } from '../../../host/abi/port.ts';
import { counter32, INDEX, INTEGER, object, OID, oneOf, TIME_STAMP, writes } from '../declare.ts';
import type { Catalogue, Group, Syntax } from '../types.ts';
import { DraftMauType, Technology } from '../values.ts';
import * as common from './mau-columns.ts';

export const MAU_DRAFT = 'MAU-DRAFT-MIB';
const ROOT = 'enterprise.2';
export const DRAFT_MAU_TYPES = `${ROOT}.4`;
const JACK_INDEX = ['jackGroupIndex', 'jackIndex'];
const TECHNOLOGIES: Syntax = { type: 'INTEGER', powers: Technology };

const mauTable: Group = {
  modules: [MAU_DRAFT],
  oid: `${ROOT}.7.1.1`,
  table: {
    name: 'mauTable',
    description: "Each port's PHY.",
    index: ['mauGroupIndex', 'mauIndex'],
    rows: 'draft',
  },
  objects: [
    object(1, 'mauGroupIndex', INDEX, { constant: 1 }, 'The board, which is one group.'),
    object(2, 'mauIndex', INDEX, { port: 'ifIndex' }, "The port's ifIndex."),
    object(
      3,
      'mauType',
      OID,
      { port: 'draftType' },
      'The type in use; 0.0 until negotiation ends, and at 1000 Mb/s.',
    ),
    object(
      4,
      'mauTypeList',
      { type: 'INTEGER', powers: DraftMauType },
      { port: 'draftTypeList' },
      'The types that it can be: two to the power of the last arc of each, summed.',
    ),
    common.mauStatus(5, 'mauStatus'),
    common.mediaAvailable(6, 'mauMediaAvail'),
    common.mediaExits(7, 'mauMediaAvailStateExits'),
    common.jabberState(8, 'mauJabberState'),
    common.jabberEntries(9, 'mauJabberingStateEnters'),
    counter32(10, 'mauFalseCarriers', 'falseCarriers', {
      shows: { counter: 'falseCarriers', apart: 'draftFalseCarriers' },
    }),
  ],
};

const jackTable: Group = {
  modules: [MAU_DRAFT],
  oid: `${ROOT}.8.1.1`,
  table: {
    name: 'jackTable',
    description: "Each port's socket.",
    index: JACK_INDEX,
    rows: 'draft',
  },
  objects: [
    object(1, 'jackGroupIndex', INDEX, { constant: 1 }, 'The board, which is one group.'),
    object(2, 'jackIndex', INDEX, { port: 'ifIndex' }, "The port's ifIndex."),
    object(
      3,
      'jackType',
      oneOf({ other: Connector.other, rj45: Connector.rj45 }),
      { port: 'draftJackType' },
      'The connector.',
    ),
    object(
      4,
      'jackInternalConnection',
      OID,
      { port: 'interfaceInstance' },
      'The instance of ifIndex that it is wired to.',
    ),
    object(
      5,
      'jackConnectionLastChange',
      TIME_STAMP,
      { constant: 0 },
      'When that last changed: at start.',
    ),
  ],
};

const jackAutoNegTable: Group = {
  modules: [MAU_DRAFT],
  oid: `${ROOT}.9.1.1`,
  table: {
    name: 'jackAutoNegTable',
    description: 'Sockets that can negotiate.',
    index: JACK_INDEX,
    rows: 'draft',
    needs: 'autoneg',
  },
  objects: [
    common.autonegAdmin(1, 'jackAutoNegAdminStatus'),
    common.remoteSignaling(2, 'jackAutoNegRemoteSignaling'),
    object(
      3,
      'jackAutoNegPotentialConnectSet',
      INTEGER,
      { port: 'ifIndex' },
      'Its set in jackAutoNegConnectSetTable.',
    ),
    common.autonegConfig(4, 'jackAutoNegConfig'),
    object(
      5,
      'jackAutoNegCapability',
      TECHNOLOGIES,
      { port: 'draftCapability' },
      'What it can offer: two to the power of each technology, summed. other stands for 1000 Mb/s.',
    ),
    object(
      6,
      'jackAutoNegCapAdvertised',
      TECHNOLOGIES,
      { port: 'draftAdvertised' },
      'What it offers, summed likewise.',
      writes('advertisedDraft'),
    ),
    object(
      7,
      'jackAutoNegCapReceived',
      TECHNOLOGIES,
      { port: 'draftReceived' },
      'What the partner offers, summed likewise.',
      common.NEEDS_PARTNER,
    ),
    object(
      8,
      'jackAutoNegTechnologyInUse',
      oneOf(Technology),
      { port: 'draftTechnology' },
      'The technology in use; other until negotiation ends, and at 1000 Mb/s.',
    ),
    common.autonegRestart(9, 'jackAutoNegRestart'),
  ],
};

const connectSetTable: Group = {
  modules: [MAU_DRAFT],
  oid: `${ROOT}.9.2.1`,
  table: {
    name: 'jackAutoNegConnectSetTable',
    description: 'What each socket connects to with each technology: always its own port.',
    index: ['jackAutoNegConnectSet', 'jackAutoNegConnectEntityType'],
    rows: 'technology',
    needs: 'autoneg',
  },
  objects: [
    object(1, 'jackAutoNegConnectSet', INDEX, { port: 'ifIndex' }, "The set: its port's ifIndex."),
    object(
      2,
      'jackAutoNegConnectEntityType',
      oneOf(Technology),
      { lastIndex: true },
      'The technology.',
    ),
    object(
      3,
      'jackAutoNegConnectEntity',
      OID,
      { port: 'interfaceInstance' },
      'The instance of ifIndex that serves it.',
    ),
  ],
};

/** RFC 4836 took the draft's names of nodes for its own OIDs, so these have others. */
const typeNodes = Object.entries(DraftMauType).map(
  ([key, arc]) => [`draftMauType${key.slice(1)}`, `${DRAFT_MAU_TYPES}.${arc}`] as const,
);

export const mauDraftCatalogue: Catalogue = {
  modules: [
    {
      name: MAU_DRAFT,
      description: 'Medium attachment units (draft-ietf-hubmib-mau-mib-00, repaired).',
      identity: { name: 'draftMauMod', oid: `${ROOT}.6` },
      nodes: {
        draftMauMgt: ROOT,
        mauTraps: `${ROOT}.0`,
        draftMauType: DRAFT_MAU_TYPES,
        ...Object.fromEntries(typeNodes),
        mauBasicGroup: `${ROOT}.7`,
        jackBasicGroup: `${ROOT}.8`,
        jackAutoNegGroup: `${ROOT}.9`,
      },
    },
  ],
  groups: [mauTable, jackTable, jackAutoNegTable, connectSetTable],
  notifications: [
    {
      module: MAU_DRAFT,
      name: 'mauJabberTrap',
      oid: `${ROOT}.0.1`,
      description: 'A PHY has begun to jabber. These are at least five seconds apart.',
      objects: ['mauJabberState'],
    },
  ],
};
