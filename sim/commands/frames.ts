/** Commands that make a counted event happen an exact number of times. */
import { setImmediate } from 'node:timers/promises';
import { UserError } from '../../lib/user-error.ts';
import { Frame } from '../wire/frames.ts';
import type { Repeat, Segment } from '../wire/segment.ts';
import { collisionEvent, EVENTS, EXCESSIVE_COLLISIONS, parseEvent } from './events.ts';
import type { PortEvent } from './events.ts';
import { awaitLinks, type CommandTarget, runTicks } from './target.ts';
import type { Command, Words } from './words.ts';

/** Every frame crosses a chip's model, unless the port can repeat an event by arithmetic. */
const MostEvents = { modelled: 1_000_000, repeated: 10_000_000_000 } as const;
/** A tick this often empties the narrowest counter in any chip before it can lap. */
const EVENTS_PER_TICK = 1024;

function repeaterOf({ board }: Segment, event: PortEvent): Repeat | undefined {
  return event.rationed ? undefined : board.repeat;
}

function parseCount(words: Words, segment: Segment, event: PortEvent): number {
  const most = repeaterOf(segment, event) ? MostEvents.repeated : MostEvents.modelled;
  return words.integer('count', 0, most);
}

function parseLength(words: Words, event: PortEvent): number | undefined {
  if (!words.more) return undefined;
  if (!event.takesLength) {
    throw new UserError('only unicast, multicast, broadcast and foreign frames take a size');
  }
  const { minBytes, maxBytes, fcsBytes } = Frame;
  return words.integer('size', minBytes + fcsBytes, maxBytes + fcsBytes) - fcsBytes;
}

interface Injection {
  readonly segment: Segment;
  readonly event: PortEvent;
  readonly count: number;
  readonly length?: number;
}

/** Causes as many events as may fall between two ticks. Returns how many. */
async function causeBatch({ segment, event, length }: Injection, wanted: number): Promise<number> {
  const { board } = segment;
  const repeat = repeaterOf(segment, event);
  if (repeat) {
    return repeat(wanted, () => {
      event.cause(segment, length);
      void board.drain();
    });
  }
  const count = Math.min(wanted, EVENTS_PER_TICK);
  for (let done = 0; done < count; done++) {
    event.cause(segment, length);
    await board.drain();
  }
  return count;
}

async function inject(target: CommandTarget, injection: Injection): Promise<void> {
  const { segment, event } = injection;
  const { cable, board, traffic } = segment;
  await awaitLinks(target, [segment]);
  // Background frames would blur the counts of good frames and octets.
  segment.traffic = false;
  try {
    await board.drain();
    let left = injection.count;
    while (left > 0 && cable.link && (event.possible?.(cable.link.mode) ?? true)) {
      left -= await causeBatch(injection, left);
      // A MAC that is switched off has left the last outcome unused.
      cable.setNextOutcome(undefined);
      await runTicks(target, 1);
      // Requests are answered during a long injection.
      if (left > 0) await setImmediate();
    }
  } finally {
    segment.traffic = traffic;
  }
}

export const FRAME_COMMANDS: Record<string, Command> = {
  inject: {
    usage: 'inject P EVENT[+EVENT...] COUNT [SIZE]',
    summary: `cause an event COUNT times: ${Object.keys(EVENTS).join(', ')}`,
    parse(words, target) {
      const segment = words.segment(target);
      const event = parseEvent(words.next('event'));
      const count = parseCount(words, segment, event);
      const length = parseLength(words, event);
      return () => inject(target, { segment, event, count, length });
    },
  },

  collide: {
    usage: 'collide P COLLISIONS COUNT',
    summary: 'send COUNT frames that each meet that many collisions (half duplex only)',
    parse(words, target) {
      const segment = words.segment(target);
      const event = collisionEvent(words.integer('number of collisions', 1, EXCESSIVE_COLLISIONS));
      const count = parseCount(words, segment, event);
      return () => inject(target, { segment, event, count });
    },
  },
};
