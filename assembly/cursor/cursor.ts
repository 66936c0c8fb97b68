// A place in the MIB: an object of a run, and one of its rows. It moves in OID order.
import { MORE, writeArc } from '../ber/oid';
import { Need, ObjectRow, PortState, RowKind, Run } from '../generated';
import { AFTER_LAST, BEFORE_FIRST, rowAfter, writeListIndex } from './list';
import { ownRowAfter, writeOwnIndex } from './own-rows';

export class Cursor {
  /** Its `start` is 0 after the last object. */
  static run: Run = changetype<Run>(0);
  static object: ObjectRow = changetype<ObjectRow>(0);
  /**
   * The port's record, or the agent's. In a list: where the arc of the time mark lies, or the
   * host's number for a table of the user's.
   */
  static record: usize = 0;
  /** Counts from 0 within the record. In a list: the row's slot. */
  static row: u32 = 0;

  @inline static get isAtEnd(): bool {
    return Cursor.run.start === 0;
  }

  @inline static enterObject(run: Run, object: usize): void {
    Cursor.object = ObjectRow.at(object);
    Cursor.record = run.firstRecord;
    Cursor.row = 0;
  }

  static enterRun(run: Run): void {
    Cursor.run = run;
    if (run.start) Cursor.enterObject(run, run.objects);
  }

  /** Moves to the object's next row. Returns false if there is none. */
  @inline static nextRow(run: Run): bool {
    const row = Cursor.row + 1;
    if (row < run.rowCount) {
      Cursor.row = row;
      return true;
    }
    if (run.rowKind >= RowKind.address) return nextListRow();
    if (Cursor.record === run.lastRecord) return false;
    Cursor.record += PortState.SIZE;
    Cursor.row = 0;
    return true;
  }

  static step(): void {
    const run = Cursor.run;
    if (Cursor.nextRow(run)) return;
    const object = Cursor.object.start + ObjectRow.SIZE;
    if (object < run.objectsEnd) Cursor.enterObject(run, object);
    else Cursor.enterRun(Run.at(run.next));
  }

  /** Whether the port has what this instance needs. */
  @inline static isPresent(run: Run, object: ObjectRow): bool {
    if ((run.need | object.need) === Need.always) return true;
    if (run.rowKind >= RowKind.technology) return hasSparseRow();
    const present = PortState.at(Cursor.record).present;
    return (load<u8>(present + run.need) & load<u8>(present + object.need)) !== 0;
  }

  /** Writes the instance's OID, as content octets. */
  @inline static writeName(out: usize, run: Run, object: ObjectRow): usize {
    const parentLength = run.parentLength;
    memory.copy(out, run.firstOid + 1, parentLength);
    out += parentLength;
    const arc = object.arc;
    if (arc >= MORE || run.rowKind !== RowKind.port) return writeIndex(writeArc(out, arc));
    store<u8>(out, arc);
    store<u8>(out, PortState.at(Cursor.record).ifIndex, 1);
    return out + 2;
  }
}

function nextListRow(): bool {
  if (Cursor.row === AFTER_LAST) return false;
  const kind = Cursor.run.rowKind;
  if (kind === RowKind.indexed) Cursor.row = ownRowAfter(Cursor.record, Cursor.row) || AFTER_LAST;
  else Cursor.row = rowAfter(kind, Cursor.record, Cursor.row);
  return Cursor.row !== AFTER_LAST;
}

function hasSparseRow(): bool {
  const row = Cursor.row;
  if (Cursor.run.rowKind !== RowKind.technology) return row !== BEFORE_FIRST && row !== AFTER_LAST;
  const port = PortState.at(Cursor.record);
  return (load<u8>(port.present + Cursor.run.need) & ((port.draftCapability >> 1) >> row)) !== 0;
}

/** Writes the row's index. The shapes are listed with RowKind. */
export function writeIndex(out: usize): usize {
  const kind = Cursor.run.rowKind;
  if (kind < RowKind.port) return writeArc(out, kind === RowKind.scalar ? 0 : Cursor.row + 1);
  if (kind === RowKind.indexed) return writeOwnIndex(out, Cursor.record, Cursor.row);
  if (kind >= RowKind.address) return writeListIndex(out, kind);

  const port = PortState.at(Cursor.record);
  if (kind === RowKind.draft) store<u8>(out++, 1);
  store<u8>(out++, port.ifIndex);
  if (kind === RowKind.port || kind === RowKind.draft) return out;
  store<u8>(out++, Cursor.row + 1);
  if (kind === RowKind.jack) store<u8>(out++, 1);
  return out;
}
