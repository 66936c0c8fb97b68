/** Objects of a user's own, through which a test chooses the values that the agent encodes. */
import { type Rig, type RigOptions, startRig } from './rig.ts';

const ROOT = '1.3.6.1.4.1.32473.3';
export const Own = {
  signed: `${ROOT}.1.1.0`,
  unsigned: `${ROOT}.1.2.0`,
  wide: `${ROOT}.1.3.0`,
  blob: `${ROOT}.1.4.0`,
  level: `${ROOT}.1.5.0`,
  /** Followed by a row from 1 to 300. */
  cell: `${ROOT}.2.1.2`,
  alarm: `${ROOT}.0.1`,
};

const scalar = (name: string, arc: number, type: string, more = {}) => ({
  name,
  oid: `enterprise.3.1.${arc}`,
  type,
  access: type === 'counter64' ? 'read' : 'write',
  ...more,
});

export const OWN_OBJECTS = {
  scalars: [
    scalar('ownSigned', 1, 'integer'),
    scalar('ownUnsigned', 2, 'gauge32'),
    scalar('ownWide', 3, 'counter64'),
    scalar('ownBlob', 4, 'bytes'),
    scalar('ownLevel', 5, 'integer', { range: [-5, 5], checked: true }),
    // Bytewise, BER puts 16384 before 16383.
    ...[127, 128, 16383, 16384, 65535].map((arc) => scalar(`ownAt${arc}`, arc, 'integer')),
    ...[16383, 16384, 2097151, 2097152, 2147483647].map((arc) =>
      scalar(`ownUnder${arc}`, 1, 'integer', { oid: `enterprise.3.${arc}.1` }),
    ),
  ],
  tables: [
    {
      name: 'ownTable',
      oid: 'enterprise.3.2',
      rows: 300,
      columns: [{ name: 'ownCell', type: 'integer', access: 'write' }],
    },
  ],
  notifications: [
    { name: 'ownAlarm', oid: 'enterprise.3.0.1', objects: ['ownSigned', 'ownCell'] },
    { name: 'ownWideAlarm', oid: 'enterprise.3.0.2', objects: ['ownWide'] },
    { name: 'ownOddAlarm', oid: 'enterprise.3.7.9', objects: [] },
  ],
};

export function startWithOwnObjects(options: RigOptions = {}): Promise<Rig> {
  return startRig({ log() {}, ...options, config: { objects: OWN_OBJECTS, ...options.config } });
}

/** The counters of messages that get no Response. */
export const DROP_COUNTERS = [
  'snmpInBadVersions',
  'snmpInBadCommunityNames',
  'snmpInASNParseErrs',
  'snmpSilentDrops',
  'snmpInGetResponses',
  'snmpInTraps',
  'snmpUnknownSecurityModels',
  'snmpInvalidMsgs',
  'snmpUnknownPDUHandlers',
  'snmpUnknownContexts',
  'usmStatsUnsupportedSecLevels',
  'usmStatsNotInTimeWindows',
  'usmStatsUnknownUserNames',
  'usmStatsUnknownEngineIDs',
  'usmStatsWrongDigests',
  'usmStatsDecryptionErrors',
  'dot3AgentBroadcastsDropped',
].map((name) => `${name}.0`);

/** The bytes with each in turn changed, and then a byte shorter and a byte longer. */
export function nearMisses(right: Buffer): Buffer[] {
  const changed = [...right].map((byte, at) => Buffer.from(right).fill(byte ^ 1, at, at + 1));
  return [...changed, right.subarray(0, -1), Buffer.concat([right, Buffer.of(0)])];
}
