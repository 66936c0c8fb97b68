/** Lines with the colours of `dot3 status`, as an SVG picture of a terminal. */
import { stripVTControlCharacters } from 'node:util';

const FONT_PIXELS = 14;
const COLUMN_PIXELS = 8.43;
const LINE_PIXELS = 18;
const MARGIN_PIXELS = 16;
const BACKGROUND = '#14161b';
const FOREGROUND = '#d7dae0';

/** By the number in the escape sequence: the attribute that it sets, or clears. */
const CODES: Readonly<Record<string, Record<string, string | undefined>>> = {
  1: { 'font-weight': 'bold' },
  2: { opacity: '0.55' },
  22: { 'font-weight': undefined, opacity: undefined },
  31: { fill: '#ff6b6b' },
  32: { fill: '#7bd88f' },
  33: { fill: '#f5c451' },
  35: { fill: '#d38aea' },
  36: { fill: '#5ccfe6' },
  39: { fill: undefined },
};

function escaped(text: string): string {
  return text.replaceAll('&', '&amp;').replaceAll('<', '&lt;');
}

/** Each word is placed and stretched, so that columns line up in whatever font the reader has. */
function wordsOf(line: string, y: number): string[] {
  let style: Record<string, string | undefined> = {};
  let column = 0;
  // eslint-disable-next-line no-control-regex -- the escape sequences are what is read
  return [...line.matchAll(/\x1b\[(\d+)m| +|[^\x1b ]+/g)].flatMap(([text, code]) => {
    if (code) {
      style = { ...style, ...CODES[code] };
      return [];
    }
    const x = (MARGIN_PIXELS + column * COLUMN_PIXELS).toFixed(1);
    column += text.length;
    if (text.trim() === '') return [];
    const textLength = (text.length * COLUMN_PIXELS).toFixed(1);
    const attributes = Object.entries({ x, y, textLength, ...style })
      .filter(([, value]) => value !== undefined)
      .map(([name, value]) => `${name}="${value}"`);
    return [`<text ${attributes.join(' ')}>${escaped(text)}</text>`];
  });
}

export function terminalSvg(lines: readonly string[]): string {
  const columns = Math.max(...lines.map((line) => stripVTControlCharacters(line).length));
  const width = Math.ceil(2 * MARGIN_PIXELS + columns * COLUMN_PIXELS);
  const height = 2 * MARGIN_PIXELS + lines.length * LINE_PIXELS;
  const font = `font-family="DejaVu Sans Mono,Menlo,Consolas,monospace" font-size="${FONT_PIXELS}"`;
  const rows = lines.map((line, row) =>
    wordsOf(line, MARGIN_PIXELS + FONT_PIXELS + row * LINE_PIXELS).join(''),
  );
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}">`,
    `<rect width="100%" height="100%" rx="8" fill="${BACKGROUND}"/>`,
    `<g ${font} fill="${FOREGROUND}">`,
    ...rows.filter(Boolean),
    '</g></svg>\n',
  ].join('\n');
}
