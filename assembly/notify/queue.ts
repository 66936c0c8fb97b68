// Notifications that are still to be sent to, or acknowledged by, some target. Oldest first.
import { Config } from '../config';
import {
  AgentOption,
  ConfigImage,
  DISPATCH_TABLE,
  Notice,
  NotificationMember,
  NotificationRow,
  ObjectRow,
  SourceKind,
  Switch,
  TargetKind,
} from '../generated';
import { agent, exchange } from '../memory';
import { isEnabled, notificationAt, runAt } from '../mib/mount';
import { textIs } from '../text';
import { beginQuiet, isQuiet, THE_QUEUE } from './quiet';

const CAPACITY = 16;
/** The most objects that a built-in notification has. */
const CAPTURED_WORDS = 3;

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

  @inline static at(address: usize): Event {
    return changetype<Event>(address);
  }

  /** The address of a word after the fields. */
  @inline private word(position: u32): usize {
    return changetype<usize>(this) + offsetof<Event>() + position * sizeof<u32>();
  }

  /** Where a built-in member's value at the time of the event is kept. */
  captured(member: u32): usize {
    return this.word(member);
  }

  /** Where the times that an inform was sent to a target are counted. */
  attempts(target: u32): usize {
    return this.word(CAPTURED_WORDS + target);
  }

  /** Where the time at which it is next due is kept. */
  deadline(target: u32): usize {
    return this.word(CAPTURED_WORDS + ConfigImage.maxTargets + target);
  }
}

export const EVENT_SIZE: usize =
  offsetof<Event>() + (CAPTURED_WORDS + 2 * ConfigImage.maxTargets) * sizeof<u32>();
export const EVENTS = memory.data(CAPACITY * <i32>EVENT_SIZE, 4);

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

/** When the queue is full the oldest goes, since the newest tells the present state. */
export function enqueue(notification: NotificationRow, record: usize, row: u32): void {
  if (Config.targetCount === 0) return;
  if (Queue.length === CAPACITY) {
    Queue.remove(EVENTS);
    agent.notificationsDropped++;
  }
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
    const object = objectOf(notification, memberOf(notification, position));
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

/** Takes a Response. Returns whether it came from a target of informs. */
export function acknowledgeInform(id: u32, community: usize, length: u32): bool {
  const number = id % ConfigImage.maxTargets;
  if (number >= Config.targetCount) return false;
  const target = Config.target(number);
  if (target.targetKind !== TargetKind.informV2c || target.address !== exchange.sourceAddress) {
    return false;
  }
  if (!textIs(target.name, community, length)) return false;
  for (let at = EVENTS; at < Queue.end; at += EVENT_SIZE) {
    if (Event.at(at).id + number === id) Event.at(at).waiting &= ~(1 << number);
  }
  return true;
}
