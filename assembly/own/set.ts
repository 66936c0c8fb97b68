// The part of a Set that falls to the user's own objects. Their old values are kept, for undo, in
// the outgoing buffer, which is idle until the Set is over.
import { SCRATCH } from '../base/memory';
import { setText, textEnd, textLength } from '../base/text';
import { LIST } from '../ber/outgoing';
import { Tag } from '../ber/tags';
import { Cursor } from '../cursor/cursor';
import { MOST_ARC_BYTES, unpackOid } from '../cursor/own-arcs';
import { Limit, ObjectRead, SourceKind, WriteAction, WritePhase, WriteResult } from '../generated';
import { NewValue, ruleAtCursor } from '../pdu/new-value';
import { Outcome } from '../pdu/outcome';
import { Status } from '../pdu/protocol';
import { Request, Varbind, VARBIND_SIZE, VARBINDS } from '../pdu/request';
import { readUserObject, writeUserObject } from './value';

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

function isLock(): bool {
  return ruleAtCursor().action === WriteAction.userLock;
}

/** Returns a WriteResult. */
export function writeNewValue(phase: u32): u32 {
  if (NewValue.tag === Tag.octets) return writeUserObject(phase, NewValue.content, NewValue.length);
  if (NewValue.tag === Tag.oid) {
    const length = unpackOid(SCRATCH, NewValue.content, NewValue.content + NewValue.length);
    return length > MOST_ARC_BYTES
      ? WriteResult.wrongValue
      : writeUserObject(phase, SCRATCH, length);
  }
  store<i64>(SCRATCH, isLock() ? (NewValue.number + 1) & i32.MAX_VALUE : NewValue.number);
  return writeUserObject(phase, SCRATCH, sizeof<i64>());
}

/** Keeps the old value of the object at the cursor, and asks whether it would take the new one. */
export function testUserWrite(): Status {
  const length = readUserObject();
  if (length < 0) return length === ObjectRead.absent ? Status.noCreation : Status.genErr;
  if (isLock() && load<i32>(SCRATCH) !== <i32>NewValue.number) return Status.inconsistentValue;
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
    const result = writeNewValue(WritePhase.commit);
    if (result === WriteResult.ok) continue;
    Outcome.fail(result === WriteResult.genErr ? Status.genErr : Status.commitFailed, committedEnd);
    return false;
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
    const result = writeUserObject(WritePhase.commit, SCRATCH, textLength(oldValue));
    // An application that has trapped starts afresh, which undoes all.
    if (result !== WriteResult.ok && result !== WriteResult.genErr)
      Outcome.fail(Status.undoFailed, 0);
    oldValue = textEnd(oldValue);
  }
}
