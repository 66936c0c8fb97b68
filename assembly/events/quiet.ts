// Keeps notifications of a limited kind five seconds apart: as they enter the queue, so that they
// cannot fill it, and again at each target, since those that waited would leave together.
import { after, isDue, SECOND } from '../base/clock';
import { agent } from '../base/memory';
import { BuiltIn, ConfigImage, DISPATCH_TABLE, Notice, NotificationRow } from '../generated';
import { notificationAt } from '../mib/mount';

/** A place is a target's number, or this. */
export const THE_QUEUE: u32 = ConfigImage.maxTargets;
const PLACES: u32 = THE_QUEUE + 1;

/** The hundredth covers the clock's rounding. */
const QUIET_TIME = 5 * SECOND + 1;
const LIMITED: u32 =
  (1 << Notice.authenticationFailure) |
  (1 << Notice.ifMauJabberTrap) |
  (1 << Notice.mauJabberTrap) |
  (1 << Notice.ieeeJabberTrap);

const TIMES: u32 = BuiltIn.notifications * PLACES;
/** For each built-in notification and each place, the time before which no other passes. */
const QUIET_UNTIL = memory.data(TIMES * sizeof<u32>(), 4);
let lastDragged: u32 = 0;

/** Where the time is kept, or 0 if the kind is not limited. */
function quietUntil(notification: NotificationRow, place: u32): usize {
  if (notification.table !== DISPATCH_TABLE) return 0;
  const offset = notification.start - notificationAt(DISPATCH_TABLE, 0).start;
  const notice = <u32>(offset / NotificationRow.SIZE);
  return (LIMITED >> notice) & 1 ? QUIET_UNTIL + (notice * PLACES + place) * sizeof<u32>() : 0;
}

export function isLimited(notification: NotificationRow): bool {
  return quietUntil(notification, THE_QUEUE) !== 0;
}

export function isQuiet(notification: NotificationRow, place: u32): bool {
  const time = quietUntil(notification, place);
  return time !== 0 && !isDue(load<u32>(time));
}

export function beginQuiet(notification: NotificationRow, place: u32): void {
  const time = quietUntil(notification, place);
  if (time) store<u32>(time, after(QUIET_TIME));
}

/** A time left behind would seem to lie ahead again after 248 days. One a tick is often enough. */
export function dragQuietTimes(): void {
  lastDragged = (lastDragged + 1) % TIMES;
  const time = QUIET_UNTIL + lastDragged * sizeof<u32>();
  if (isDue(load<u32>(time))) store<u32>(time, agent.upTime);
}
