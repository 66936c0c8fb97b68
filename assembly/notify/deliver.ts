// Sends what is queued, and repeats informs until they are acknowledged or their retries are spent.
import { agent } from '../base/memory';
import { Outgoing } from '../ber/outgoing';
import { Config } from '../config/config';
import { Event, EVENT_SIZE, EVENTS, isCrowded, Queue } from '../events/queue';
import { beginQuiet, dragQuietTimes, isQuiet } from '../events/quiet';
import { sendTo } from '../events/target';
import { TargetKind } from '../generated';
import { isDiscovered } from '../snmp/inform-receiver';
import { encodeNotification, encodeProbe } from './encode';
import { mayBeTold } from './view';

const enum Delivery {
  finished,
  waiting,
  /** An inform has no answer yet. */
  unanswered,
  noNetwork,
}

function giveUp(): Delivery {
  agent.notificationsDropped++;
  return Delivery.finished;
}

function deliver(event: Event, number: u32): Delivery {
  const target = Config.target(number);
  const attempts: u32 = load<u8>(event.attempts(number));
  const elapsed = agent.upTime - load<u32>(event.sentAt(number));
  if (attempts > 0 && elapsed < target.timeoutCentiseconds) return Delivery.unanswered;
  if (attempts > target.retries) return giveUp();
  if (attempts === 0 && isQuiet(event.notification, number)) return Delivery.waiting;
  if (!mayBeTold(target, event)) return Delivery.finished;

  const kind = target.targetKind;
  const probes = kind === TargetKind.informV3 && !isDiscovered(number);
  const message = probes ? encodeProbe(event.id + number) : encodeNotification(event, number);
  if (!message) return giveUp();
  if (!sendTo(target, message, Outgoing.end - message)) return Delivery.noNetwork;
  if (attempts === 0 && !probes) beginQuiet(event.notification, number);
  agent.outPackets++;
  if (probes) agent.outGets++;
  else agent.outTraps++;
  if (kind !== TargetKind.informV2c && kind !== TargetKind.informV3) return Delivery.finished;
  store<u8>(event.attempts(number), attempts + 1);
  store<u32>(event.sentAt(number), agent.upTime);
  return Delivery.unanswered;
}

/**
 * To keep the order, a target gets nothing more in this tick once it cannot be reached, or has an
 * inform unanswered: that one may be lost, and its repeat would arrive after the next.
 */
export function deliverNotifications(): void {
  dragQuietTimes();
  // A bit for each target.
  let agentsHeld: u32 = 0;
  let usersHeld: u32 = 0;
  let at = EVENTS;
  while (at < Queue.end) {
    const event = Event.at(at);
    const held = event.isUsers ? usersHeld : agentsHeld;
    for (let number: u32 = 0; number < Config.targetCount; number++) {
      const bit: u32 = 1 << number;
      if (!(event.waiting & bit & ~held)) continue;
      const delivery = deliver(event, number);
      if (delivery === Delivery.finished) event.waiting &= ~bit;
      if (delivery === Delivery.noNetwork) {
        agentsHeld |= bit;
        usersHeld |= bit;
      } else if (delivery === Delivery.unanswered && !(agentsHeld & bit)) {
        agentsHeld |= bit;
        // An application can fill its places within one time-out. Disorder is better than loss.
        if (!isCrowded(number)) usersHeld |= bit;
      }
    }
    if (event.waiting) at += EVENT_SIZE;
    else Queue.remove(at);
  }
}
