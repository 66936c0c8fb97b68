/**
 * The dispatch table as the core reads it. Links are offsets from the table's start; the core turns
 * them into addresses when it mounts the table. An OID is a length byte and its content octets.
 */
import { enumeration, record } from '../../host/abi/layout.ts';

export const Dispatch = {
  version: 1,
  /** As an OID's first octet, which BER forbids, this stands for the enterprise arc. */
  enterpriseMark: 0x80,
  /** In place of an OptionalModule: the run's objects appear only in notifications. */
  neverServed: 0x80,
  maxBytes: 20000,
  maxRules: 255,
} as const;

/** The shape of a row's index; P is an ifIndex. */
export const RowKind = enumeration([
  'scalar', // 0
  'numbered', // 1 to rowCount
  'module', // 1 to the number of modules that are on
  'port', // P
  'mau', // P.1
  'jack', // P.1.1
  'draft', // 1.P
  'collisions', // P.1 to P.16
  'technology', // P.T, for each technology that P can negotiate
  // The rest are lists, whose rows come and go. A is an address's octets, and L their number.
  'address', // P.6.A, for each MAC address that P receives for
  'ipv4Address', // A
  'ipAddress', // V.L.A, where V is 1 for IPv4 and 2 for IPv6
  'ipPrefix', // P.V.L.A and the prefix's length
  'ipv4Neighbour', // P.A
  'ipNeighbour', // P.V.L.A
  'ipRouter', // V.L.A.P
  'ipv4Route', // A
  'managementAddress', // F.L.A, where F is IANA's address family
  'indexed', // whatever the user declares; `rowCount` is the host's number for the index
  'neighbour', // T.P.N: a time mark, and the neighbour's number
  'neighbourPhy', // the same, for a neighbour that sent the MAC/PHY TLV
  'neighbourFrameSize', // likewise for the maximum frame size
  'neighbourAddress', // T.P.N.F.L.A
  'neighbourUnknownTlv', // T.P.N and the TLV's type
  'neighbourOrganizationTlv', // T.P.N, the OUI, the subtype and a count
]);

export const SourceKind = enumeration([
  'word',
  'constant',
  'wide',
  'text',
  'reference', // a word: the address of a text or OID, and above it an arc to append, if not 0
  'rowWord',
  'rowReference',
  'lastIndex',
  'user',
  'listWord',
  'listSpan',
  'ipNumber',
  'admin', // a word or a text of the agent's, which exists only for an admin
]);

/** Append only: the tables that users have generated hold these numbers. */
export const WriteAction = enumeration([
  'initializeMac',
  'macStatus',
  'testStatus',
  'number',
  'text',
  'testAndIncrement',
  'transmitEnabled',
  'promiscuous',
  'pauseMode',
  'mauStatus',
  'defaultType',
  'restartAutoneg',
  'advertisedBits',
  'advertisedSum',
  'advertisedDraft',
  'testType',
  'user',
  'userStored',
  'userLock',
  'push',
]);

export const DispatchHeader = record({
  version: 'u16',
  runs: 'u16',
  runCount: 'u16',
  notifications: 'u16',
  notificationCount: 'u16',
  rules: 'u16',
});

/** Objects that are neighbours in OID order, and share a parent, an index and a module switch. */
export const Run = record({
  firstOid: 'u16',
  objects: 'u16',
  objectsEnd: 'u16',
  rowCount: 'u16', // for each port, where rows belong to ports
  table: 'u16', // set by the core, as are the next five
  next: 'u16',
  nextInBucket: 'u16',
  firstRecord: 'u16',
  lastRecord: 'u16',
  parentLength: 'u8',
  rowKind: 'u8',
  need: 'u8',
  optionalModule: 'u8',
});

export const ObjectRow = record({
  arc: 'u16',
  operand: 'u16', // an offset in the port's or agent's record, a constant, or the user's number
  tag: 'u8',
  source: 'u8',
  need: 'u8',
  rule: 'u8', // counts from 1; 0 is read-only
});

/** Bounds are of a number (signed only for INTEGER), or else of a length. */
export const WriteRule = record({
  min: 'u32',
  max: 'u32',
  action: 'u16',
  choiceCount: 'u16', // if not 0, the only numbers allowed
  choices: 'u32',
});

export const NotificationRow = record({
  oid: 'u16',
  members: 'u16',
  memberCount: 'u8',
  optionalModule: 'u8',
  table: 'u16', // set by the core
});

/** In place of a member's run. Its `object` then links to an OID, which the core looks up. */
export const MemberRun = {
  /** The event's index completes it. */
  column: 0xfffe,
  instance: 0xffff,
} as const;

export const NotificationMember = record({ run: 'u16', object: 'u16' });
