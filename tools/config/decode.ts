/** Reads a file as editors and shells save it. */
import { isUtf8 } from 'node:buffer';
import { closeSync, openSync, readSync } from 'node:fs';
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

/** Decodes UTF-8 or UTF-16, with or without a byte-order mark. Every line then ends in LF. */
export function decodeText(bytes: Buffer, source: string): string {
  const encoding = detectEncoding(bytes);
  if (encoding === 'utf-32') throw refusal(source, 'is in UTF-32 or is not text; save it as UTF-8');
  try {
    const text = new TextDecoder(encoding, { fatal: true }).decode(bytes);
    return text.replace(/^\uFEFF+/, '').replace(/\r\r\n|\r\n?/g, '\n');
  } catch {
    if (encoding !== 'utf-8') throw refusal(source, 'is damaged UTF-16; save it as UTF-8');
    const lines = bytes.toString('latin1').split(/\r\n?|\n/);
    const line = lines.findIndex((each) => !isUtf8(Buffer.from(each, 'latin1'))) + 1;
    const message =
      'is not UTF-8, and its code page (such as Windows-1252) cannot be told from its bytes; save it as UTF-8';
    throw refusal(source, message, line);
  }
}

/** JSON starts with an ASCII character, so zero bytes give UTF-16 away even without a mark. */
function detectEncoding(bytes: Buffer): 'utf-8' | 'utf-16le' | 'utf-16be' | 'utf-32' {
  const start = bytes.subarray(0, 4).toString('hex');
  if (/^(0000|(fffe|..00)0000)/.test(start)) return 'utf-32';
  if (/^(fffe|..00)/.test(start)) return 'utf-16le';
  if (/^(feff|00)/.test(start)) return 'utf-16be';
  return 'utf-8';
}

function refusal(source: string, message: string, line?: number): ConfigError {
  return new ConfigError([{ path: [], message, line }], source);
}
