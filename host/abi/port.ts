/** What a port (a driver, or the reference port) and the core tell each other. */
import { bytes, enumeration, flags, record, text } from './layout.ts';

export const Chip = enumeration(
  ['reference', 'enc28j60', 'w5500', 'lan8720a', 'lan8742a', 'other'],
  1,
);

/**
 * What a port is attached to; 0 is twisted pair too. It limits the port's abilities and
 * capabilities: only twisted pair negotiates.
 */
export const Medium = enumeration(
  [
    'twistedPair', // 10BASE-T, 100BASE-TX and 1000BASE-T
    'aui',
    'base5',
    'foirl',
    'base2',
    'baseFp',
    'baseFb',
    'baseFl',
    'broad36',
    'baseT4',
    'baseFx',
  ],
  1,
);

/** As IANAifJackType numbers them; 0 is the one that is usual for the medium. */
// prettier-ignore
export const Connector = enumeration(
  [
    'other', 'rj45', 'rj45S', 'db9', 'bnc', 'fAUI', 'mAUI', 'fiberSC', 'fiberMIC', 'fiberST',
    'telco', 'mtrj', 'hssdc', 'fiberLC',
  ],
  1,
);

/**
 * AUI, coax, 10BASE-FP and 10BASE-FB have states that clause 22 cannot show, so their ports answer
 * this register with a LineState. All but 10BASE-FB show a link in BMSR whenever they have power.
 */
export const MediumRegister = { lineState: 16 } as const;
export const LineState = enumeration([
  'untested', // nothing has been sent without a collision since power-up or a reset
  'normal',
  'noLoopback', // the last such transmission did not come back
  'invalidSignal', // this and the rest: 10BASE-FB only
  'remoteJabber',
  'remoteLinkLoss',
  'remoteTest',
]);

/** Speed and duplex, from worst to best. */
export const Mode = enumeration([
  'none',
  'half10',
  'full10',
  'half100',
  'full100',
  'half1000',
  'full1000',
]);

/** A set of modes, as offered in negotiation: mode `m` is bit `m - 1`. */
export const Ability = flags([
  'half10',
  'full10',
  'half100',
  'full100',
  'half1000',
  'full1000',
  'pause',
  'asymmetricPause',
]);

/** What a port can do. The core uses no register bit or operation outside these. */
export const Capability = flags([
  'autoneg', // BMCR 12 and 9, BMSR 5, ANAR; with a 1000 Mb/s ability also register 9
  'advertise', // ANAR takes any subset of the abilities; otherwise it is read-only
  'partnerAbilities', // ANLPAR and ANER; with a 1000 Mb/s ability also register 10
  'jabber', // BMSR 1
  'remoteFault', // BMSR 4
  'standby', // BMCR 10
  'shutdown', // BMCR 11
  'reset', // BMCR 15
  'pause', // MAC Control and PAUSE
  'pfc',
  'extension',
  'loopback',
  'tdr',
  'promiscuous',
  'observed', // another driver runs it: BMCR and ANAR give its settings, and nothing is written
]);

/** The MAC's whole state, as the core wants it. */
export const MacFlag = flags([
  'receive',
  'transmit',
  'multicast',
  'promiscuous',
  'sendPause',
  'obeyPause',
  'pfc',
  'initialize', // not a state: re-initialise the MAC now, without dropping the link
  'lldp', // takes LLDP's and CDP's addresses, with or without `multicast`
  'ipv6', // likewise IPv6's groups, without which no neighbour finds the board
]);

/**
 * A port's counters. Octets include header and FCS. A bad frame counts in exactly one error, and
 * in no frame or octet counter. A bad symbol counts besides, and fails its frame's FCS.
 * MAC Control frames count in octets, but not as packets.
 */
export const Counter = enumeration([
  'inOctets',
  'inUnicast',
  'inMulticast',
  'inBroadcast',
  'inDiscards',
  'inUnknownProtocols',
  'outOctets',
  'outUnicast',
  'outMulticast',
  'outBroadcast',
  'outDiscards',
  'alignmentErrors',
  'fcsErrors',
  'frameTooLongs',
  'internalReceiveErrors',
  'inRangeLengthErrors',
  'outOfRangeLengthFields',
  'symbolErrors',
  'falseCarriers',
  'internalTransmitErrors',
  'sqeTestErrors',
  'lateCollisions',
  'excessiveCollisions',
  'carrierSenseErrors',
  'singleCollisionFrames',
  'multipleCollisionFrames',
  'deferredTransmissions',
  'excessiveDeferrals',
  'unknownOpcodes',
  'inPauseFrames',
  'outPauseFrames',
  'inPfcFrames',
  'outPfcFrames',
  'inExtensionFrames',
  'outExtensionFrames',
  'transmitLpiMicroseconds',
  'receiveLpiMicroseconds',
  'transmitLpiTransitions',
  'receiveLpiTransitions',
  'chipResets', // the driver re-initialised the chip; the core then writes its settings again
  'collisionHistogram', // first of the histogram's cells: frames that met 1, 2 ... 16 collisions
]);
export type CounterName = keyof typeof Counter;

const HISTOGRAM_CELLS = 16;
export const PortLimit = {
  histogramCells: HISTOGRAM_CELLS,
  counters: Counter.collisionHistogram + HISTOGRAM_CELLS,
  nameLength: 15,
  descriptionLength: 63,
} as const;

/** The length at which a frame is too long: 1518, or 1522 if tagged, or 2000. */
export const MaxFrame = enumeration(['unknown', 'base', 'tagged', 'envelope'], 1);

/** `loopback` and `tdr` start a test. The port owns the PHY until it reports an end. */
export const TestCommand = enumeration(['poll', 'loopback', 'tdr', 'abort']);
export const TestState = enumeration(['running', 'passed', 'initError', 'loopbackError']);
export const CableFault = enumeration(['unknown', 'none', 'open', 'short'], 1);

/** A test's answer is `state | fault << faultShift | decimetres << distanceShift`. */
export const TestAnswer = { faultShift: 8, distanceShift: 16 } as const;

export const PortDescription = record({
  measured: 'u64', // bit n: Counter n is really measured (one bit for the whole histogram)
  capabilities: 'u32',
  abilities: 'u32',
  chip: 'u8',
  maxFrame: 'u8',
  address: bytes(6),
  name: text(PortLimit.nameLength),
  description: text(PortLimit.descriptionLength),
  medium: 'u8',
  connector: 'u8',
});

/** By how much one counter has grown. */
export const CounterDelta = record({ counter: 'u32', amount: 'u32' });
