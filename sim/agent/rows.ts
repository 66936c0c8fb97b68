/** The rows of a table with an index of its own, kept in order, where there is no C to hold them. */
import { RowLimit } from '../../host/abi/core.ts';

const ARC_BYTES = Uint32Array.BYTES_PER_ELEMENT;
const LAST_ROW = 0xfffe;

type Index = readonly number[];

export function arcBytes(arcs: Index): Buffer {
  return Buffer.from(Uint32Array.from(arcs).buffer);
}

export function arcsIn(bytes: Uint8Array): number[] {
  return [...new Uint32Array(Uint8Array.from(bytes).buffer, 0, bytes.length / ARC_BYTES)];
}

function compare(one: Index, other: Index): number {
  const at = one.findIndex((arc, position) => arc !== other[position]);
  if (at < 0 || at >= other.length) return one.length - other.length;
  return (one[at] ?? 0) - (other[at] ?? 0);
}

/** A row's number lasts as long as the row, and a little longer, for a notification of its end. */
export class Rows {
  readonly #indexes = new Map<number, Index>();
  readonly #removed: number[] = [];
  #order: number[] = [];
  #last = 0;

  constructor(
    readonly capacity: number,
    private readonly mostArcs = Infinity,
  ) {}

  indexOf(row: number): Index | undefined {
    return this.#indexes.get(row);
  }

  /** The first row at or after an index, or 0. */
  seek(index: Index): number {
    return this.#order[this.#positionFrom(index)] ?? 0;
  }

  /** The row with this index, or 0. */
  find(index: Index): number {
    const row = this.seek(index);
    return row && compare(this.#indexes.get(row) ?? [], index) === 0 ? row : 0;
  }

  /** Returns the row, which may have been there already, or 0 if there is no room. */
  add(index: Index): number {
    const known = this.find(index);
    const isIndex = index.length > 0 && index.length <= this.mostArcs;
    if (known || !isIndex || this.#order.length >= this.capacity) return known;
    this.#forgetBeyond(
      Math.min(this.capacity - this.#order.length - 1, RowLimit.rows) + RowLimit.spare,
    );
    do this.#last = (this.#last % LAST_ROW) + 1;
    while (this.#indexes.has(this.#last));
    this.#order.splice(this.#positionFrom(index), 0, this.#last);
    this.#indexes.set(this.#last, index);
    return this.#last;
  }

  remove(index: Index): boolean {
    const row = this.find(index);
    if (!row) return false;
    this.#order.splice(this.#positionFrom(index), 1);
    this.#removed.push(row);
    return true;
  }

  clear(): void {
    this.#order = [];
    this.#removed.length = 0;
    this.#indexes.clear();
  }

  #forgetBeyond(kept: number): void {
    for (const row of this.#removed.splice(0, this.#removed.length - kept))
      this.#indexes.delete(row);
  }

  #positionFrom(index: Index): number {
    let [low, high] = [0, this.#order.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (compare(this.#indexes.get(this.#order[middle] ?? 0) ?? [], index) < 0) low = middle + 1;
      else high = middle;
    }
    return low;
  }
}
