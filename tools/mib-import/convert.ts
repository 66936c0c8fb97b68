/** Turns chosen definitions of a module into declarations. */
import { lastArc, parentOf } from '../catalogue/oid.ts';
import { ObjectLimit } from '../objects/schema.ts';
import { isCounter } from '../objects/value-rules.ts';
import type { Conversion } from './conversion.ts';
import { Unfit } from './library.ts';
import { isNotification, type Placed } from './outline.ts';
import { Indexer } from './table-index.ts';
import { proseOf } from './text.ts';
import { isWritable, type Syntax, syntaxFor } from './types.ts';

/** Not yet checked. */
export interface Declared {
  readonly name: string;
  readonly [key: string]: unknown;
}

/** With the definition that each came from. The notifications carry nothing yet. */
export type Converted = Record<'scalars' | 'tables' | 'notifications', Declared[]> & {
  readonly sources: ReadonlyMap<object, readonly Placed[]>;
};

/** Such as "0.1 Volt DC". */
const SCALED_UNITS = /^(0?\.0{0,8}1) +(.+)/;

export class Converter {
  readonly #sources = new Map<object, readonly Placed[]>();
  readonly #indexer: Indexer;

  constructor(private readonly context: Conversion) {
    this.#indexer = new Indexer(context);
  }

  convert(): Converted {
    const chosen = [...this.context.chosen];
    const scalars: Placed[] = [];
    const tables = new Map<Placed, Placed[]>();
    for (const object of chosen.filter((each) => !isNotification(each))) {
      const table = this.context.outline.tableOf(object);
      if (table) tables.set(table, [...(tables.get(table) ?? []), object]);
      else scalars.push(object);
    }
    return {
      scalars: scalars.flatMap((object) => this.#trying([object], () => this.#scalar(object))),
      tables: [...tables].flatMap(([table, columns]) =>
        this.#trying(columns, () => this.#table(table, columns)),
      ),
      notifications: chosen
        .filter(isNotification)
        .flatMap((each) => this.#trying([each], () => this.#notification(each))),
      sources: this.#sources,
    };
  }

  #trying(sources: readonly Placed[], make: () => Declared): Declared[] {
    try {
      const declared = make();
      this.#sources.set(declared, sources);
      return [declared];
    } catch (error) {
      if (!(error instanceof Unfit)) throw error;
      for (const source of sources) this.context.leaveOut(source, error.message);
      return [];
    }
  }

  #access(object: Placed, syntax: Syntax, isIndex: boolean): 'write' | 'notify' | undefined {
    const note = (text: string): void => this.context.note(object, text);
    if (!isWritable(object)) return /accessible/.test(object.access ?? '') ? 'notify' : undefined;
    if (isIndex || isCounter(syntax)) {
      note(`it is read-only, since ${isIndex ? 'an index' : 'a counter'} cannot be written`);
      return undefined;
    }
    if (object.access === 'read-create') note('managers can set it, but cannot make rows');
    if (object.access === 'write-only') note('managers can also read it, though it is write-only');
    return 'write';
  }

  /** `asIndex` is the type of a column that shows a part of its row's index. */
  #value(object: Placed, place: object, asIndex?: Syntax): Declared {
    const { context } = this;
    const syntax = asIndex ?? syntaxFor(object, context);
    if (object.hasDefault)
      context.note(object, 'its DEFVAL is not kept; your code gives the first value');
    const typed = proseOf(object.units, ObjectLimit.unitsBytes);
    const mayScale = /integer|gauge32/.test(syntax.type) && !syntax.values;
    const [, scale, units = typed] = (mayScale && SCALED_UNITS.exec(typed ?? '')) || [];
    return {
      name: context.nameOf(object),
      ...place,
      ...syntax,
      ...(scale && { scale: Number(scale) }),
      units,
      access: this.#access(object, syntax, asIndex !== undefined),
      description: context.descriptionOf(object),
    };
  }

  #scalar(object: Placed): Declared {
    const { oid } = object;
    return this.#value(object, { oid, endsInZero: lastArc(oid) === 0 || undefined });
  }

  #table(table: Placed, columns: readonly Placed[]): Declared {
    const { context } = this;
    const [entryOid = '', ...others] = new Set(columns.map(({ oid }) => parentOf(oid)));
    const entry = context.outline.byOid.get(entryOid);
    if (!entry || others.length > 0) throw new Unfit('its table does not have exactly one entry');
    for (const column of columns.slice(ObjectLimit.columns)) {
      context.leaveOut(
        column,
        `a table may have ${ObjectLimit.columns} columns; choose them with --only`,
      );
    }
    const { index, implied, shown } = this.#indexer.indexOf(table, entry);
    return {
      name: context.nameOf(table, 'Table'),
      oid: table.oid,
      entry: lastArc(entryOid) === 1 ? undefined : lastArc(entryOid),
      description: context.descriptionOf(table),
      index,
      implied,
      columns: columns.flatMap((column) =>
        this.#trying([column], () =>
          this.#value(column, { column: lastArc(column.oid) }, shown.get(column)),
        ),
      ),
    };
  }

  #notification(notification: Placed): Declared {
    return {
      name: this.context.nameOf(notification),
      oid: notification.oid,
      objects: [],
      description: this.context.descriptionOf(notification),
    };
  }
}
