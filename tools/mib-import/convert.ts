/** Turns chosen definitions of a module into declarations. */
import { entriesOf } from '../catalogue/index.ts';
import { Truth } from '../catalogue/values.ts';
import { lastArc, parentOf } from '../catalogue/oid.ts';
import { IF_INDEX } from '../objects/indexes.ts';
import { isIndexType, ObjectLimit } from '../objects/schema.ts';
import type { Typed } from '../objects/syntax.ts';
import { type Library, Unfit } from './library.ts';
import type { Definition } from './parse.ts';
import { identifierOf, type Note, proseOf, syntaxFor } from './types.ts';

export interface Placed extends Definition {
  readonly oid: string;
}

/** Not yet checked. */
export interface Declared {
  readonly name: string;
  readonly [key: string]: unknown;
}

export interface Conversion {
  readonly library: Library;
  /** Every definition of the module, by its OID. */
  readonly byOid: ReadonlyMap<string, Placed>;
  /** The scalars, columns and notifications that are still wanted. */
  readonly chosen: ReadonlySet<Placed>;
  readonly descriptionBytes: number;
  note(definition: Definition, text: string): void;
  /** Takes it out of `chosen`. */
  leaveOut(definition: Placed, reason: string): void;
}

/** With the definition that each came from. */
export type Converted = Record<'scalars' | 'tables' | 'notifications', Declared[]> & {
  readonly sources: ReadonlyMap<object, readonly Placed[]>;
};

const IMPLIED = /^IMPLIED +/;
/** Such as "0.1 Volt DC". */
const SCALED_UNITS = /^(0?\.0{0,8}1) +(.+)/;

export function isNotification({ macro }: Definition): boolean {
  return macro === 'NOTIFICATION-TYPE' || macro === 'TRAP-TYPE';
}

export function isTable(definition: Definition | undefined): boolean {
  return definition?.syntax?.name === 'SEQUENCE OF';
}

export class Converter {
  readonly #sources = new Map<object, readonly Placed[]>();
  /** The hidden indexes that have been declared, as module::name. */
  readonly #hidden = new Set<string>();

  constructor(private readonly context: Conversion) {}

  convert(): Converted {
    const chosen = [...this.context.chosen];
    const objects = chosen.filter((each) => !isNotification(each));
    const tables = new Set(objects.flatMap((object) => this.#tableOf(object) ?? []));
    const scalars = objects.filter((object) => !this.#tableOf(object));
    return {
      scalars: scalars.flatMap((object) =>
        this.#trying([object], () => this.#value(object, { oid: object.oid })),
      ),
      tables: [...tables].flatMap((table) => {
        const columns = objects.filter((object) => this.#tableOf(object) === table);
        return this.#trying(columns, () => this.#table(table, columns));
      }),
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

  #tableOf({ oid }: Placed): Placed | undefined {
    const table = this.context.byOid.get(parentOf(parentOf(oid)));
    return isTable(table) ? table : undefined;
  }

  #noter(definition: Definition): Note {
    return (text) => this.context.note(definition, text);
  }

  #name(definition: Definition, suffix = ''): string {
    const plain = identifierOf(definition.name);
    const name = plain.endsWith(suffix) ? plain : plain + suffix;
    if (name !== definition.name) this.context.note(definition, `it is named ${name}`);
    return name;
  }

  #description({ description }: Definition): string | undefined {
    return proseOf(description, this.context.descriptionBytes);
  }

  #value(object: Placed, place: object, isIndex = false): Declared {
    const syntax = isIndex
      ? this.#indexSyntax(object)
      : syntaxFor(object, this.context.library, this.#noter(object));
    const isWritable = /write|create/.test(object.access ?? '');
    if (object.access === 'read-create')
      this.context.note(object, 'managers can set it, but cannot make rows');
    if (isWritable && isIndex) this.context.note(object, 'as an index it is read-only');
    const access = isWritable && !isIndex ? 'write' : undefined;

    const typed = proseOf(object.units, ObjectLimit.unitsBytes);
    const mayScale = /integer|gauge32/.test(syntax.type) && !syntax.values;
    const [, scale, units = typed] = (mayScale && SCALED_UNITS.exec(typed ?? '')) || [];
    return {
      name: this.#name(object),
      ...place,
      ...syntax,
      ...(scale && { scale: Number(scale) }),
      units,
      access: /accessible/.test(object.access ?? '') ? 'notify' : access,
      description: this.#description(object),
    };
  }

  #indexSyntax(index: Definition): Omit<Typed, 'name'> {
    const syntax = syntaxFor(index, this.context.library, this.#noter(index));
    if (syntax.type === 'boolean')
      return { type: 'integer', values: { true: Truth.yes, false: Truth.no } };
    if (!isIndexType(syntax.type) || index.syntax?.name === 'NetworkAddress') {
      throw new Unfit(
        `its index ${index.name} is of the type ${index.syntax?.name}, which is not offered as one`,
      );
    }
    return { ...syntax, scale: undefined };
  }

  /** With the module in which the names have their meaning. */
  #indexOf(entry: Definition, depth = 0): { names: readonly string[]; module: string } {
    if (entry.index) return { names: entry.index, module: entry.module };
    if (!entry.augments || depth > ObjectLimit.indexParts)
      throw new Unfit('its table has no INDEX');
    return this.#indexOf(this.context.library.definition(entry.augments, entry.module), depth + 1);
  }

  /** RFC 1212 lets a type stand for an index. */
  #indexNamed(name: string, module: string, table: Placed, position: number): Definition {
    try {
      return this.context.library.definition(name, module);
    } catch (error) {
      if (!(error instanceof Unfit) || !/^[A-Z]/.test(name)) throw error;
      const made = `${identifierOf(table.name).replace(/Table$/, '')}Index${position}`;
      return { name: made, module, place: '', syntax: { name } };
    }
  }

  /** A name, if something else declares it; or else a hidden index. */
  #indexPart(name: string, module: string, table: Placed, position: number): string | object {
    const { library, byOid, chosen } = this.context;
    if (name === IF_INDEX.name) return name;
    const index = this.#indexNamed(name, module, table, position);
    const local =
      index.module === table.module && index.place ? byOid.get(library.oidOf(index)) : undefined;
    const key = `${index.module}::${index.name}`;
    const syntax = this.#indexSyntax(index);
    if ((local && this.#tableOf(local) && chosen.has(local)) || this.#hidden.has(key))
      return this.#name(index);
    this.#hidden.add(key);
    const column = local && this.#tableOf(local) === table ? lastArc(local.oid) : undefined;
    return { name: this.#name(index), column, ...syntax, description: this.#description(index) };
  }

  #table(table: Placed, columns: readonly Placed[]): Declared {
    const entry = this.context.byOid.get(`${table.oid}.1`);
    if (!entry || columns.some(({ oid }) => parentOf(oid) !== entry.oid)) {
      throw new Unfit("its table's entry is not number 1");
    }
    for (const column of columns.slice(ObjectLimit.columns)) {
      this.context.leaveOut(
        column,
        `a table may have ${ObjectLimit.columns} columns; choose them with --only`,
      );
    }
    const { names, module } = this.#indexOf(entry);
    const plain = names.map((name) => name.replace(IMPLIED, ''));
    return {
      name: this.#name(table, 'Table'),
      oid: table.oid,
      description: this.#description(table),
      index: plain.map((name, at) => this.#indexPart(name, module, table, at + 1)),
      implied: IMPLIED.test(names.at(-1) ?? '') || undefined,
      columns: columns.flatMap((column) =>
        this.#trying([column], () =>
          this.#value(column, { column: lastArc(column.oid) }, plain.includes(column.name)),
        ),
      ),
    };
  }

  #notification(notification: Placed): Declared {
    const served = new Map([...this.context.chosen].map((object) => [object.name, object]));
    const objects = (notification.objects ?? []).map((name) => {
      if (served.has(name)) return identifierOf(name);
      if (entriesOf().some(({ object }) => object.name === name)) return name;
      throw new Unfit(`it carries ${name}, which is not served`);
    });
    return {
      name: this.#name(notification),
      oid: notification.oid,
      objects,
      description: this.#description(notification),
    };
  }
}
