/** A declared table or value, once it has its numbers. */
import type { HiddenIndex, IndexPart } from './indexes.ts';
import type { TableDeclaration, ValueDeclaration } from './schema.ts';

export interface OwnTable extends TableDeclaration {
  /** With an index, the most at once in firmware. */
  readonly capacity: number;
  readonly parts: readonly IndexPart[];
  readonly hidden: readonly HiddenIndex[];
  /** What the host's callbacks call its index. Undefined where rows are numbered. */
  readonly indexNumber?: number;
  /** In a row's index. */
  readonly mostArcs: number;
}

export type IndexedTable = OwnTable & { readonly indexNumber: number };

export interface OwnObject extends ValueDeclaration {
  /** What the host's `read` and `write` callbacks call it. */
  readonly number: number;
  /** Numeric, and without an instance. */
  readonly oid: string;
  /** For a column. A scalar is asked for as row 0. */
  readonly table?: OwnTable;
  /** Which part of its row's index it shows, if any. It then needs no function. */
  readonly part?: number;
}
