/** Declares what is asked for of one module, and leaves out what a configuration would refuse. */
import { contains, DEFAULT_ENTERPRISE, parentOf } from '../catalogue/oid.ts';
import { type Config, ConfigLimit } from '../config/schema.ts';
import { validate } from '../config/validate.ts';
import type { Problem } from '../input/problems.ts';
import { ownObjects } from '../objects/model.ts';
import { ObjectLimit } from '../objects/schema.ts';
import { carriedBy } from './carried.ts';
import { Conversion } from './conversion.ts';
import { type Converted, Converter } from './convert.ts';
import { isNotification, isObjectOrNotification, type Outline, type Placed } from './outline.ts';
import type { Definition } from './parse.ts';
import { proseOf } from './text.ts';

/** Part of a configuration. */
export interface Section {
  readonly objects: object;
  readonly builtInArc?: string;
}

/** The message names the limit. */
export class TooLarge extends Error {}

/** Beyond this, descriptions are cut, to leave room in a configuration's file for the rest of it. */
const ROOMY_JSON_BYTES = ConfigLimit.fileBytes / 2;
const CREDENTIALS_BYTES = 2048;
const MOST_JSON_BYTES = ConfigLimit.fileBytes - CREDENTIALS_BYTES;
const SHORT_DESCRIPTION_BYTES = 120;
const MOVED_ARC = 'enterprise.9998';

export function sectionText(section: Section): string {
  return JSON.stringify(section, undefined, 2);
}

export class Importer {
  /** The OIDs of the names in `only`. */
  readonly roots: readonly string[];
  readonly #chosen = new Set<Placed>();
  readonly #leftOut = new Map<string, string>();
  #descriptionBytes: number = ObjectLimit.descriptionBytes;
  #conversion?: Conversion;

  constructor(
    private readonly outline: Outline,
    only: readonly string[],
  ) {
    this.roots = only.flatMap((name) => outline.byName.get(name)?.oid ?? []);
    const isWanted = ({ oid = '' }: { oid?: string }): boolean =>
      only.length === 0 || this.roots.some((root) => contains(root, oid));
    for (const [lost, reason] of outline.unplaced) {
      if (only.includes(lost.name) || (isObjectOrNotification(lost) && isWanted(lost)))
        this.#leaveOut(lost, reason);
    }
    const notifications = outline.servable.filter((each) => isNotification(each) && isWanted(each));
    const carried = new Set(notifications.flatMap(({ objects = [] }) => objects));
    for (const each of outline.servable) {
      if (!carried.has(each.name) && (each.access === 'not-accessible' || !isWanted(each)))
        continue;
      if (each.status === 'obsolete' && !only.includes(each.name))
        this.#leaveOut(each, 'it is obsolete');
      else this.#chosen.add(each);
    }
  }

  /** The scalars, columns and notifications that have not been left out. */
  get chosen(): Placed[] {
    return [...this.#chosen];
  }

  /** Reasons that many share are given once. */
  get notes(): string[] {
    const byReason = new Map<string, string[]>();
    const add = (reason: string, name: string): void =>
      void byReason.set(reason, [...(byReason.get(reason) ?? []), name]);
    for (const [name, reason] of this.#leftOut) add(`left out, since ${reason}`, name);
    for (const [name, texts] of this.#conversion?.notes ?? []) {
      if (!this.#leftOut.has(name)) for (const text of texts) add(text, name);
    }
    if (this.#descriptionBytes === SHORT_DESCRIPTION_BYTES) {
      const text = `descriptions are cut to ${SHORT_DESCRIPTION_BYTES} bytes, to keep the file small`;
      add(text, this.outline.module.name);
    }
    return [...byReason].map(([reason, names]) => `${names.join(', ')}: ${reason}`);
  }

  /**
   * Converts again whenever something is left out, since others may have needed it. Returns
   * undefined if nothing remains, and throws TooLarge if too much does.
   */
  settle(): Section | undefined {
    while (this.#chosen.size > 0) {
      const section = this.#attempt();
      if (!section) continue;
      const bytes = Buffer.byteLength(sectionText(section));
      if (bytes > ROOMY_JSON_BYTES && this.#descriptionBytes > SHORT_DESCRIPTION_BYTES)
        this.#descriptionBytes = SHORT_DESCRIPTION_BYTES;
      else if (bytes <= MOST_JSON_BYTES) return section;
      else
        throw new TooLarge(
          `its configuration takes ${bytes} bytes; the limit is ${MOST_JSON_BYTES}`,
        );
    }
    return undefined;
  }

  #leaveOut(definition: Definition, reason: string): void {
    this.#chosen.delete(definition as Placed);
    this.#leftOut.set(definition.name, reason);
  }

  /** Returns undefined if it had to leave something out. */
  #attempt(): Section | undefined {
    const count = this.#chosen.size;
    const conversion = new Conversion(
      this.outline,
      this.#chosen,
      this.#descriptionBytes,
      (...what) => this.#leaveOut(...what),
    );
    this.#conversion = conversion;
    const converted = new Converter(conversion).convert();
    if (this.#chosen.size < count) return undefined;

    // What a notification can carry depends on the objects, so those are checked first.
    const config = this.#checked(this.#section(converted), converted);
    if (!config) return undefined;
    const declared = ownObjects(config)?.objects ?? [];
    const notifications = converted.notifications.map((notification) => {
      const sources = converted.sources.get(notification) ?? [];
      const objects = sources.flatMap((source) => carriedBy(source, declared, conversion));
      return { ...notification, objects };
    });
    const section = this.#section({ ...converted, notifications });
    return this.#checked(section, converted) && section;
  }

  #checked(section: Section, converted: Converted): Config | undefined {
    const result = validate(section);
    if ('config' in result) return result.config;
    for (const problem of result.problems) this.#refuse(problem, converted);
    return undefined;
  }

  /** `oids` are those of the scalars, tables and notifications. */
  #heading(oids: readonly string[]): Record<string, unknown> {
    const identity = [...this.outline.byOid.values()].find(
      ({ macro }) => macro === 'MODULE-IDENTITY',
    );
    let common = parentOf(oids[0] ?? '');
    while (common && !oids.every((oid) => contains(common, oid))) common = parentOf(common);
    const [, year, month, day] =
      /^(\d\d(?:\d\d)?)(\d\d)(\d\d)\d{4}Z$/.exec(identity?.updated ?? '') ?? [];
    const text = (typed: string | undefined): string | undefined =>
      proseOf(typed, this.#descriptionBytes);
    const stem = this.outline.module.name.replaceAll('_', '-').replace(/-MIB$/i, '');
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
    const overlaps = [...this.#chosen].some(({ oid }) => trees.some((tree) => contains(tree, oid)));
    return overlaps ? { builtInArc: MOVED_ARC } : {};
  }

  #section({ scalars, tables, notifications }: Converted): Section {
    const lists = Object.entries({ scalars, tables, notifications }).filter(
      ([, items]) => items.length > 0,
    );
    const oids = lists.flatMap(([, items]) => items.map(({ oid }) => String(oid)));
    const objects = { ...this.#heading(oids), ...Object.fromEntries(lists) };
    return JSON.parse(JSON.stringify({ objects, ...this.#arc() })) as Section;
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
    if (!sources) throw new TooLarge(key === 'objects' || !key ? message : `it ${message}`);
    // Without what is about a configuration's text, or would keep equal reasons apart.
    const reason = message.replace(
      / \(objects\.[^)]*\)| by objects\.\S+|; (give it|enterprise\.3) .*/g,
      '',
    );
    const fault = key === 'name' ? reason.replace(/^\w+ (?=is )/, '') : reason;
    for (const source of sources) this.#leaveOut(source, `its "${key}" ${fault}`);
  }
}
