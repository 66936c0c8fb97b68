import { closest, distance } from 'fastest-levenshtein';
import { UserError } from './user-error.ts';

const MOST_QUOTED_CHARACTERS = 40;
const MOST_TYPING_MISTAKES = 2;

/** Quotes what a user typed, so that it cannot drive a terminal. */
export function quote(word: string): string {
  const shown = word.slice(0, MOST_QUOTED_CHARACTERS).replace(/[^ -~]/g, '?');
  return `"${shown}${word.length > MOST_QUOTED_CHARACTERS ? '...' : ''}"`;
}

/** Looks a word up, or says what would have been valid. */
export function choose<Value>(what: string, word: string, choices: Record<string, Value>): Value {
  if (Object.hasOwn(choices, word)) return choices[word] as Value;
  const names = Object.keys(choices);
  const typed = word.slice(0, MOST_QUOTED_CHARACTERS);
  const nearest = closest(typed, names);
  const close = distance(typed, nearest) <= Math.min(MOST_TYPING_MISTAKES, typed.length / 2);
  const hint = close ? `did you mean "${nearest}"?` : `use one of ${names.join(', ')}`;
  throw new UserError(`unknown ${what} ${quote(word)}; ${hint}`);
}
