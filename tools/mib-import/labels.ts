/** Reads the labels of an enumeration or of BITS, and mends those that are not identifiers. */
import { capitalised } from '../catalogue/mib-names.ts';
import { valueConstant } from '../objects/c-names.ts';
import { INT32, ObjectLimit } from '../objects/schema.ts';
import { identifierOf } from './text.ts';

/** Says how a declaration differs from its module. */
export type Note = (text: string) => void;

export interface Label {
  /** As the module has it. */
  readonly text: string;
  readonly number: number;
}

/** In `Fan (2)(5)` only the last is the number. */
const NUMBER = /\(\s*([-+]?\d+|0x[\da-f]+|'[\da-f]+'h|'[01]+'b)\s*\)(?!\s*\()/i;
/** What stands before one is a page's footer or the like, and no part of the label. */
const BLANK_LINE = /\n[ \t\r]*\n/;
const MOST_QUOTED_CHARACTERS = 80;
/** Marks whose loss would change what a label says. */
const SPELLED_MARKS: readonly (readonly [RegExp, string])[] = [
  [/(?<=\d)\.(?=\d)/g, 'dot'],
  [/(?<=\d)\/(?=\d)/g, 'slash'],
  [/(?<!\w)-(?=\d)/g, 'minus'],
  [/\+/g, 'plus'],
  [/%/g, 'percent'],
  [/&/g, 'and'],
  [/</g, 'below'],
  [/>/g, 'above'],
  [/=/g, 'equal'],
  [/!(?=[\w=])/g, 'not'],
];

function numberOf(written: string): number {
  return Number(written.replace(/^'(.*)'h$/i, '0x$1').replace(/^'(.*)'b$/i, '0b$1'));
}

/** On one line, and without the commas that part it from its neighbours. */
function trimmed(text: string): string {
  return text.replace(/\s+/g, ' ').replace(/^[ ,]+|(?<![ ,])[ ,]+$/g, '');
}

function quoted(text: string): string {
  return JSON.stringify(text.slice(0, MOST_QUOTED_CHARACTERS));
}

/** `list` is what stands between the braces. Commas are often missing, so the numbers part it. */
export function labelsIn(list: string, note: Note): Label[] {
  const pieces = list.split(NUMBER);
  const labels = new Map<number, Label>();
  const ignore = (stray: string): void => {
    if (stray) note(`${quoted(stray)} among its labels has no number, and is ignored`);
  };
  for (let at = 1; at < pieces.length; at += 2) {
    const paragraphs = (pieces[at - 1] ?? '').split(BLANK_LINE).map(trimmed).filter(Boolean);
    const text = paragraphs.pop() ?? '';
    const number = numberOf(pieces[at] ?? '');
    ignore(paragraphs.join(' '));
    if (labels.has(number)) note(`the label ${quoted(text)} repeats a number, and is left out`);
    else if (number < INT32[0] || number > INT32[1])
      note(`the label ${quoted(text)} has a number that no INTEGER holds, and is left out`);
    else labels.set(number, { text, number });
  }
  ignore(trimmed(pieces.at(-1) ?? ''));
  return [...labels.values()];
}

function numberWord(number: number): string {
  return String(number).replace('-', 'Minus');
}

/** A unit after a number, as in 5V, keeps its capital. */
function withSmallWords(capitals: string): string {
  return capitals.replace(/(?<![A-Z\d])[A-Z]+/g, (word) => word.toLowerCase());
}

function mended({ text, number }: Label): string {
  if (/^[A-Za-z\d][\w-]*$/.test(text)) return identifierOf(text);
  const unaccented = text.normalize('NFKD').replace(/\p{M}/gu, '');
  const cased = /[a-z]/.test(unaccented) ? unaccented : withSmallWords(unaccented);
  const spelled = SPELLED_MARKS.reduce(
    (label, [mark, word]) => label.replace(mark, ` ${word} `),
    cased,
  );
  const [first, ...rest] = spelled.match(/[A-Za-z\d]+/g) ?? [];
  if (first === undefined) return `value${numberWord(number)}`;
  return identifierOf(first + rest.map(capitalised).join(''));
}

/** Gives labels names that differ even as constants of C, which all objects' labels share. */
export class LabelNames {
  /** From a constant to the object and the number that it stands for. */
  readonly #owners = new Map<string, string>();

  valuesOf(object: string, labels: readonly Label[], note: Note): Record<string, number> {
    const names = new Map<Label, string>();
    // A sound label chooses first, so that a mended one cannot take its name.
    const sound = labels.filter((label) => mended(label) === label.text);
    for (const label of new Set([...sound, ...labels])) names.set(label, this.#take(object, label));

    const changes = labels
      .filter((label) => names.get(label) !== label.text)
      .map((label) => `${quoted(label.text)} is ${names.get(label)}`);
    if (changes.length > 0) note(`among its labels, ${changes.join(', ')}`);
    return Object.fromEntries(labels.map((label) => [names.get(label), label.number]));
  }

  #take(object: string, label: Label): string {
    const owner = `${object}(${label.number})`;
    const stem = mended(label);
    const mark = `Is${numberWord(label.number)}`;
    for (let tries = 0; ; tries++) {
      const suffix = [mark, `No${tries}`].slice(0, tries).join('');
      const name = stem.slice(0, ObjectLimit.nameLength - suffix.length) + suffix;
      const constant = valueConstant(identifierOf(object), name);
      if ((this.#owners.get(constant) ?? owner) !== owner) continue;
      this.#owners.set(constant, owner);
      return name;
    }
  }
}
