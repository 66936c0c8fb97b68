import { Timing } from '../../host/abi/core.ts';
import { MICROSECONDS_PER_MILLISECOND } from '../wire/clock.ts';
import type { Peripherals } from '../peripherals.ts';
import type { Segment } from '../wire/segment.ts';

/** A running board, simulated or emulated, as commands need it. */
export interface CommandTarget {
  /** By ifIndex, from 1. */
  readonly segments: readonly Segment[];
  readonly peripherals: Peripherals;
  /**
   * Lets this much of the board's time pass (at most a day): the clock moves, each segment is
   * updated, frames are taken, and the agent's tick runs at least once.
   */
  run(microseconds: number): void | Promise<void>;
  /** Whether long spans cost `run` no more than short ones, so that `advance` may be used. */
  readonly canAdvance: boolean;
}

const TICK_MICROSECONDS = Timing.tickMilliseconds * MICROSECONDS_PER_MILLISECOND;
/** One tick sees a change; the next one acts on what the first wrote to the chip. */
const SETTLING_TICKS = 2;
/** A driver that keeps resetting its chip never gets a link. */
const MOST_LINKING_TICKS = 30;

export async function runTicks(target: CommandTarget, ticks: number): Promise<void> {
  for (let tick = 0; tick < ticks; tick++) await target.run(TICK_MICROSECONDS);
}

/** Runs the board until links that can come up are up, and the agent has seen them. */
export async function settle(target: CommandTarget, segments = target.segments): Promise<void> {
  let quietTicks = 0;
  for (let tick = 0; tick < MOST_LINKING_TICKS && quietTicks < SETTLING_TICKS; tick++) {
    await runTicks(target, 1);
    quietTicks = segments.some(({ cable }) => cable.linking) ? 0 : quietTicks + 1;
  }
}

/** Lets a negotiation that is under way end, such as one that a Set has just restarted. */
export async function awaitLinks(target: CommandTarget, segments = target.segments): Promise<void> {
  if (segments.some(({ cable }) => cable.linking)) await settle(target, segments);
}
