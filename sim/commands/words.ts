import { choose, quote } from '../../lib/choose.ts';
import { UserError } from '../../lib/user-error.ts';
import type { Segment } from '../wire/segment.ts';
import type { CommandTarget } from './target.ts';

export const SWITCH = { on: true, off: false };

/** Choices that stand for their own names. */
export function named<const Name extends string>(...names: Name[]): Record<string, Name> {
  return Object.fromEntries(names.map((name) => [name, name]));
}

/** A command's arguments, taken from left to right. */
export class Words {
  readonly #words: string[];
  readonly #usage: string;

  constructor(words: readonly string[], usage: string) {
    this.#words = [...words];
    this.#usage = usage;
  }

  get more(): boolean {
    return this.#words.length > 0;
  }

  next(what: string): string {
    const word = this.#words.shift();
    if (word === undefined) throw new UserError(`the ${what} is missing; usage: ${this.#usage}`);
    return word;
  }

  /** Takes the next word only if it is this one. */
  takes(word: string): boolean {
    return this.#words[0] === word && this.#words.shift() !== undefined;
  }

  choice<Value>(what: string, choices: Record<string, Value>): Value {
    return choose(what, this.next(what), choices);
  }

  integer(what: string, least: number, most: number): number {
    return this.#number(what, /^\d+$/, 'a whole number', [least, most]);
  }

  decimal(what: string, least: number, most: number): number {
    return this.#number(what, /^-?(\d+\.?\d*|\.\d+)$/, 'a number', [least, most]);
  }

  segment({ segments }: CommandTarget): Segment {
    const word = this.next('port');
    const segment = /^\d+$/.test(word) ? segments[Number(word) - 1] : undefined;
    if (segment) return segment;
    const ports = segments.length === 1 ? 'only port 1' : `ports 1 to ${segments.length}`;
    throw new UserError(`there is no port ${quote(word)}; this board has ${ports}`);
  }

  end(): void {
    const [extra] = this.#words;
    if (extra !== undefined) {
      throw new UserError(`unexpected ${quote(extra)}; usage: ${this.#usage}`);
    }
  }

  #number(what: string, form: RegExp, kind: string, [least, most]: [number, number]): number {
    const word = this.next(what);
    const value = Number(word);
    if (form.test(word) && value >= least && value <= most) return value;
    throw new UserError(`the ${what} must be ${kind} from ${least} to ${most}, not ${quote(word)}`);
  }
}

export interface Command {
  readonly usage: string;
  readonly summary: string;
  /** Checks the arguments and returns the action, so that a mistake changes nothing. */
  parse(words: Words, target: CommandTarget): () => Promise<void>;
}
