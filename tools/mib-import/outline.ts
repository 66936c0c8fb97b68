/** Where a module's definitions lie in the tree of OIDs. */
import { compareOids, parentOf } from '../catalogue/oid.ts';
import { type Library, Unfit } from './library.ts';
import type { Definition, Module } from './parse.ts';
import { identifierOf } from './text.ts';

export interface Placed extends Definition {
  readonly oid: string;
}

export function isNotification({ macro }: Definition): boolean {
  return macro === 'NOTIFICATION-TYPE' || macro === 'TRAP-TYPE';
}

export function isObjectOrNotification(definition: Definition): boolean {
  return definition.macro === 'OBJECT-TYPE' || isNotification(definition);
}

export function isTable(definition: Definition | undefined): boolean {
  return definition?.syntax?.name === 'SEQUENCE OF';
}

function folded(name: string): string {
  return identifierOf(name).toLowerCase();
}

export class Outline {
  /** Where several share an OID, an object or a notification wins, and then the first. */
  readonly byOid = new Map<string, Placed>();
  readonly byName = new Map<string, Placed>();
  /** Those with no OID, or with another's, and why they cannot be served. */
  readonly unplaced = new Map<Definition & { readonly oid?: string }, string>();
  /** The scalars, columns and notifications, in the order of their OIDs. */
  readonly servable: readonly Placed[];
  readonly #byFoldedName = new Map<string, Definition>();

  constructor(
    readonly module: Module,
    readonly library: Library,
  ) {
    for (const definition of module.definitions.values()) {
      this.#byFoldedName.set(folded(definition.name), definition);
      try {
        this.#place({ ...definition, oid: library.oidOf(definition) });
      } catch (error) {
        if (!(error instanceof Unfit)) throw error;
        this.unplaced.set(definition, error.message);
      }
    }
    this.servable = [...this.byOid.values()]
      .filter((each) => this.#isServable(each))
      .sort((one, other) => compareOids(one.oid, other.oid));
  }

  /** Undefined for all but a column. */
  tableOf({ oid }: Placed): Placed | undefined {
    const table = this.byOid.get(parentOf(parentOf(oid)));
    return isTable(table) ? table : undefined;
  }

  /** The definition whose name differs from this at most in case, hyphens and underscores. */
  namesake(name: string): Definition | undefined {
    return this.#byFoldedName.get(folded(name));
  }

  #place(placed: Placed): void {
    const rival = this.byOid.get(placed.oid);
    const isObject = isObjectOrNotification(placed);
    if (isObject && rival && (rival.syntax ?? isNotification(rival))) {
      this.unplaced.set(placed, `it has the OID of ${rival.name}`);
      return;
    }
    this.byName.set(placed.name, placed);
    if (isObject || !rival) this.byOid.set(placed.oid, placed);
  }

  #isServable(definition: Placed): boolean {
    if (definition.macro !== 'OBJECT-TYPE') return isNotification(definition);
    return !isTable(definition) && !isTable(this.byOid.get(parentOf(definition.oid)));
  }
}
