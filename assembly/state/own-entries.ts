// The stored values of the user's own objects, as they end the state record.
import { textEnd } from '../base/text';
import { isValidOid } from '../ber/oid';
import { Limit } from '../generated';

/** Stands where the record's other entries have an ifIndex. It means nothing at the next boot. */
export const enum Mark {
  /** Its setter failed, and is not called with it again. */
  refused = 253,
  /** Its setter has yet to get it. */
  due = 254,
  given = 255,
}

/** A text with the instance's OID follows the fields, and then one with the value's content. */
@final
@unmanaged
export class Entry {
  tag: u8;
  mark: u8;

  @inline static at(address: usize): Entry {
    return changetype<Entry>(address);
  }

  get name(): usize {
    return changetype<usize>(this) + offsetof<Entry>();
  }

  get value(): usize {
    return textEnd(this.name);
  }

  get end(): usize {
    return textEnd(this.value);
  }
}

export const ENTRIES = memory.data(Limit.storedBytes);

export class OwnEntries {
  static bytes: u32 = 0;
  /** Whether any may be due. */
  static anyDue: bool = false;
  /** What a Set will replace them with once it is stored, or 0. */
  static draft: usize = 0;
  static draftBytes: u32 = 0;

  static get end(): usize {
    return ENTRIES + OwnEntries.bytes;
  }

  static adopt(source: usize, bytes: u32): void {
    memory.copy(ENTRIES, source, bytes);
    OwnEntries.bytes = bytes;
  }

  /** Makes those with at least this mark due. */
  static makeDue(least: Mark): void {
    for (let at = ENTRIES; at < OwnEntries.end; at = Entry.at(at).end) {
      if (<i32>Entry.at(at).mark >= least) Entry.at(at).mark = <u8>Mark.due;
    }
    OwnEntries.anyDue = OwnEntries.bytes > 0;
  }
}

export function isOwnEntry(entry: usize): bool {
  return <i32>Entry.at(entry).mark >= Mark.refused;
}

export function areValidOwnEntries(at: usize, end: usize): bool {
  if (end - at > Limit.storedBytes) return false;
  for (; at < end; at = Entry.at(at).end) {
    const entry = Entry.at(at);
    if (entry.name >= end || entry.value >= end || entry.end > end) return false;
    if (!isOwnEntry(at) || !isValidOid(entry.name + 1, entry.value)) return false;
  }
  return true;
}
