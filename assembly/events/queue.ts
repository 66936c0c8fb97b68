// Notifications that are still to be sent to, or acknowledged by, some target. Oldest first.
import { agent, SCRATCH } from '../base/memory';
import { Config } from '../config/config';
import {
  AgentOption,
  ConfigImage,
  DISPATCH_TABLE,
  host,
  MemberRun,
  Notice,
  NotificationMember,
  NotificationRow,
  ObjectRow,
  SourceKind,
  Switch,
  TargetKind,
} from '../generated';
import { isEnabled, notificationAt, runAt } from '../mib/mount';
import { beginQuiet, isLimited, isQuiet, THE_QUEUE } from './quiet';

/** The agent's notifications and the user's each have this many places, so neither crowds the other. */
const PLACES = 16;
/** The most objects that a built-in notification has. */
const CAPTURED_WORDS = 3;
/** For a new engine, for its clock, and once more. Without a limit, Reports could keep it for ever. */
const MOST_FRESH_STARTS: u32 = 3;

@final
@unmanaged
export class Event {
  notification: NotificationRow;
  record: usize;
  row: u32;
  upTime: u32;
  /** The request-id for the first target; the others count on from it. */
  id: u32;
  /** A bit for each target that does not have it yet. */
  waiting: u32;
  /** A byte for each target: how often a Report has made it start again. */
  freshStarts: u32;
  /** Likewise, how often an inform was sent to it. */
  attemptCounts: u32;

  @inline static at(address: usize): Event {
    return changetype<Event>(address);
  }

  get isUsers(): bool {
    return this.notification.table !== DISPATCH_TABLE;
  }

  /** The address of a word after the fields. */
  @inline private word(position: u32): usize {
    return changetype<usize>(this) + offsetof<Event>() + position * sizeof<u32>();
  }

  /** Where a built-in member's value at the time of the event is kept. */
  captured(member: u32): usize {
    return this.word(member);
  }

  /** Where a target's byte of `attemptCounts` lies. */
  attempts(target: u32): usize {
    return changetype<usize>(this) + offsetof<Event>('attemptCounts') + target;
  }

  /** Where the time at which an inform last went to a target is kept. */
  sentAt(target: u32): usize {
    return this.word(CAPTURED_WORDS + target);
  }
}

export const EVENT_SIZE: usize =
  offsetof<Event>() + (CAPTURED_WORDS + ConfigImage.maxTargets) * sizeof<u32>();
export const EVENTS = memory.data(2 * PLACES * <i32>EVENT_SIZE, 4);

export class Queue {
  static length: u32 = 0;
  static nextId: u32 = 0;

  static get end(): usize {
    return EVENTS + Queue.length * EVENT_SIZE;
  }

  static remove(event: usize): void {
    Queue.length--;
    memory.copy(event, event + EVENT_SIZE, Queue.end - event);
  }
}

export function memberOf(notification: NotificationRow, position: u32): NotificationMember {
  return NotificationMember.at(notification.members + position * NotificationMember.SIZE);
}

export function objectOf(notification: NotificationRow, member: NotificationMember): ObjectRow {
  const run = runAt(notification.table, member.run);
  return ObjectRow.at(run.objects + member.object * ObjectRow.SIZE);
}

/**
 * What the fewest targets lack is worth least, so that one target that is dead costs the others
 * nothing. Among those, a kind that repeats itself every few seconds is worth less than the rest.
 */
function worthOf(event: Event): u32 {
  return 2 * popcnt(event.waiting) + <u32>!isLimited(event.notification);
}

/** Of those that are worth least the oldest goes, since the newest tells the present state. */
function makeRoom(isUsers: bool): void {
  let count = 0;
  let least = EVENTS;
  for (let at = EVENTS; at < Queue.end; at += EVENT_SIZE) {
    if (Event.at(at).isUsers !== isUsers) continue;
    if (count === 0 || worthOf(Event.at(at)) < worthOf(Event.at(least))) least = at;
    count++;
  }
  if (count < PLACES) return;
  if (Event.at(least).waiting) agent.notificationsDropped++;
  Queue.remove(least);
}

/** Whether the user's notifications that this target lacks take half of their places. */
export function isCrowded(target: u32): bool {
  let count = 0;
  for (let at = EVENTS; at < Queue.end; at += EVENT_SIZE) {
    if (Event.at(at).isUsers && Event.at(at).waiting & (1 << target)) count++;
  }
  return count >= PLACES / 2;
}

export function enqueue(notification: NotificationRow, record: usize, row: u32): void {
  if (Config.targetCount === 0) return;
  makeRoom(notification.table !== DISPATCH_TABLE);
  const event = Event.at(Queue.end);
  memory.fill(Queue.end, 0, EVENT_SIZE);
  Queue.length++;
  event.notification = notification;
  event.record = record;
  event.row = row;
  event.upTime = agent.upTime;
  event.waiting = (1 << Config.targetCount) - 1;
  Queue.nextId = (Queue.nextId + ConfigImage.maxTargets) & (i32.MAX_VALUE >> 1);
  event.id = Queue.nextId;
  for (let position: u32 = 0; position < notification.memberCount; position++) {
    const member = memberOf(notification, position);
    if (member.run >= MemberRun.column) continue;
    const object = objectOf(notification, member);
    if (object.source !== SourceKind.word) continue;
    store<u32>(event.captured(position), load<u32>(record + object.operand));
  }
}

function isWanted(notice: u32): bool {
  if (notice === Notice.authenticationFailure) return agent.authenticationTraps === Switch.enabled;
  if (notice !== Notice.ieeeJabberTrap) return true;
  return (Config.agent.options & AgentOption.ieee8023Traps) !== 0;
}

/** Raises a built-in notification about the agent's or a port's record. */
export function raise(notice: u32, record: usize): void {
  const notification = notificationAt(DISPATCH_TABLE, notice);
  if (!isEnabled(notification.optionalModule) || !isWanted(notice)) return;
  if (isQuiet(notification, THE_QUEUE)) return;
  beginQuiet(notification, THE_QUEUE);
  enqueue(notification, record, 0);
}

/** An SNMPv3 inform's ID must not be one whose answer could have been recorded before a restart. */
export function seedIds(): void {
  for (let number: u32 = 0; number < Config.targetCount; number++) {
    if (Config.target(number).targetKind !== TargetKind.informV3) continue;
    host.random(SCRATCH, sizeof<u32>());
    Queue.nextId = load<u32>(SCRATCH) * ConfigImage.maxTargets;
  }
}

function isUnderWay(event: Event, target: u32): bool {
  return (event.waiting & (1 << target)) !== 0 && load<u8>(event.attempts(target)) > 0;
}

/** Whether an inform with this ID has gone to the target, and is not acknowledged yet. */
export function isAwaited(target: u32, id: u32): bool {
  for (let at = EVENTS; at < Queue.end; at += EVENT_SIZE) {
    if (Event.at(at).id + target === id) return isUnderWay(Event.at(at), target);
  }
  return false;
}

export function acknowledge(target: u32, id: u32): void {
  for (let at = EVENTS; at < Queue.end; at += EVENT_SIZE) {
    if (Event.at(at).id + target === id) Event.at(at).waiting &= ~(1 << target);
  }
}

/** The target could not read what it was sent so far, so its informs start again at the next tick. */
export function sendAgain(target: u32): void {
  const shift = 8 * target;
  for (let at = EVENTS; at < Queue.end; at += EVENT_SIZE) {
    const event = Event.at(at);
    const starts = (event.freshStarts >> shift) & u8.MAX_VALUE;
    if (!isUnderWay(event, target) || starts === MOST_FRESH_STARTS) continue;
    event.freshStarts += 1 << shift;
    store<u8>(event.attempts(target), 0);
  }
}
