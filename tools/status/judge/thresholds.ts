/** When a count is a fault. The diagnosis and the monitoring templates use the same figures. */
import { DAY, HOUR } from '../words.ts';

export const Threshold = {
  /** Plugging a cable in can cost a few frames. */
  lostFrames: 5,
  /** About ten times what 10BASE-T's bit error ratio of 1e-8 allows for the longest frames. */
  lostShare: 0.001,
  criticalShare: 0.01,
  /** A sound switch drops some frames in a burst. */
  discardedShare: 0.01,
  /** A sum and its parts are not read at one instant, so it must be this many times their size. */
  sumOverParts: 2,
  /** A sound link has none at all. */
  lateCollisions: 2,
  lateCollisionShare: 0.0001,
  /** Within a few minutes. One loss is somebody moving a cable. */
  recentLinkLosses: 2,
  /** Since the start, at most this far apart on average, and with the last one as near. */
  totalLinkLosses: 3,
  secondsBetweenLinkLosses: HOUR,
  /** Errors and jabber that are rarer than this, on average, are history. */
  secondsBetweenEvents: DAY,
  /** Errors that are rarer than this are not set against frames that may have wrapped. */
  secondsBetweenUnprovenErrors: HOUR,
  /** A port that has been down for longer is unused. */
  secondsDown: HOUR,
  /** Of the budget for the wear of flash. It hovers near 0 while a manager goes on spending it. */
  storesLeft: 10,
} as const;
