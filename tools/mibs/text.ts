/** Free text for MIB files, which hold 7-bit ASCII and have no way to escape a quote. */

const SPELLINGS: Readonly<Record<string, string>> = {
  '°': 'deg ',
  μ: 'u',
  Ω: 'ohm',
  ß: 'ss',
  '±': '+/-',
  '‘': "'",
  '’': "'",
  '“': "'",
  '”': "'",
  '–': '-',
  '—': '-',
};
const LINE_WIDTH = 64;

/** Drops accents, and gives what has no plain spelling as its code point. */
function plainAscii(text: string): string {
  const unaccented = text.normalize('NFKD').replace(/\p{Mn}/gu, '');
  return unaccented.replace(/[^ -~]/gu, (char) => {
    const codePoint = (char.codePointAt(0) ?? 0).toString(16).toUpperCase().padStart(4, '0');
    return SPELLINGS[char] ?? `<U+${codePoint}>`;
  });
}

export function wrap(text: string, width: number): string[] {
  const lines: string[] = [];
  for (const word of text.trim().split(/ +/)) {
    const last = lines.at(-1);
    if (last !== undefined && last.length + word.length < width)
      lines[lines.length - 1] = `${last} ${word}`;
    else lines.push(word);
  }
  return lines;
}

/** Plain ASCII within a width. The text's own line breaks stay, and a tab is a space. */
export function plainLines(text: string, width: number): string[] {
  const paragraphs = text.trim().replaceAll('\t', ' ').split(/\r?\n/);
  return paragraphs.flatMap((paragraph) => wrap(plainAscii(paragraph), width));
}

/** A string on one line. */
export function quoted(text: string): string {
  return `"${plainAscii(text).replaceAll('"', "'")}"`;
}

/** A clause such as DESCRIPTION, with its string wrapped below it. */
export function textClause(keyword: string, text: string): string {
  const inner = plainLines(text, LINE_WIDTH).join('\n').replaceAll('"', "'");
  return `${keyword}\n"${inner}"`.replaceAll(/\n(?!\n)/g, '\n        ');
}
