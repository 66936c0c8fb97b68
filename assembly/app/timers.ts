// An application's periodic calls.
import { host } from './abi';

@unmanaged
class Timer {
  period: u32;
  due: u32;
  /** Its place in the table of functions. */
  work: u32;
}

const MOST_TIMERS: usize = 8;
const TIMER_BYTES = offsetof<Timer>();
const TIMERS = memory.data(<i32>(MOST_TIMERS * TIMER_BYTES), 4);
let count: usize = 0;

export function addTimer(period: u32, work: () => void): void {
  assert(count < MOST_TIMERS, 'every() takes up to 8 functions');
  const timer = changetype<Timer>(TIMERS + count++ * TIMER_BYTES);
  timer.period = period;
  timer.due = host.millis();
  timer.work = work.index;
}

/** Calls keep their rhythm, but missed ones are not made up. */
export function runTimers(): void {
  for (let number: usize = 0; number < count; number++) {
    const timer = changetype<Timer>(TIMERS + number * TIMER_BYTES);
    const late = <u32>host.millis() - timer.due;
    if (<i32>late < 0) continue;
    timer.due += timer.period + (late < timer.period ? 0 : late);
    call_indirect<void>(timer.work);
  }
}
