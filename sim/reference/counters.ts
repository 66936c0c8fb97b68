import { Counter, type CounterName, PortLimit } from '../../host/abi/port.ts';
import type { TransmitOutcome } from '../wire/wire.ts';

/** Leaves room for what else is counted before the next tick takes the counters. */
const MOST_PER_TICK = 0xf000_0000;

export class Counters {
  readonly values = new Uint32Array(PortLimit.counters);

  add(name: CounterName, amount = 1): void {
    this.#add(Counter[name], amount);
  }

  /** Counts what befell a frame on its way out, as RFC 3635 describes each counter. */
  addOutcome(outcome: TransmitOutcome): void {
    const { collisions, aborted } = outcome;
    if (collisions > 0) this.#add(Counter.collisionHistogram + collisions - 1, 1);
    if (outcome.sqeTestError) this.add('sqeTestErrors');
    if (outcome.excessiveDeferral) this.add('excessiveDeferrals');

    if (outcome.lateCollision) this.add('lateCollisions');
    else if (collisions === PortLimit.histogramCells) this.add('excessiveCollisions');
    else if (outcome.carrierLost) this.add('carrierSenseErrors');
    else if (outcome.underrun) this.add('internalTransmitErrors');

    if (aborted) return;
    if (collisions > 1) this.add('multipleCollisionFrames');
    else if (collisions === 1) this.add('singleCollisionFrames');
    else if (outcome.deferred) this.add('deferredTransmissions');
  }

  /** Runs `event` once, and counts it up to `times` times: as often as no counter laps. */
  repeat(times: number, event: () => void): number {
    const before = this.values.slice();
    event();
    const growth = this.values.map((value, at) => value - (before[at] as number));
    const counted = Math.min(times, Math.floor(MOST_PER_TICK / Math.max(1, ...growth)));
    growth.forEach((amount, at) => this.#add(at, amount * (counted - 1)));
    return counted;
  }

  #add(counter: number, amount: number): void {
    this.values[counter] = (this.values[counter] as number) + amount;
  }
}
