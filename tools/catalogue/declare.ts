/** Short ways to write the catalogue's commonest syntaxes and objects. */
import type { CounterName } from '../../host/abi/port.ts';
import type {
  ConventionName,
  HiddenIndex,
  Labels,
  ManagedObject,
  Source,
  Syntax,
  Table,
  Write,
} from './types.ts';
import { Truth } from './values.ts';

export const MAX_INTEGER = 2 ** 31 - 1;

export const INTEGER: Syntax = { type: 'INTEGER' };
export const INDEX: Syntax = { type: 'INTEGER', range: [1, MAX_INTEGER] };
export const INTERFACE_INDEX: Syntax = { ...INDEX, convention: 'InterfaceIndex' };
export const GAUGE: Syntax = { type: 'Gauge32' };
export const COUNTER32: Syntax = { type: 'Counter32' };
export const COUNTER64: Syntax = { type: 'Counter64' };
export const TICKS: Syntax = { type: 'TimeTicks' };
export const TIME_STAMP: Syntax = { type: 'TimeTicks', convention: 'TimeStamp' };
export const OID: Syntax = { type: 'OID' };
export const AUTONOMOUS_TYPE: Syntax = { ...OID, convention: 'AutonomousType' };
export const TRUTH: Syntax = {
  type: 'INTEGER',
  convention: 'TruthValue',
  enumeration: { true: Truth.yes, false: Truth.no },
};
export const LOCK: Syntax = { type: 'INTEGER', convention: 'TestAndIncr', range: [0, MAX_INTEGER] };
export const PHYS_ADDRESS: Syntax = { type: 'OCTET STRING', convention: 'PhysAddress' };

export const IP_ADDRESS: Syntax = { type: 'IpAddress' };
export const OCTETS: Syntax = { type: 'OCTET STRING' };

export function displayString(maxLength = 255): Syntax {
  return { type: 'OCTET STRING', convention: 'DisplayString', size: [0, maxLength] };
}

export function oneOf(enumeration: Labels, convention?: ConventionName): Syntax {
  return { type: 'INTEGER', enumeration, convention };
}

export function bitsOf(bits: Labels, convention?: ConventionName): Syntax {
  return { type: 'OCTET STRING', bits, convention };
}

export function object(
  arc: number,
  name: string,
  syntax: Syntax,
  shows: Source,
  description: string,
  more: Partial<ManagedObject> = {},
): ManagedObject {
  return { arc, name, syntax, shows, description, ...more };
}

export function hiddenIndex(
  arc: number,
  name: string,
  syntax: Syntax,
  description: string,
): HiddenIndex {
  return { arc, name, syntax, description };
}

/** The index of a table in which no index can be read. It goes on from another table's, if given. */
export function indexedBy(
  hiddenIndexes: readonly HiddenIndex[],
  inherited: readonly string[] = [],
): Pick<Table, 'index' | 'hiddenIndexes'> {
  return { index: [...inherited, ...hiddenIndexes.map(({ name }) => name)], hiddenIndexes };
}

export function writes(action: Write['action'], accepts?: Write['accepts']): { write: Write } {
  return { write: accepts ? { action, accepts } : { action } };
}

export const DEPRECATED = { status: 'deprecated' } as const;

export const COUNTER_DESCRIPTIONS: Readonly<Record<CounterName, string>> = {
  inOctets: 'Octets of good frames received, with header and FCS.',
  inUnicast: 'Unicast packets received.',
  inMulticast: 'Multicast packets received.',
  inBroadcast: 'Broadcast packets received.',
  inDiscards: 'Good packets received and then dropped.',
  inUnknownProtocols: 'Packets received for a protocol that the board does not run.',
  outOctets: 'Octets of frames sent, with header and FCS.',
  outUnicast: 'Unicast packets to send.',
  outMulticast: 'Multicast packets to send.',
  outBroadcast: 'Broadcast packets to send.',
  outDiscards: 'Good packets dropped instead of sent.',
  alignmentErrors: 'Frames received with a bad FCS and a partial last octet.',
  fcsErrors: 'Frames received in whole octets with a bad FCS.',
  frameTooLongs: 'Frames received that were over the size limit.',
  internalReceiveErrors: 'Incoming frames lost inside the MAC, such as by an overrun.',
  inRangeLengthErrors: 'Frames whose length field disagrees with their data.',
  outOfRangeLengthFields: 'Frames whose length field is neither a length nor a type.',
  symbolErrors:
    'Carrier events with an invalid symbol; above 10 Mb/s only. A LAN87xx also counts bad idle symbols.',
  falseCarriers: 'Carrier events on an idle line that began no frame; at 100 Mb/s only.',
  internalTransmitErrors: 'Outgoing frames lost inside the MAC, such as by an underrun.',
  sqeTestErrors: 'Failed SQE tests; at 10 Mb/s in half duplex only.',
  lateCollisions: 'Collisions after the slot time: a sign of a duplex mismatch.',
  excessiveCollisions: 'Frames given up after 16 collisions.',
  carrierSenseErrors: 'Attempts to send in which carrier was lost or never seen.',
  singleCollisionFrames: 'Frames sent after one collision.',
  multipleCollisionFrames: 'Frames sent after two or more collisions.',
  deferredTransmissions: 'Frames that waited for a busy medium and met no collision.',
  excessiveDeferrals: 'Frames that waited too long for a busy medium.',
  unknownOpcodes: 'MAC Control frames received with an unsupported opcode.',
  inPauseFrames: 'PAUSE frames received.',
  outPauseFrames: 'PAUSE frames sent.',
  inPfcFrames: 'Priority flow control frames received.',
  outPfcFrames: 'Priority flow control frames sent.',
  inExtensionFrames: 'Extension MAC Control frames received.',
  outExtensionFrames: 'Extension MAC Control frames sent.',
  transmitLpiMicroseconds: 'Microseconds that the transmitter spent in low-power idle.',
  receiveLpiMicroseconds: 'Microseconds that the receiver spent in low-power idle.',
  transmitLpiTransitions: 'Times that the transmitter entered low-power idle.',
  receiveLpiTransitions: 'Times that the receiver entered low-power idle.',
  chipResets: 'Times that the driver re-initialised the chip to recover it.',
  collisionHistogram: 'Frames, sent or given up, that met exactly this many collisions.',
};

export function counter32(
  arc: number,
  name: string,
  counter: CounterName,
  more: Partial<ManagedObject> = {},
): ManagedObject {
  return object(arc, name, COUNTER32, { counter }, COUNTER_DESCRIPTIONS[counter], more);
}

export function counter64(arc: number, name: string, counter: CounterName): ManagedObject {
  return object(arc, name, COUNTER64, { counter }, COUNTER_DESCRIPTIONS[counter]);
}
