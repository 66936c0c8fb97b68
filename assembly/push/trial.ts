// Chooses the slot that runs, and begins and ends a trial.
import { ImageCheck } from '../base/image';
import { log } from '../base/log';
import { agent, plan } from '../base/memory';
import { host, Message, PushLimit, PushSlot, PushState } from '../generated';
import { Pushed } from './image';
import { areSlotsClaimed, hasSlots, isKept, markKept, markTried, otherSlot } from './slots';
import { runningSlot, sequenceOf, stampSlot, wasTried } from './slots';

const MILLISECONDS_PER_SECOND: u32 = 1000;

function isWhole(slot: u32): bool {
  return sequenceOf(slot) !== 0 && Pushed.open(slot) === ImageCheck.whole;
}

function run(pushState: u32): u32 {
  plan.configOffset = Pushed.configOffset;
  plan.appOffset = Pushed.appOffset;
  return pushState;
}

/** Returns a PushState. If a push is to run, the Plan has its offsets and `Pushed` is that one. */
export function chooseSlot(): u32 {
  if (!hasSlots()) return PushState.unavailable;
  const newest = sequenceOf(PushSlot.bytes) > sequenceOf(0) ? PushSlot.bytes : 0;
  if (!areSlotsClaimed() || sequenceOf(newest) === 0) return PushState.provisioned;
  if (isWhole(newest)) {
    if (isKept(newest)) return run(PushState.kept);
    // The mark comes first, so that whatever goes wrong, the next boot does not try it again.
    if (!wasTried(newest) && markTried(newest)) {
      const trial = Pushed.contents.trialSeconds * MILLISECONDS_PER_SECOND;
      plan.trialMilliseconds = PushLimit.restartMilliseconds + trial;
      log(Message.onTrial);
      return run(PushState.onTrial);
    }
  }
  log(Message.wentBack);
  const older = otherSlot(newest);
  return isKept(older) && isWhole(older) ? run(PushState.wentBack) : PushState.wentBack;
}

/** The board goes back, unless a newer slot has been stamped. */
export function restartSoon(): void {
  plan.pushState = PushState.restarting;
  host.scheduleRestart(PushState.restarting, PushLimit.restartMilliseconds);
}

export function beginTrial(slot: u32): bool {
  if (!stampSlot(slot)) return false;
  agent.pushState = PushState.restarting;
  restartSoon();
  return true;
}

export function keepTrial(): bool {
  if (!markKept(runningSlot())) return false;
  agent.pushState = PushState.kept;
  host.scheduleRestart(PushState.kept, 0);
  log(Message.confirmed);
  return true;
}
