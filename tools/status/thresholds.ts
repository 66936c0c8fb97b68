/** When a count is a fault. The diagnosis and the monitoring templates use the same figures. */
import { DAY, HOUR } from './words.ts';

export const Threshold = {
  /** Plugging a cable in can damage a few frames. */
  damagedFrames: 5,
  /** About ten times what 10BASE-T's bit error ratio of 1e-8 allows for the longest frames. */
  damagedShare: 0.001,
  criticalShare: 0.01,
  /** A sound link has none at all. */
  lateCollisions: 2,
  lateCollisionShare: 0.0001,
  /** Within a few minutes. One loss is somebody moving a cable. */
  recentLinkLosses: 2,
  /** Since the start, at most this far apart on average, and with the last one as near. */
  totalLinkLosses: 3,
  secondsBetweenLinkLosses: HOUR,
  /** Rarer jabber than this, on average, is history. */
  secondsBetweenJabbers: DAY,
} as const;
