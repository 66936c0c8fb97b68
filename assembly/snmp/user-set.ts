// The part of a Set that falls to the user's own objects. Their old values are kept, for undo, in
// the outgoing buffer, which is idle until the Set is over.
import { host, Limit, ObjectRead, SourceKind, WritePhase, WriteResult } from '../generated';
import { SCRATCH } from '../memory';
import { Cursor } from '../mib/cursor';
import { readUserObject, userRow } from '../mib/value';
import { setText, textEnd, textLength } from '../text';
import { NewValue } from './new-value';
import { Outcome } from './outcome';
import { LIST } from './outgoing';
import { Status } from './protocol';
import { Request, Varbind, VARBIND_SIZE, VARBINDS } from './request';

let oldValuesEnd: usize = 0;
/** The varbinds before this one have been committed. */
let committedEnd: usize = 0;

export function beginUserSet(): void {
  oldValuesEnd = LIST;
  committedEnd = VARBINDS;
}

export function isUserObject(): bool {
  return Cursor.object.source === SourceKind.user;
}

function write(phase: u32, value: usize, length: u32): u32 {
  return host.objectWrite(Cursor.object.operand, userRow(), phase, value, length);
}

function writeNewValue(phase: u32): u32 {
  if (!NewValue.isNumber) return write(phase, NewValue.content, NewValue.length);
  store<i64>(SCRATCH, NewValue.number);
  return write(phase, SCRATCH, sizeof<i64>());
}

/** Keeps the old value of the object at the cursor, and asks whether it would take the new one. */
export function testUserWrite(): Status {
  const length = readUserObject();
  if (length < 0) return length === ObjectRead.absent ? Status.noCreation : Status.genErr;
  if (oldValuesEnd + length >= LIST + Limit.datagramBytes) return Status.resourceUnavailable;
  setText(oldValuesEnd, SCRATCH, length);
  oldValuesEnd = textEnd(oldValuesEnd);

  const result = writeNewValue(WritePhase.test);
  const isRefusal =
    result === WriteResult.wrongValue ||
    result === WriteResult.inconsistentValue ||
    result === WriteResult.resourceUnavailable;
  return result === WriteResult.ok || isRefusal ? result : Status.genErr;
}

export function commitUserWrites(): bool {
  for (; committedEnd < Request.varbindsEnd; committedEnd += VARBIND_SIZE) {
    Varbind.at(committedEnd).restoreCursor();
    if (!isUserObject()) continue;
    NewValue.read(Varbind.at(committedEnd));
    if (writeNewValue(WritePhase.commit) !== WriteResult.ok) {
      Outcome.fail(Status.commitFailed, committedEnd);
      return false;
    }
  }
  return true;
}

export function undoUserWrites(): void {
  let oldValue = LIST;
  for (let at = VARBINDS; at < committedEnd; at += VARBIND_SIZE) {
    Varbind.at(at).restoreCursor();
    if (!isUserObject()) continue;
    // The host wants numbers aligned, which the kept values are not.
    memory.copy(SCRATCH, oldValue + 1, textLength(oldValue));
    if (write(WritePhase.commit, SCRATCH, textLength(oldValue)) !== WriteResult.ok) {
      Outcome.fail(Status.undoFailed, 0);
    }
    oldValue = textEnd(oldValue);
  }
}
