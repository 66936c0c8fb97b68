import { decode } from '../../lib/text.ts';

/** The longest DisplayString. */
const MAX_CHARACTERS = 255;

/** Controls, which start escape sequences, and the invisible marks that reorder or hide text. */
const UNPRINTABLE = /[\p{Cc}\p{Cf}]/gu;

function escape(character: string): string {
  const code = character.codePointAt(0)!;
  return code <= 0xff ? `\\x${code.toString(16).padStart(2, '0')}` : `\\u{${code.toString(16)}}`;
}

/**
 * A device's text as one line that is safe to print. Every string from a device passes through
 * here as it is decoded, so no later code holds a raw one.
 */
export function deviceText(bytes: Buffer): string {
  const characters = [...decode(bytes, 'octets').text];
  // Agents written in C often send their terminator.
  while (characters.at(-1) === '\0') characters.pop();
  const cut = characters.length > MAX_CHARACTERS ? '…' : '';
  const line = characters.slice(0, MAX_CHARACTERS).join('').replace(/\s+/g, ' ').trim();
  return line.replace(UNPRINTABLE, escape) + cut;
}
