import { UserError } from '../../lib/user-error.ts';
import { MICROSECONDS_PER_SECOND } from '../wire/clock.ts';
import { awaitLinks } from './target.ts';
import type { Command } from './words.ts';

const HOUR_SECONDS = 3600;
const MOST_SECONDS = 1500 * 24 * HOUR_SECONDS;
/** Traffic, retries and timers live through the first two minutes second by second. */
const FINE_STEPS = 120;
/** The core must see the clock at least once a day. */
const COARSE_STEP_SECONDS = 23 * HOUR_SECONDS;

export const ADVANCE_COMMAND: Command = {
  usage: 'advance SECONDS',
  summary: "move the board's clock on (sim only)",
  parse(words, target) {
    if (!target.canAdvance) {
      throw new UserError('advance works only in dot3 sim: emulated firmware keeps its own time');
    }
    const seconds = words.decimal('time', 0, MOST_SECONDS);
    return async () => {
      let left = Math.round(seconds * MICROSECONDS_PER_SECOND);
      for (let step = 0; left > 0; step++) {
        const stepSeconds = step < FINE_STEPS ? 1 : COARSE_STEP_SECONDS;
        const span = Math.min(left, stepSeconds * MICROSECONDS_PER_SECOND);
        await target.run(span);
        left -= span;
      }
      // A timer that ran out in the last step may have made a link negotiate.
      await awaitLinks(target);
    };
  },
};
