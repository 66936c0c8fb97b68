/** The agent's own standard objects: SNMPv2-MIB and the statistics of SNMPv3. */
import { Limit } from '../../../host/abi/core.ts';
import type { AgentAttribute } from '../attributes.ts';
import {
  COUNTER32,
  displayString,
  INDEX,
  LOCK,
  MAX_INTEGER,
  object,
  OID,
  oneOf,
  TICKS,
  TIME_STAMP,
  writes,
} from '../declare.ts';
import type { Catalogue, Group, ManagedObject, Notification, Syntax } from '../types.ts';
import { Switch } from '../values.ts';

const MODULE = 'SNMPv2-MIB';
const SYSTEM = '1.3.6.1.2.1.1';
const SNMP = '1.3.6.1.2.1.11';
const SNMP_MODULES = '1.3.6.1.6.3';
export const SNMP_TRAPS = `${SNMP_MODULES}.1.1.5`;
export const SNMP_TRAP = `${SNMP_MODULES}.1.1.4`;
export const SYS_UP_TIME = `${SYSTEM}.3`;
export const MPD_STATS = `${SNMP_MODULES}.11.2.1`;
export const TARGET_OBJECTS = `${SNMP_MODULES}.12.1`;
export const USM_STATS = `${SNMP_MODULES}.15.1.1`;

/** Layers 4 (end to end) and 7 (applications): a host. */
const HOST_SERVICES = 72;
const MIN_MESSAGE_BYTES = 484;

function integerFrom(min: number, max = MAX_INTEGER): Syntax {
  return { type: 'INTEGER', range: [min, max] };
}

function count(arc: number, name: string, agent: AgentAttribute, what: string): ManagedObject {
  return object(arc, name, COUNTER32, { agent }, what);
}

/** Counts something that this agent never does. */
function never(arc: number, name: string, what: string): ManagedObject {
  return object(arc, name, COUNTER32, { constant: 0 }, what);
}

const system: Group = {
  modules: [MODULE],
  oid: SYSTEM,
  objects: [
    object(1, 'sysDescr', displayString(), { agent: 'description' }, 'What this device is.'),
    object(2, 'sysObjectID', OID, { agent: 'objectId' }, 'The kind of device.'),
    object(3, 'sysUpTime', TICKS, { agent: 'upTime' }, 'Time since the agent started.'),
    object(4, 'sysContact', displayString(), { agent: 'contact' }, 'Whom to ask.', writes('text')),
    object(5, 'sysName', displayString(), { agent: 'name' }, 'Its name.', writes('text')),
    object(6, 'sysLocation', displayString(), { agent: 'location' }, 'Its place.', writes('text')),
    object(7, 'sysServices', integerFrom(0, 127), { constant: HOST_SERVICES }, 'Its layers.'),
    object(8, 'sysORLastChange', TIME_STAMP, { constant: 0 }, 'When sysORTable last changed.'),
  ],
};

const sysOrTable: Group = {
  modules: [MODULE],
  oid: `${SYSTEM}.9.1`,
  table: {
    name: 'sysORTable',
    description: 'The MIB modules that the agent serves.',
    index: ['sysORIndex'],
    hiddenIndexes: [{ name: 'sysORIndex', arc: 1, syntax: INDEX, description: 'The row.' }],
    rows: 'module',
  },
  objects: [
    object(2, 'sysORID', OID, { agent: 'moduleIds', perRow: true }, 'The module.'),
    object(
      3,
      'sysORDescr',
      displayString(),
      { agent: 'moduleDescriptions', perRow: true },
      'Its name.',
    ),
    object(4, 'sysORUpTime', TIME_STAMP, { constant: 0 }, 'When the row appeared.'),
  ],
};

/** SNMPv2 dropped these, but managers written for MIB-II still read them. */
const mib2Counters = [
  count(2, 'snmpOutPkts', 'outPackets', 'Messages sent.'),
  count(8, 'snmpInTooBigs', 'inTooBigs', 'Responses received with tooBig.'),
  count(9, 'snmpInNoSuchNames', 'inNoSuchNames', 'Responses received with noSuchName.'),
  count(10, 'snmpInBadValues', 'inBadValues', 'Responses received with badValue.'),
  count(11, 'snmpInReadOnlys', 'inReadOnlys', 'Responses received with readOnly.'),
  count(12, 'snmpInGenErrs', 'inGenErrs', 'Responses received with genErr.'),
  count(13, 'snmpInTotalReqVars', 'inReadVariables', 'Variables read.'),
  count(14, 'snmpInTotalSetVars', 'inSetVariables', 'Variables set.'),
  count(15, 'snmpInGetRequests', 'inGets', 'Get requests accepted.'),
  count(16, 'snmpInGetNexts', 'inGetNexts', 'GetNext requests accepted.'),
  count(17, 'snmpInSetRequests', 'inSets', 'Set requests accepted.'),
  count(18, 'snmpInGetResponses', 'inResponses', 'Responses received.'),
  count(19, 'snmpInTraps', 'inTraps', 'Traps received.'),
  count(20, 'snmpOutTooBigs', 'outTooBigs', 'Responses sent with tooBig.'),
  count(21, 'snmpOutNoSuchNames', 'outNoSuchNames', 'Responses sent with noSuchName.'),
  count(22, 'snmpOutBadValues', 'outBadValues', 'Responses sent with badValue.'),
  count(24, 'snmpOutGenErrs', 'outGenErrs', 'Responses sent with genErr.'),
  count(
    25,
    'snmpOutGetRequests',
    'outGets',
    "Get requests sent, to discover an inform's receiver.",
  ),
  never(26, 'snmpOutGetNexts', 'GetNext requests sent: an agent sends none.'),
  never(27, 'snmpOutSetRequests', 'Set requests sent: an agent sends none.'),
  count(28, 'snmpOutGetResponses', 'outResponses', 'Responses sent.'),
  count(29, 'snmpOutTraps', 'outTraps', 'Traps and informs sent.'),
];

const snmp: Group = {
  modules: [MODULE],
  oid: SNMP,
  objects: [
    count(1, 'snmpInPkts', 'inPackets', 'Messages received.'),
    count(3, 'snmpInBadVersions', 'inBadVersions', 'Messages of a version that is unknown or off.'),
    count(
      4,
      'snmpInBadCommunityNames',
      'inBadCommunityNames',
      'Messages with an unknown community, or from a source that it excludes.',
    ),
    count(
      5,
      'snmpInBadCommunityUses',
      'inBadCommunityUses',
      'Sets that the community may not make.',
    ),
    count(6, 'snmpInASNParseErrs', 'inParseErrors', 'Malformed messages.'),
    object(
      30,
      'snmpEnableAuthenTraps',
      oneOf(Switch),
      { agent: 'authenticationTraps' },
      'Whether to send authenticationFailure.',
      writes('number'),
    ),
    count(31, 'snmpSilentDrops', 'silentDrops', 'Requests to which no reply would fit.'),
    never(32, 'snmpProxyDrops', 'Requests lost in proxying: this agent is no proxy.'),
    ...mib2Counters.map((counter): ManagedObject => ({ ...counter, status: 'obsolete' })),
  ].sort((one, other) => one.arc - other.arc),
};

const snmpSet: Group = {
  modules: [MODULE],
  oid: `${SNMP_MODULES}.1.1.6`,
  objects: [
    object(
      1,
      'snmpSetSerialNo',
      LOCK,
      { agent: 'setSerialNo' },
      'An advisory lock for Sets.',
      writes('testAndIncrement'),
    ),
  ],
};

const version3: Group[] = [
  {
    modules: ['SNMP-FRAMEWORK-MIB'],
    oid: `${SNMP_MODULES}.10.2.1`,
    objects: [
      object(
        1,
        'snmpEngineID',
        { type: 'OCTET STRING', convention: 'SnmpEngineID', size: [5, 32] },
        { agent: 'engineId' },
        'The identity of this agent.',
      ),
      object(
        2,
        'snmpEngineBoots',
        integerFrom(1),
        { agent: 'engineBoots' },
        'Times it has started.',
      ),
      object(3, 'snmpEngineTime', integerFrom(0), { agent: 'engineTime' }, 'Time since then.', {
        units: 'seconds',
      }),
      object(
        4,
        'snmpEngineMaxMessageSize',
        integerFrom(MIN_MESSAGE_BYTES),
        { constant: Limit.datagramBytes },
        'The longest message that it takes or sends.',
      ),
    ],
  },
  {
    modules: ['SNMP-MPD-MIB'],
    oid: MPD_STATS,
    objects: [
      count(1, 'snmpUnknownSecurityModels', 'unknownSecurityModels', 'Messages not for USM.'),
      count(
        2,
        'snmpInvalidMsgs',
        'invalidMessages',
        'Messages with privacy but no authentication.',
      ),
      count(
        3,
        'snmpUnknownPDUHandlers',
        'unknownPduHandlers',
        'PDUs of a kind, or for an engine, that is not served.',
      ),
    ],
  },
  {
    modules: ['SNMP-TARGET-MIB'],
    oid: TARGET_OBJECTS,
    objects: [
      never(4, 'snmpUnavailableContexts', 'Requests for an unavailable context: there is none.'),
      count(5, 'snmpUnknownContexts', 'unknownContexts', 'Requests for a named context.'),
    ],
  },
  {
    modules: ['SNMP-USER-BASED-SM-MIB'],
    oid: USM_STATS,
    objects: [
      count(
        1,
        'usmStatsUnsupportedSecLevels',
        'unsupportedSecurityLevels',
        "Messages above their user's level.",
      ),
      count(2, 'usmStatsNotInTimeWindows', 'notInTimeWindows', 'Messages with a stale time.'),
      count(3, 'usmStatsUnknownUserNames', 'unknownUserNames', 'Messages from an unknown user.'),
      count(
        4,
        'usmStatsUnknownEngineIDs',
        'unknownEngineIds',
        'Messages for another engine, discovery included.',
      ),
      count(5, 'usmStatsWrongDigests', 'wrongDigests', 'Messages that failed authentication.'),
      count(
        6,
        'usmStatsDecryptionErrors',
        'decryptionErrors',
        'Messages that could not be decrypted.',
      ),
    ],
  },
];

function generic(arc: number, name: string, description: string): Notification {
  return { module: MODULE, name, oid: `${SNMP_TRAPS}.${arc}`, description, objects: [] };
}

export const snmpCatalogue: Catalogue = {
  modules: [
    {
      name: MODULE,
      description: 'The system and the SNMP agent (RFC 3418).',
      identity: { name: 'snmpMIB', oid: `${SNMP_MODULES}.1` },
      nodes: {
        system: SYSTEM,
        snmp: SNMP,
        snmpMIBObjects: `${SNMP_MODULES}.1.1`,
        snmpTrap: SNMP_TRAP,
        snmpTrapOID: `${SNMP_TRAP}.1`,
        snmpTrapEnterprise: `${SNMP_TRAP}.3`,
        snmpTraps: SNMP_TRAPS,
        snmpSet: snmpSet.oid,
      },
    },
    {
      name: 'SNMP-FRAMEWORK-MIB',
      description: 'The SNMP engine (RFC 3411).',
      identity: { name: 'snmpFrameworkMIB', oid: `${SNMP_MODULES}.10` },
      nodes: {
        snmpFrameworkMIBObjects: `${SNMP_MODULES}.10.2`,
        snmpEngine: `${SNMP_MODULES}.10.2.1`,
      },
    },
    {
      name: 'SNMP-MPD-MIB',
      description: 'Statistics of message processing (RFC 3412).',
      identity: { name: 'snmpMPDMIB', oid: `${SNMP_MODULES}.11` },
      nodes: { snmpMPDMIBObjects: `${SNMP_MODULES}.11.2`, snmpMPDStats: MPD_STATS },
    },
    {
      name: 'SNMP-TARGET-MIB',
      description: 'Statistics of contexts (RFC 3413).',
      identity: { name: 'snmpTargetMIB', oid: `${SNMP_MODULES}.12` },
      nodes: { snmpTargetObjects: TARGET_OBJECTS },
    },
    {
      name: 'SNMP-USER-BASED-SM-MIB',
      description: 'Statistics of user-based security (RFC 3414).',
      identity: { name: 'snmpUsmMIB', oid: `${SNMP_MODULES}.15` },
      nodes: { usmMIBObjects: `${SNMP_MODULES}.15.1`, usmStats: USM_STATS },
    },
  ],
  groups: [system, sysOrTable, snmp, snmpSet, ...version3],
  notifications: [
    generic(1, 'coldStart', 'The board has started.'),
    generic(2, 'warmStart', 'The agent has restarted while the board kept running.'),
    generic(5, 'authenticationFailure', 'A message had a wrong community or key.'),
  ],
};
