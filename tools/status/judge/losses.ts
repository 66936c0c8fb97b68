/** The ways to lose frames: which counters show each, and how many are too many. */
import { ERROR_PARTS, type CounterName, type Direction } from '../reading.ts';
import { Threshold } from './thresholds.ts';

export interface Loss {
  /** The counters that add up, each with the noun for one of its events. */
  readonly nouns: Partial<Record<CounterName, string>>;
  /** Counters whose events are among those, and have findings of their own. */
  readonly less?: readonly CounterName[];
  readonly direction: Direction;
  readonly least: number;
  readonly share: number;
  /** No frame need be lost, or not by a fault, so it is never critical. */
  readonly mild?: boolean;
  /** Sound devices count these too, so only steady growth is held against a port. */
  readonly routine?: boolean;
}

export function countersOf({ nouns }: Loss): CounterName[] {
  return Object.keys(nouns) as CounterName[];
}

function loss(direction: Direction, nouns: Loss['nouns'], rest: Partial<Loss> = {}): Loss {
  return { direction, nouns, least: Threshold.lostFrames, share: Threshold.lostShare, ...rest };
}

const DISCARDS = { share: Threshold.discardedShare, mild: true, routine: true };

export const LOSSES = {
  damagedFrames: loss('in', { fcsErrors: 'FCS error', alignmentErrors: 'alignment error' }),
  // A frame with a bad symbol fails its FCS as well, and some PHYs count them between frames.
  badSymbols: loss('in', { symbolErrors: 'symbol error' }, { mild: true }),
  tooLong: loss('in', { frameTooLongs: 'overlong frame' }),
  badLengths: loss('in', {
    inRangeLengthErrors: 'wrong length field',
    outOfRangeLengthFields: 'impossible length field',
  }),
  overruns: loss('in', { internalReceiveErrors: 'MAC receive error' }),
  otherReceiveErrors: loss('in', { inErrors: 'receive error' }, { less: ERROR_PARTS.inErrors }),
  receiveDiscards: loss('in', { inDiscards: 'discard' }, DISCARDS),
  lateCollisions: loss(
    'out',
    { lateCollisions: 'late collision' },
    { least: Threshold.lateCollisions, share: Threshold.lateCollisionShare },
  ),
  givenUp: loss('out', {
    excessiveCollisions: 'excessive collision',
    excessiveDeferrals: 'excessive deferral',
  }),
  lostCarrier: loss('out', { carrierSenseErrors: 'carrier-sense error' }),
  failedSqeTests: loss('out', { sqeTestErrors: 'SQE test error' }, { mild: true, routine: true }),
  underruns: loss('out', { internalTransmitErrors: 'MAC transmit error' }),
  otherTransmitErrors: loss(
    'out',
    { outErrors: 'transmit error' },
    { less: ERROR_PARTS.outErrors },
  ),
  transmitDiscards: loss('out', { outDiscards: 'discard' }, DISCARDS),
} satisfies Record<string, Loss>;
