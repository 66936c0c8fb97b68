/** JSON with comments and trailing commas, which remembers the line of each key. */
import {
  getLocation,
  getNodeValue,
  parseTree,
  printParseErrorCode,
  visit,
  type Node,
  type ParseError,
} from 'jsonc-parser';
import { keysAt } from './json-schema.ts';
import { ConfigError, type Path, type Problem } from '../input/problems.ts';

export interface JsonDocument {
  readonly value: unknown;
  /** The line of the key, or where it is missing, that of the nearest thing around it. */
  lineOf(path: Path): number;
}

const MAX_DEPTH = 16;
const OPTIONS = { allowTrailingComma: true };

const SYNTAX_MESSAGES: Partial<Record<ReturnType<typeof printParseErrorCode>, string>> = {
  InvalidSymbol: 'keys and text need straight double quotes ("), and comments start with //',
  InvalidNumberFormat: 'a number is malformed',
  PropertyNameExpected: 'a key in double quotes is expected',
  ValueExpected: 'a value is expected',
  ColonExpected: 'a colon is missing after the key',
  CommaExpected: 'a comma is missing before this, or text lacks its quotes',
  CloseBraceExpected: 'a closing } is missing',
  CloseBracketExpected: 'a closing ] is missing',
  EndOfFileExpected: 'there is more after the closing }',
  UnexpectedEndOfComment: 'a /* comment is never closed',
  UnexpectedEndOfString: 'a closing quote is missing',
  UnexpectedEndOfNumber: 'a number is malformed; an address or OID needs quotes',
  InvalidUnicode: '\\u needs four hexadecimal digits; write \\ as \\\\',
  InvalidEscapeCharacter: 'a backslash starts no valid escape; write \\ as \\\\',
  InvalidCharacter: 'text holds a tab or another control character',
};

export function parseDocument(typed: string, source: string): JsonDocument {
  const text = withPlainSpaces(typed);
  const lineAt = lineFinder(text);
  checkNesting(text, source);

  const errors: ParseError[] = [];
  const root = parseTree(text, errors, OPTIONS);
  const [first] = errors;
  if (!root && errors.length === 1) {
    throw new ConfigError(
      [{ path: [], message: 'is empty; `dot3 init` writes a starting configuration' }],
      source,
    );
  }
  if (first || !root) {
    const offset = first?.offset ?? 0;
    const reason = first && SYNTAX_MESSAGES[printParseErrorCode(first.error)];
    const message = `not valid JSON: ${reason ?? 'a value is expected'}`;
    throw new ConfigError(
      [{ path: knownPart(getLocation(text, offset).path), message, line: lineAt(offset) }],
      source,
    );
  }

  const repeated = repeatedKeys(root, [], lineAt);
  if (repeated.length > 0) throw new ConfigError(repeated, source);
  return { value: getNodeValue(root), lineOf: (path) => lineAt(offsetOf(root, path)) };
}

function lineFinder(text: string): (offset: number) => number {
  const lines = new Uint32Array(text.length + 1);
  for (let offset = 0, line = 1; offset <= text.length; offset++) {
    lines[offset] = line;
    if (text[offset] === '\n') line++;
  }
  return (offset) => lines[offset] ?? 1;
}

/** In broken JSON a secret can stand where a key should, so only valid keys are named. */
function knownPart(path: Path): Path {
  const unknown = path.findIndex(
    (step, at) => typeof step === 'string' && !keysAt(path.slice(0, at)).includes(step),
  );
  return unknown < 0 ? path : path.slice(0, unknown);
}

/** Text pasted from a web page is often indented with no-break spaces. No string spans lines. */
function withPlainSpaces(text: string): string {
  return text.replace(/(?<=^|\n)[\p{Zs}\t]+/gu, ' ');
}

/** The parser recurses, so depth is checked first. */
function checkNesting(text: string, source: string): void {
  let depth = 0;
  const enter = (_offset: number, _length: number, lineFromZero: number): void => {
    if (++depth <= MAX_DEPTH) return;
    const message = `is nested too deeply; the limit is ${MAX_DEPTH} levels`;
    throw new ConfigError([{ path: [], message, line: lineFromZero + 1 }], source);
  };
  const leave = (): void => void depth--;
  visit(
    text,
    { onObjectBegin: enter, onArrayBegin: enter, onObjectEnd: leave, onArrayEnd: leave },
    OPTIONS,
  );
}

/** JSON lets the last of two keys win, which would silently drop the first. */
function repeatedKeys(node: Node, path: Path, lineAt: (offset: number) => number): Problem[] {
  const children = node.children ?? [];
  if (node.type === 'array')
    return children.flatMap((child, at) => repeatedKeys(child, [...path, at], lineAt));
  const firstOffsets = new Map<string, number>();
  return children.flatMap(({ offset, children: [keyNode, value] = [] }) => {
    const key = String(keyNode?.value);
    const earlier = firstOffsets.get(key);
    if (earlier !== undefined) {
      const message = `is a duplicate key; it is also on line ${lineAt(earlier)}`;
      return [{ path: [...path, key], message, line: lineAt(offset) }];
    }
    firstOffsets.set(key, offset);
    return value ? repeatedKeys(value, [...path, key], lineAt) : [];
  });
}

function offsetOf(node: Node, [step, ...rest]: Path): number {
  if (node.type === 'array' && typeof step === 'number') {
    const item = node.children?.[step];
    return item ? offsetOf(item, rest) : node.offset;
  }
  const property = node.children?.find(
    (child) => child.type === 'property' && child.children?.[0]?.value === step,
  );
  const value = property?.children?.[1];
  if (!property || !value) return node.offset;
  return rest.length === 0 ? property.offset : offsetOf(value, rest);
}
