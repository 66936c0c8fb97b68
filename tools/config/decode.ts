/** Reads a file as editors and shells save it. */
import { closeSync, openSync, readSync } from 'node:fs';
import { decode, LEGACY_CODE_PAGE } from '../../lib/text.ts';
import { ConfigError } from '../input/problems.ts';
import { ConfigLimit } from './schema.ts';

const READ_FAILURES: Readonly<Record<string, string>> = {
  ENOENT: 'no such file; `dot3 init` writes a starting configuration',
  EISDIR: 'is a folder, not a file',
  EACCES: 'permission to read it is denied',
};

/** Reads no further than the limit, so that a huge file or an endless pipe is refused at once. */
export function readBounded(path: string): Buffer {
  const buffer = Buffer.alloc(ConfigLimit.fileBytes + 1);
  let length = 0;
  let file: number | undefined;
  try {
    file = openSync(path, 'r');
    for (let got = 1; got > 0 && length < buffer.length; length += got) {
      got = readSync(file, buffer, length, buffer.length - length, null);
    }
  } catch (error) {
    const { code = '' } = error as NodeJS.ErrnoException;
    throw refusal(path, READ_FAILURES[code] ?? `cannot be read (${code})`);
  } finally {
    if (file !== undefined) closeSync(file);
  }
  if (length > ConfigLimit.fileBytes) {
    throw refusal(path, `is too large; the limit is ${ConfigLimit.fileBytes / 1024} KB`);
  }
  return buffer.subarray(0, length);
}

/** A legacy code page is refused: the wrong one would change a passphrase in silence. */
export function decodeText(bytes: Buffer, source: string): string {
  const { text, encoding } = decode(bytes);
  if (encoding !== LEGACY_CODE_PAGE || bytes.length === 0) return text;
  const [sound = ''] = bytes.toString().split('\uFFFD');
  const message =
    'is not UTF-8, and its code page (such as Windows-1252) cannot be told from its bytes; save it as UTF-8';
  throw refusal(source, message, sound.split(/\r\n?|\n/).length);
}

function refusal(source: string, message: string, line?: number): ConfigError {
  return new ConfigError([{ path: [], message, line }], source);
}
