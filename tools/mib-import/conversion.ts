/** What the parts of one attempt to declare a module's objects share. */
import { LabelNames } from './labels.ts';
import type { Outline, Placed } from './outline.ts';
import type { Definition } from './parse.ts';
import { identifierOf, proseOf } from './text.ts';

export class Conversion {
  /** How declarations differ from the module, by the names of their definitions. */
  readonly notes = new Map<string, Set<string>>();
  readonly labelNames = new LabelNames();

  constructor(
    readonly outline: Outline,
    /** The scalars, columns and notifications that are still wanted. */
    readonly chosen: ReadonlySet<Placed>,
    readonly descriptionBytes: number,
    /** Takes it out of `chosen`. */
    readonly leaveOut: (definition: Placed, reason: string) => void,
  ) {}

  note({ name }: Definition, text: string): void {
    this.notes.set(name, (this.notes.get(name) ?? new Set<string>()).add(text));
  }

  nameOf(definition: Definition, suffix = ''): string {
    const plain = identifierOf(definition.name);
    const name = plain.endsWith(suffix) ? plain : plain + suffix;
    if (name !== definition.name) this.note(definition, `it is named ${name}`);
    return name;
  }

  descriptionOf({ description }: Definition): string | undefined {
    return proseOf(description, this.descriptionBytes);
  }
}
