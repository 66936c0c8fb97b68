/** How mistakes are worded. No message repeats a value that could be a secret. */
import { distance } from 'fastest-levenshtein';
import { UserError } from '../../lib/user-error.ts';

export type Path = readonly PropertyKey[];

export interface Problem {
  readonly path: Path;
  readonly message: string;
  readonly line?: number;
}

/** A key inside one item, and what is wrong with it. */
export type Fault = readonly [key: PropertyKey, message: string];

export function under(path: Path, faults: Iterable<Fault>): Problem[] {
  return [...faults].map(([key, message]) => ({ path: [...path, key], message }));
}

/** More are not worded, so that a file full of mistakes is refused as quickly as any other. */
export const MAX_PROBLEMS = 20;
const MAX_SHOWN_KEY = 40;

/** Lists every mistake found, one a line, as `file, line N: key: what is wrong`. */
export class ConfigError extends UserError {
  readonly problems: readonly Problem[];

  constructor(problems: readonly Problem[], source = 'configuration') {
    const lines = problems.slice(0, MAX_PROBLEMS).map(({ path, message, line }) => {
      const place = line === undefined ? source : `${source}, line ${line}`;
      return [place, pathText(path), message].filter(Boolean).join(': ');
    });
    if (problems.length > lines.length) lines.push('and more');
    super(lines.map(escapeControls).join('\n'));
    this.problems = problems;
  }
}

/** Spells out what could drive a terminal or hide from the reader. */
export function escapeControls(text: string): string {
  return text.replace(
    /[\p{C}\p{Zl}\p{Zp}]/gu,
    (char) => `\\u{${char.codePointAt(0)?.toString(16)}}`,
  );
}

export function pathText(path: Path): string {
  const steps = path.map((step) => {
    if (typeof step === 'number') return `[${step}]`;
    const key = String(step);
    return key.length > MAX_SHOWN_KEY ? `.${key.slice(0, MAX_SHOWN_KEY)}...` : `.${key || '""'}`;
  });
  return steps.join('').replace(/^\./, '');
}

/** Drops case and punctuation, in which spellings of one name differ. */
export function fold(name: string): string {
  return name.toLowerCase().replace(/[\s_-]/g, '');
}

/** The valid name that `typed` most likely meant, if any is close. */
export function nearest(typed: string, names: readonly string[]): string | undefined {
  const wanted = fold(typed.slice(0, 2 * MAX_SHOWN_KEY));
  const close = names
    .map((name) => ({ name, edits: distance(wanted, fold(name)) }))
    .filter(({ name, edits }) => {
      const isPart =
        wanted.length >= 3 && (fold(name).includes(wanted) || wanted.includes(fold(name)));
      return isPart || edits <= Math.max(wanted.length, name.length) / 2;
    });
  // Among equals, the one whose letters were only swapped: sha265 is no sha224.
  const sorted = (text: string): string => [...fold(text)].sort().join('');
  const strange = (name: string): number => distance(sorted(wanted), sorted(name));
  close.sort((left, right) => left.edits - right.edits || strange(left.name) - strange(right.name));
  return close[0]?.name;
}

/** A question to append to a message, or nothing. */
export function suggestion(typed: unknown, names: readonly string[]): string {
  const name = typeof typed === 'string' ? nearest(typed, names) : undefined;
  return name === undefined ? '' : `; did you mean "${name}"?`;
}

/** A problem for each item that shares its key with an earlier one. */
export function duplicates<Item>(
  items: readonly Item[],
  listPath: Path,
  field: string,
  keyOf: (item: Item) => unknown,
): Problem[] {
  const keys = items.map(keyOf);
  return keys.flatMap((key, at) => {
    const first = keys.indexOf(key);
    const message = `repeats ${pathText([...listPath, first])}`;
    return first < at ? [{ path: [...listPath, at, field], message }] : [];
  });
}
