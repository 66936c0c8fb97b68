// Decides what runs in this boot: which configuration, and whether its application.
import { ImageCheck } from './base/image';
import { log } from './base/log';
import { plan, SCRATCH } from './base/memory';
import { regionLength } from './base/region';
import { StoredConfig } from './config/stored';
import { AppRecord, Message, PushRefusal, RecordKind, Region, StartStatus } from './generated';
import { Pushed } from './push/image';
import { chooseSlot } from './push/trial';
import { checkAppImage, contents } from './sandbox/image';

/** Returns a StartStatus. */
function openConfig(region: u32, offset: u32, room: u32): u32 {
  const check = StoredConfig.open(region, offset, room);
  if (check === ImageCheck.tooNew) return StartStatus.configTooNew;
  if (check === ImageCheck.damaged) return StartStatus.configDamaged;
  return StoredConfig.isForOtherBoard ? StartStatus.otherBoard : StartStatus.ok;
}

/** Takes a PushRefusal, and returns a Message. */
function reasonOf(refusal: u32): u32 {
  if (refusal === PushRefusal.noAppEngine) return Message.appNoEngine;
  if (refusal === PushRefusal.otherApp) return Message.appOther;
  if (refusal === PushRefusal.tooLarge) return Message.appTooLarge;
  return refusal === PushRefusal.tooNew ? Message.appTooNew : Message.appDamaged;
}

/** Without its application the agent still runs, so that the board can be reached. */
function chooseApp(region: u32, offset: u32, room: u32): void {
  if (!StoredConfig.find(RecordKind.app, AppRecord.SIZE)) return;
  const length = AppRecord.at(SCRATCH).imageLength;
  const refusal = checkAppImage(AppRecord.at(SCRATCH), region, offset, room);
  if (refusal !== PushRefusal.none) {
    log(Message.appCannotRun, reasonOf(refusal));
    return;
  }
  plan.appLength = length;
  plan.appTableLength = contents.tableLength;
}

/** Fills in the Plan, and returns a StartStatus. */
export function choosePlan(): u32 {
  let status = openConfig(Region.config, 0, regionLength(Region.config));
  if (status !== StartStatus.ok) return status;
  plan.pushState = chooseSlot();
  if (plan.configOffset) {
    status = openConfig(Region.slots, plan.configOffset, Pushed.contents.configLength);
    if (status !== StartStatus.ok) return status;
    chooseApp(Region.slots, plan.appOffset, Pushed.end - plan.appOffset);
  } else {
    chooseApp(Region.app, 0, regionLength(Region.app));
  }
  plan.configLength = StoredConfig.length;
  return StartStatus.ok;
}
