/** Turns bytes into text. Nothing else in dot3 decides an encoding. */
import Encoding from 'encoding-japanese';
import iconv from 'iconv-lite';

export const LEGACY_CODE_PAGE = 'Windows-1252';

/** The library would rule out UTF-8 for it, in favour of an encoding that we do not offer. */
const ESCAPE = 0x1b;

/** The library takes the first encoding that the bytes are valid in, with no statistics. */
const KINDS = {
  file: { unicode: ['UTF32', 'UTF16', 'UTF8'], otherwise: LEGACY_CODE_PAGE },
  /** An SNMP string, in which a zero byte is no sign of UTF-16. */
  octets: { unicode: ['UTF8'], otherwise: 'ISO-8859-1' },
} satisfies Record<string, { unicode: Encoding.Encoding[]; otherwise: string }>;

export interface Decoded {
  /** Without a byte-order mark. Every line ends in LF. */
  readonly text: string;
  readonly encoding: string;
}

export function decode(bytes: Buffer, kind: keyof typeof KINDS = 'file'): Decoded {
  const { unicode, otherwise } = KINDS[kind];
  const evidence = bytes.filter((byte) => byte !== ESCAPE);
  const encoding = Encoding.detect(evidence, unicode) || otherwise;
  const text = iconv.decode(bytes, encoding);
  return { text: text.replace(/^\uFEFF+/, '').replace(/\r\r\n|\r\n?/g, '\n'), encoding };
}
