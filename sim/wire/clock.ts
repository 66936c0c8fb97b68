import type { Clock } from './wire.ts';

export const MICROSECONDS_PER_MILLISECOND = 1000;
export const MICROSECONDS_PER_SECOND = 1_000_000;

/** A clock that moves only when it is told to. */
export class ManualClock implements Clock {
  #now = 0;

  nowMicroseconds(): number {
    return this.#now;
  }

  advanceMicroseconds(microseconds: number): void {
    if (!Number.isFinite(microseconds) || microseconds < 0) {
      throw new RangeError(`a clock cannot advance by ${microseconds} microseconds`);
    }
    this.#now += microseconds;
  }
}
