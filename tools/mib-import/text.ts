/** A MIB's names and prose, as a declaration has them. */
import { KEYWORDS } from '../objects/schema.ts';

/** SMIv1 allows hyphens, and many modules have underscores. */
export function identifierOf(name: string, prefix = 'n'): string {
  const joined = name.replace(/[-_]+(.?)/g, (_, letter: string) => letter.toUpperCase());
  const lowered = joined.replace(/^[A-Z]+(?![a-z])|^[A-Z]/, (start) => start.toLowerCase());
  if (KEYWORDS.includes(lowered)) return `${lowered}Value`;
  return /^[a-z]/.test(lowered) ? lowered : prefix + lowered;
}

/** On one line. One that is too long is cut after a sentence. */
export function proseOf(text: string | undefined, mostBytes: number): string | undefined {
  const line = text?.replace(/[\s\p{Cc}\p{Cs}]+/gu, ' ').trim() ?? '';
  if (Buffer.byteLength(line) <= mostBytes) return line || undefined;
  const start = Buffer.from(line)
    .toString('utf8', 0, mostBytes)
    .replace(/\uFFFD+$/, '');
  return (/^.*\.(?= )/.exec(start)?.[0] ?? start) || undefined;
}
