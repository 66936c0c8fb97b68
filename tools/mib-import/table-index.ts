/** Declares the indexes of tables. An integer stands in for what a module leaves undefined. */
import { isTakenName } from '../catalogue/mib-names.ts';
import { lastArc, parentOf } from '../catalogue/oid.ts';
import { Truth } from '../catalogue/values.ts';
import { IF_INDEX } from '../objects/indexes.ts';
import { INT32, isIndexType, ObjectLimit } from '../objects/schema.ts';
import { hasVaryingLength } from '../objects/syntax.ts';
import type { Conversion } from './conversion.ts';
import { Undefined, Unfit } from './library.ts';
import { isTable, type Placed } from './outline.ts';
import type { Definition } from './parse.ts';
import { identifierOf } from './text.ts';
import { type Syntax, syntaxFor } from './types.ts';

export interface TableIndex {
  /** Each part is a name, if something else declares it; or else a hidden index. */
  readonly index: readonly (string | object)[];
  readonly implied?: true;
  /** The columns that show a part, with the type that they have as one. */
  readonly shown: ReadonlyMap<Placed, Syntax>;
}

/** What one name in an INDEX means. */
interface Part {
  /** Alike for the tables that share it. */
  readonly key: string;
  readonly syntax: Syntax;
  /** Left out where the module gives no name that the part could keep. */
  readonly definition?: Definition;
  /** Words the note, where the part is not what the module says. It is then always hidden. */
  readonly repair?: (name: string) => string;
}

const IMPLIED = /^IMPLIED +/;
/** Any row number that a device might use. */
const STAND_IN: Syntax = { type: 'integer', range: [0, INT32[1]] };

/** Returns the error if something is undefined, since that can be mended. */
function attempt<Found>(find: () => Found): Found | Undefined {
  try {
    return find();
  } catch (error) {
    if (error instanceof Undefined) return error;
    throw error;
  }
}

function standIn(key: string, replaced: string, reason: string, definition?: Definition): Part {
  const repair = (name: string): string =>
    `the integer ${name} stands in for ${replaced}, since ${reason}`;
  return { key, syntax: STAND_IN, definition, repair };
}

export class Indexer {
  /** The names of the hidden indexes that have been declared, by their keys. */
  readonly #hidden = new Map<string, string>();

  constructor(private readonly context: Conversion) {}

  indexOf(table: Placed, entry: Placed): TableIndex {
    // Some modules put the INDEX on the table.
    const holder = table.index && !entry.index && !entry.augments ? table : entry;
    const { parts, written } = this.#partsOf(holder, table);
    const shown = new Map<Placed, Syntax>();
    const index = parts.map((part, at) => {
      if (part.key === IF_INDEX.name) return IF_INDEX.name;
      const column = part.repair ? undefined : this.#servedColumn(part);
      if (!column) return this.#hiddenIndex(part, table, at + 1);
      shown.set(column, part.syntax);
      return this.context.nameOf(column);
    });

    const last = parts.at(-1);
    const marked = written.filter((name) => IMPLIED.test(name));
    const mayBeImplied = last !== undefined && hasVaryingLength({ name: '', ...last.syntax });
    const implied = mayBeImplied && IMPLIED.test(written.at(-1) ?? '');
    if (marked.length > Number(implied))
      this.context.note(
        table,
        'IMPLIED is ignored, since it suits only a last index of varying length',
      );
    return { index, implied: implied || undefined, shown };
  }

  /** Follows AUGMENTS to the entry that has the INDEX. */
  #partsOf(
    entry: Definition,
    table: Placed,
    passed: readonly string[] = [],
  ): { parts: Part[]; written: readonly string[] } {
    const { name, module, index, augments } = entry;
    if (index) {
      const names = index.map((each) => each.replace(IMPLIED, ''));
      const parts = names.map((each, at) => {
        const place = `${module}::${name}.${at}`;
        const part = this.#partNamed(each, module, table, place);
        if (names.indexOf(each) === at || part.key === place) return part;
        const repair = (made: string): string =>
          `${made} stands in for the second ${each} of its index`;
        return { key: place, syntax: part.syntax, repair };
      });
      return { parts, written: index };
    }
    const lost = (key: string, reason: string): { parts: Part[]; written: [] } => ({
      parts: [standIn(key, 'its index', reason)],
      written: [],
    });
    if (!augments) return lost(name, 'it has no INDEX');
    if (passed.includes(name)) return lost(name, 'its AUGMENTS leads in a circle');
    const base = this.#definition(augments, module, table);
    if (base instanceof Undefined) return lost(augments, base.message);
    return this.#partsOf(this.#entryOf(base), table, [...passed, name]);
  }

  /** Some modules name a table where they mean its entry. */
  #entryOf(definition: Definition): Definition {
    const { outline } = this.context;
    const table = this.#local(definition);
    if (!isTable(table) || definition.index) return definition;
    const isEntry = ({ oid }: Placed): boolean => parentOf(oid) === table?.oid;
    return [...outline.byOid.values()].find(isEntry) ?? definition;
  }

  #definition(name: string, module: string, table: Placed): Definition | Undefined {
    const { outline } = this.context;
    const found = attempt(() => outline.library.definition(name, module));
    const meant = found instanceof Undefined && module === table.module && outline.namesake(name);
    if (!meant) return found;
    this.context.note(table, `${name} is defined nowhere, and is taken to mean ${meant.name}`);
    return meant;
  }

  /** `place` is the key for a part that only this INDEX has. */
  #partNamed(name: string, module: string, table: Placed, place: string): Part {
    if (name === IF_INDEX.name)
      return { key: name, syntax: { type: IF_INDEX.type, range: IF_INDEX.range } };
    const bare: Definition = { name, module, place: '' };
    const isCapitalised = /^[A-Z]/.test(name);
    // RFC 1212 lets a type stand for an index.
    const ofType = isCapitalised && attempt(() => this.#syntax({ ...bare, syntax: { name } }));
    if (ofType && !(ofType instanceof Undefined))
      return this.#typedPart(place, ofType, `the type ${name} in its index`);

    const definition = this.#definition(name, module, table);
    if (definition instanceof Undefined) {
      const kept = isCapitalised ? undefined : bare;
      return standIn(`${module}::${name}`, 'an index', definition.message, kept);
    }
    const key = `${definition.module}::${definition.name}`;
    const syntax = attempt(() => this.#syntax(definition));
    if (syntax instanceof Undefined) return standIn(key, 'an index', syntax.message, definition);
    if (syntax.type !== 'counter32') return { key, syntax, definition };
    return { ...this.#typedPart(key, syntax, `the counter ${name} in its index`), definition };
  }

  /** A counter is no index, but names a row as a gauge does. */
  #typedPart(key: string, syntax: Syntax, replaced: string): Part {
    return {
      key,
      syntax: syntax.type === 'counter32' ? { type: 'gauge32' } : syntax,
      repair: (name) => `${name} stands in for ${replaced}`,
    };
  }

  #syntax(index: Definition): Syntax {
    const syntax = syntaxFor(index, this.context);
    if (syntax.type === 'boolean')
      return { type: 'integer', values: { true: Truth.yes, false: Truth.no } };
    const isOffered = isIndexType(syntax.type) || syntax.type === 'counter32';
    if (!isOffered || index.syntax?.name === 'NetworkAddress') {
      throw new Unfit(
        `its index ${index.name} is of the type ${index.syntax?.name}, which is not offered as one`,
      );
    }
    return { ...syntax, scale: undefined };
  }

  #local(definition: Definition | undefined): Placed | undefined {
    const { byName, module } = this.context.outline;
    return definition?.module === module.name ? byName.get(definition.name) : undefined;
  }

  #servedColumn({ definition }: Part): Placed | undefined {
    const local = this.#local(definition);
    const isServed = local && this.context.outline.tableOf(local) && this.context.chosen.has(local);
    return isServed ? local : undefined;
  }

  #hiddenIndex(part: Part, table: Placed, position: number): string | object {
    const { context } = this;
    const { key, definition, syntax, repair } = part;
    const shared = this.#hidden.get(key);
    const kept =
      definition && this.#mayKeepName(definition) ? context.nameOf(definition) : undefined;
    const name = shared ?? kept ?? this.#madeName(table, position);
    if (repair) context.note(table, repair(name));
    else if (definition && name !== identifierOf(definition.name))
      context.note(
        table,
        `its index ${definition.name} is named ${name}, since that name is taken`,
      );
    if (shared) return shared;

    this.#hidden.set(key, name);
    const local = kept ? this.#local(definition) : undefined;
    const column =
      local && context.outline.tableOf(local) === table ? lastArc(local.oid) : undefined;
    return {
      name,
      column,
      ...syntax,
      description: definition && context.descriptionOf(definition),
    };
  }

  /** A hidden index is never on the wire, so it is the one to give way. */
  #mayKeepName(definition: Definition): boolean {
    const { outline, chosen } = this.context;
    const rival = outline.namesake(definition.name);
    const placed = this.#local(rival);
    const isItself = rival?.name === definition.name && rival.module === definition.module;
    const isUnserved = !placed || (outline.servable.includes(placed) && !chosen.has(placed));
    return (!rival || (isItself && isUnserved)) && this.#isUnused(identifierOf(definition.name));
  }

  #isUnused(name: string): boolean {
    const isSame = (other: string): boolean => other.toLowerCase() === name.toLowerCase();
    return !isTakenName(name) && ![...this.#hidden.values()].some(isSame);
  }

  #madeName(table: Placed, position: number): string {
    const stem = identifierOf(table.name).replace(/Table$/, '');
    for (let number = position; ; number++) {
      const suffix = `Index${number}`;
      const name = stem.slice(0, ObjectLimit.nameLength - suffix.length) + suffix;
      if (this.#isUnused(name) && !this.context.outline.namesake(name)) return name;
    }
  }
}
