/** `dot3 import-mib`: a module, or part of one, as the `objects` of a configuration. */
import { dirname } from 'node:path';
import { UserError } from '../../lib/user-error.ts';
import { compareOids, contains, DEFAULT_ENTERPRISE, parentOf } from '../catalogue/oid.ts';
import { type Problem, suggestion } from '../input/problems.ts';
import { ConfigLimit } from '../config/schema.ts';
import { validate } from '../config/validate.ts';
import { ObjectLimit } from '../objects/schema.ts';
import {
  type Conversion,
  type Converted,
  Converter,
  isNotification,
  isTable,
  type Placed,
} from './convert.ts';
import { Library, readMib, Unfit } from './library.ts';
import { type Definition, type Module, parseModules } from './parse.ts';
import { proseOf } from './types.ts';

export interface ImportOptions {
  readonly folders?: readonly string[];
  /** Names of objects, tables, notifications or branches. */
  readonly only?: readonly string[];
}

export interface Imported {
  /** Part of a configuration. */
  readonly section: { objects: object; builtInArc?: string };
  /** What is left out or differs, and why. */
  readonly notes: readonly string[];
}

/** Leaves room in a configuration's file for the rest of it. */
const MOST_JSON_BYTES = ConfigLimit.fileBytes / 2;
const SHORT_DESCRIPTION_BYTES = 120;
const MOVED_ARC = 'enterprise.9998';

function isServable(definition: Placed, byOid: ReadonlyMap<string, Placed>): boolean {
  if (definition.macro !== 'OBJECT-TYPE') return isNotification(definition);
  return !isTable(definition) && !isTable(byOid.get(parentOf(definition.oid)));
}

class Importer implements Conversion {
  readonly byOid = new Map<string, Placed>();
  readonly chosen = new Set<Placed>();
  descriptionBytes: number = ObjectLimit.descriptionBytes;
  readonly #notes = new Map<string, Set<string>>();
  readonly #leftOut = new Map<string, string>();

  constructor(
    private readonly module: Module,
    readonly library: Library,
  ) {}

  /** Reasons that many share are given once. */
  get notes(): string[] {
    const byReason = new Map<string, string[]>();
    const add = (reason: string, name: string): void =>
      void byReason.set(reason, [...(byReason.get(reason) ?? []), name]);
    for (const [name, reason] of this.#leftOut) add(`left out, since ${reason}`, name);
    for (const [name, texts] of this.#notes) {
      if (!this.#leftOut.has(name)) for (const text of texts) add(text, name);
    }
    return [...byReason].map(([reason, names]) => `${names.join(', ')}: ${reason}`);
  }

  note({ name }: Definition, text: string): void {
    this.#notes.set(name, (this.#notes.get(name) ?? new Set<string>()).add(text));
  }

  leaveOut(definition: Definition, reason: string): void {
    this.chosen.delete(definition as Placed);
    this.#leftOut.set(definition.name, reason);
  }

  choose(only: readonly string[]): void {
    this.#place(only);
    const all = [...this.byOid.values()].sort((one, other) => compareOids(one.oid, other.oid));
    const roots = only.map((name) => all.find((each) => each.name === name)?.oid ?? '');
    const servable = all.filter((each) => isServable(each, this.byOid));
    const wanted = servable.filter(
      ({ oid }) => only.length === 0 || roots.some((root) => contains(root, oid)),
    );
    const carried = wanted.filter(isNotification).flatMap(({ objects = [] }) => objects);
    for (const each of servable) {
      const isCarried = carried.includes(each.name);
      if (!isCarried && (!wanted.includes(each) || each.access === 'not-accessible')) continue;
      if (each.status === 'obsolete' && !only.includes(each.name))
        this.leaveOut(each, 'it is obsolete');
      else this.chosen.add(each);
    }
  }

  /** Converts again whenever something is left out, since others may have needed it. */
  settle(): Imported['section'] {
    for (;;) {
      if (this.chosen.size === 0) {
        throw new UserError(
          [`${this.module.name} has nothing to import`, ...this.notes].join('\n'),
        );
      }
      const count = this.chosen.size;
      const converted = new Converter(this).convert();
      if (this.chosen.size < count) continue;
      const section = this.#section(converted);
      if (
        JSON.stringify(section, undefined, 2).length > MOST_JSON_BYTES &&
        this.descriptionBytes > SHORT_DESCRIPTION_BYTES
      ) {
        this.descriptionBytes = SHORT_DESCRIPTION_BYTES;
        continue;
      }
      const result = validate(section);
      if ('config' in result) return section;
      for (const problem of result.problems) this.#refuse(problem, converted);
    }
  }

  #place(only: readonly string[]): void {
    const { definitions, name } = this.module;
    const unknown = only.find((each) => !definitions.has(each));
    if (unknown !== undefined) {
      throw new UserError(
        `${name} has no ${JSON.stringify(unknown)}${suggestion(unknown, [...definitions.keys()])}`,
      );
    }
    for (const definition of definitions.values()) {
      const isObject = definition.macro === 'OBJECT-TYPE' || isNotification(definition);
      try {
        const oid = this.library.oidOf(definition);
        const rival = this.byOid.get(oid);
        if (isObject && rival?.syntax) this.leaveOut(definition, `it has the OID of ${rival.name}`);
        else if (isObject || !rival) this.byOid.set(oid, { ...definition, oid });
      } catch (error) {
        if (!(error instanceof Unfit)) throw error;
        if (only.length === 0 ? isObject : only.includes(definition.name))
          this.leaveOut(definition, error.message);
      }
    }
  }

  /** `oids` are those of the scalars, tables and notifications. */
  #heading(oids: readonly string[]): Record<string, unknown> {
    const identity = [...this.byOid.values()].find(({ macro }) => macro === 'MODULE-IDENTITY');
    let common = parentOf(oids[0] ?? '');
    while (common && !oids.every((oid) => contains(common, oid))) common = parentOf(common);
    const [, year, month, day] =
      /^(\d\d(?:\d\d)?)(\d\d)(\d\d)\d{4}Z$/.exec(identity?.updated ?? '') ?? [];
    const text = (typed: string | undefined): string | undefined =>
      proseOf(typed, this.descriptionBytes);
    const stem = this.module.name.replaceAll('_', '-').replace(/-MIB$/i, '');
    const heading = {
      module: `${stem.charAt(0).toUpperCase()}${stem.slice(1)}-MIB`,
      oid: identity && !oids.some((oid) => contains(oid, identity.oid)) ? identity.oid : common,
      organization: text(identity?.organization),
      contact: text(identity?.contact),
      revision: year && `${year.padStart(4, '19')}-${month}-${day}`,
      description: text(identity?.description),
    };
    // Each has a default, which is better than losing the objects.
    const isSound = ([key, value]: [string, unknown]): boolean =>
      'config' in validate({ ...this.#arc(), objects: { [key]: value } });
    return Object.fromEntries(Object.entries(heading).filter(isSound));
  }

  /** The example enterprise's .1 and .2 are dot3's, unless they move. */
  #arc(): { builtInArc?: string } {
    const trees = [`${DEFAULT_ENTERPRISE}.1`, `${DEFAULT_ENTERPRISE}.2`];
    const overlaps = [...this.chosen].some(({ oid }) => trees.some((tree) => contains(tree, oid)));
    return overlaps ? { builtInArc: MOVED_ARC } : {};
  }

  #section({ scalars, tables, notifications }: Converted): Imported['section'] {
    const lists = Object.entries({ scalars, tables, notifications }).filter(
      ([, items]) => items.length > 0,
    );
    const oids = lists.flatMap(([, items]) => items.map(({ oid }) => String(oid)));
    const objects = { ...this.#heading(oids), ...Object.fromEntries(lists) };
    return JSON.parse(JSON.stringify({ objects, ...this.#arc() })) as Imported['section'];
  }

  /** Leaves out the innermost declaration that the problem is about. */
  #refuse({ path, message }: Problem, converted: Converted): void {
    let sources: readonly Placed[] | undefined;
    let inner: unknown = { objects: converted };
    for (const step of path) {
      inner = (inner as Record<PropertyKey, unknown> | undefined)?.[step];
      sources = converted.sources.get(inner as object) ?? sources;
    }
    const key = path.findLast((step) => typeof step === 'string');
    if (!sources) {
      throw new UserError(
        `${this.module.name} is too large: "${key}" ${message}. Choose a part of it with --only`,
      );
    }
    // Without what is about a configuration's text, or would keep equal reasons apart.
    const reason = message.replace(
      / \(objects\.[^)]*\)| by objects\.\S+|; (give it|enterprise\.3) .*/g,
      '',
    );
    const fault = key === 'name' ? reason.replace(/^\w+ (?=is )/, '') : reason;
    for (const source of sources) this.leaveOut(source, `its "${key}" ${fault}`);
  }
}

/** Of the file's modules, the first that has objects. */
export function importMib(path: string, { folders = [], only = [] }: ImportOptions = {}): Imported {
  const { text, encoding } = readMib(path);
  const modules = parseModules(text);
  const hasObjects = ({ definitions }: Module): boolean =>
    only.length > 0
      ? definitions.has(only[0] ?? '')
      : [...definitions.values()].some((each) => each.syntax ?? isNotification(each));
  const module = modules.find(hasObjects) ?? modules[0];
  if (!module) {
    const lack = `read as ${encoding}, it has no NAME DEFINITIONS ::= BEGIN`;
    throw new UserError(`${path} holds no MIB module: ${text === '' ? 'it is empty' : lack}`);
  }
  const importer = new Importer(module, new Library(modules, [...folders, dirname(path)]));
  importer.choose(only);
  const section = importer.settle();
  const others = modules.filter((other) => other !== module && hasObjects(other));
  const notes = [
    ...importer.notes,
    ...others.map(
      ({ name }) =>
        `${name}: left out, since one module is imported at a time; name its objects with --only`,
    ),
    ...(section.builtInArc
      ? ["builtInArc: it moves dot3's own objects, which would overlap these"]
      : []),
  ];
  return { section, notes };
}
