// Stores what managers set the user's objects to, and gives it to their setters after a restart.
import { agent } from '../base/memory';
import { setText, textIs, textLength } from '../base/text';
import { Cursor } from '../cursor/cursor';
import { locate, Place } from '../cursor/locate';
import { ObjectRead, WriteAction, WritePhase, WriteResult } from '../generated';
import { checkSyntax, NewValue, ruleAtCursor } from '../pdu/new-value';
import { Outcome } from '../pdu/outcome';
import { Status } from '../pdu/protocol';
import { Request, Varbind, VARBIND_SIZE, VARBINDS } from '../pdu/request';
import { App } from '../sandbox/app';
import { ENTRIES, Entry, Mark, OwnEntries } from '../state/own-entries';
import { RECORD_END, spareRoomOfRecord } from '../state/stored-state';
import { writeNewValue } from './set';
import { readUserObject } from './value';

function isStoredObject(): bool {
  return Cursor.object.rule !== 0 && ruleAtCursor().action === WriteAction.userStored;
}

/** Place.noObject too where the object is not a stored one any more. */
function locateEntry(entry: Entry): Place {
  const place = locate(entry.name + 1, textLength(entry.name));
  return place !== Place.noObject && isStoredObject() ? place : Place.noObject;
}

/** The last varbind of the Set that names this instance, or 0. */
function lastVarbindNamed(name: usize, length: u32): usize {
  for (let at = Request.varbindsEnd - VARBIND_SIZE; at >= VARBINDS; at -= VARBIND_SIZE) {
    const varbind = Varbind.at(at);
    if (varbind.nameLength === <u16>length && !memory.compare(varbind.name, name, length))
      return at;
  }
  return 0;
}

/** Reads the varbind's value, if it is one to store. */
function isToStore(at: usize): bool {
  const varbind = Varbind.at(at);
  varbind.restoreCursor();
  NewValue.read(varbind);
  return isStoredObject() && lastVarbindNamed(varbind.name, varbind.nameLength) === at;
}

function isStoredAlready(varbind: Varbind): bool {
  for (let at = ENTRIES; at < OwnEntries.end; at = Entry.at(at).end) {
    const entry = Entry.at(at);
    if (!textIs(entry.name, varbind.name, varbind.nameLength)) continue;
    const isSame = entry.tag === <u8>NewValue.tag;
    return (
      isSame && entry.mark === Mark.given && textIs(entry.value, NewValue.content, NewValue.length)
    );
  }
  return false;
}

/** Copies the entries that the Set leaves. Returns their end, which may lie past the record's. */
function draftOldEntries(out: usize, dropsDue: bool): usize {
  for (let at = ENTRIES; at < OwnEntries.end; at = Entry.at(at).end) {
    const entry = Entry.at(at);
    const isReplaced = lastVarbindNamed(entry.name + 1, textLength(entry.name)) !== 0;
    if (isReplaced || (dropsDue && entry.mark === Mark.due)) continue;
    if (locateEntry(entry) === Place.noObject) continue;
    const length = entry.end - at;
    if (out + length <= RECORD_END) memory.copy(out, at, length);
    out += length;
  }
  return out;
}

function draftEntries(dropsDue: bool): bool {
  const start = spareRoomOfRecord();
  let out = draftOldEntries(start, dropsDue);
  for (let at = VARBINDS; at < Request.varbindsEnd; at += VARBIND_SIZE) {
    if (!isToStore(at)) continue;
    const varbind = Varbind.at(at);
    const entry = Entry.at(out);
    out = entry.name + 1 + varbind.nameLength + 1 + NewValue.length;
    if (out > RECORD_END || max(<u32>varbind.nameLength, NewValue.length) > u8.MAX_VALUE)
      return false;
    entry.tag = <u8>NewValue.tag;
    entry.mark = <u8>Mark.given;
    setText(entry.name, varbind.name, varbind.nameLength);
    setText(entry.value, NewValue.content, NewValue.length);
  }
  OwnEntries.draft = start;
  OwnEntries.draftBytes = <u32>(out - start);
  return true;
}

/** Prepares the entries that storing this Set will write. Values of rows that are gone make room. */
export function draftStoredValues(): bool {
  for (let at = VARBINDS; at < Request.varbindsEnd; at += VARBIND_SIZE) {
    if (!isToStore(at) || isStoredAlready(Varbind.at(at))) continue;
    if (draftEntries(false) || draftEntries(true)) return true;
    Outcome.fail(Status.resourceUnavailable, at);
    return false;
  }
  return true;
}

/** An entry stays due while its row is missing. Returns a WriteResult. */
function restore(entry: Entry): u32 {
  const place = locateEntry(entry);
  if (place !== Place.noObject) {
    if (place !== Place.exact || readUserObject() === ObjectRead.absent) return WriteResult.ok;
  }
  NewValue.set(entry.tag, entry.value + 1, textLength(entry.value));
  // The declaration may have changed since the value was stored.
  const fits = place === Place.exact && checkSyntax(ruleAtCursor()) === Status.noError;
  const result = fits ? writeNewValue(WritePhase.commit) : WriteResult.wrongValue;
  entry.mark = <u8>(result === WriteResult.ok ? Mark.given : Mark.refused);
  return result;
}

/** Not at start: a program sets up what its setters need only once the agent runs. */
export function restoreDueValues(): void {
  if (App.isDown) return;
  let anyDue = false;
  for (let at = ENTRIES; at < OwnEntries.end; at = Entry.at(at).end) {
    const entry = Entry.at(at);
    if (entry.mark !== Mark.due) continue;
    // The application has trapped. The rest must wait for its restart.
    if (restore(entry) === WriteResult.genErr) return;
    if (entry.mark === Mark.due) anyDue = true;
  }
  OwnEntries.anyDue = anyDue;
}

export function noteAppRestart(): void {
  agent.appRestarts = App.restarts;
  OwnEntries.makeDue(Mark.due);
  restoreDueValues();
}
