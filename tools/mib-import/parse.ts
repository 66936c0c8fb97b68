/** Reads MIB modules with the net-snmp package's parser, and mends what would stop or mislead it. */
import snmp from 'net-snmp';
import { UserError } from '../../lib/user-error.ts';

/** A type as it is written, with what refines it. */
export interface TypeText {
  readonly name: string;
  /** What stands in braces, and what in parentheses. */
  readonly labels?: string;
  readonly bounds?: string;
  readonly hint?: string;
}

export interface Definition {
  readonly name: string;
  readonly module: string;
  /** Such as OBJECT-TYPE. A plain OBJECT IDENTIFIER has none. */
  readonly macro?: string;
  /** What stands in its last braces, such as `mib-2 99`. */
  readonly place: string;
  readonly syntax?: TypeText;
  readonly access?: string;
  readonly status?: string;
  readonly units?: string;
  readonly description?: string;
  readonly index?: readonly string[];
  readonly augments?: string;
  readonly objects?: readonly string[];
  readonly organization?: string;
  readonly contact?: string;
  readonly updated?: string;
}

export interface Module {
  readonly name: string;
  /** From a name to the module that it comes from. */
  readonly imports: ReadonlyMap<string, string>;
  readonly definitions: ReadonlyMap<string, Definition>;
  readonly types: ReadonlyMap<string, TypeText>;
}

type Parsed = Partial<Record<string, string | string[] | number>>;

/** The part of the package's parser that is used. It has no types of its own. */
interface Parser {
  CharBuffer: { Table: object };
  SymbolBuffer: object;
  Modules: Record<string, Record<string, Parsed>>;
  getOidAndNamePaths(): object;
  ParseModule(file: string, text: string): void;
  Serialize(): void;
}

const MODULE_HEAD = /([A-Za-z][\w-]*)\s*(?:\{[^}]*\}\s*)?DEFINITIONS\s*(?:\w+ TAGS\s*)?::=\s*BEGIN/;
const TYPE = String.raw`(SEQUENCE OF|OCTET STRING|OBJECT IDENTIFIER|BIT STRING|[\w.-]+) ?(?:\{([^}]*)\})? ?(\((?:[^()]|\([^()]*\))*\))?`;
const OBJECT_SYNTAX = new RegExp(
  String.raw`([\w-]+) OBJECT-TYPE (?:(?!::=).)*?SYNTAX ${TYPE}`,
  'g',
);
const CONVENTION = String.raw`TEXTUAL-CONVENTION (?:DISPLAY-HINT "(\d+)")?(?:(?!::=).)*?SYNTAX `;
const TYPE_ASSIGNMENT = new RegExp(
  String.raw`(?<![\w-])([A-Za-z][\w-]*) ::= (?:${CONVENTION})?(?=[A-Za-z])${TYPE}`,
  'g',
);

/**
 * On one line, without comments, and with each string replaced by its number in `strings`. A comment
 * runs to the end of its line: modules that rule lines with dashes are far commoner than those that
 * go on after a second `--`.
 */
function plainText(text: string, strings: string[]): string {
  const bare = text.replace(/--.*|"[^"]*"/g, (found) =>
    found.startsWith('"') ? ` "${strings.push(found.slice(1, -1)) - 1}" ` : ' ',
  );
  return bare
    .replace(/::=|[{}]/g, ' $& ')
    .replace(/[^!-~]+/g, ' ')
    .replace(/[\w-]+ MACRO ::= BEGIN .*?END /g, '')
    .replace(/EXPORTS [^;]*;/g, '');
}

/** A list that lacks its semicolon ends at its last module. */
function takeImports(body: string): [Map<string, string>, rest: string] {
  const [clause = '', lists = ''] = /^ ?IMPORTS((?:[\w, -]*? FROM [\w-]+)*) ?;?/.exec(body) ?? [];
  const imports = new Map<string, string>();
  for (const [, names = '', module = ''] of lists.matchAll(/(.*?) FROM ([\w-]+)/g)) {
    for (const name of names.match(/[\w-]+/g) ?? []) imports.set(name, module);
  }
  return [imports, body.slice(clause.length)];
}

let parser: Parser | undefined;

/** The parser learns the macros from the modules that come with it. OIDs are worked out later. */
function parseDefinitions(name: string, body: string): Record<string, Parsed> {
  parser ??= (snmp.createModuleStore() as { parser: Parser }).parser;
  parser.getOidAndNamePaths = () => ({});
  parser.CharBuffer.Table = {};
  parser.SymbolBuffer = {};
  parser.Modules = {};
  // It would take a constant for a trap, and trips over what refines a type.
  const digestible = body
    .replace(/[\w-]+ INTEGER ::= -?\d+/g, '')
    .replace(new RegExp(`SYNTAX ${TYPE}`, 'g'), 'SYNTAX Any ')
    .replace(TYPE_ASSIGNMENT, '');
  try {
    parser.ParseModule(name, `PARSED DEFINITIONS ::= BEGIN\n${digestible}\nEND\n`);
    parser.Serialize();
  } catch {
    const last = Object.keys(parser.Modules.PARSED ?? {}).at(-1);
    throw new UserError(`${name} cannot be parsed${last ? `, at or after ${last}` : ''}`);
  }
  return parser.Modules.PARSED ?? {};
}

function typeText([name = '', labels, bounds]: (string | undefined)[], hint?: string): TypeText {
  return { name: name.replace(/.*\./, ''), labels, bounds, hint };
}

function parseModule(name: string, whole: string, strings: readonly string[]): Module {
  const [imports, body] = takeImports(whole.replace(/ END(?: .*)?$/, ' '));
  const syntaxes = new Map(
    [...body.matchAll(OBJECT_SYNTAX)].map(([, object, ...type]) => [object, typeText(type)]),
  );
  const types = [...body.matchAll(TYPE_ASSIGNMENT)].map(
    ([, type = '', hint, ...rest]) =>
      [type, typeText(rest, hint && strings[Number(hint)])] as const,
  );
  const definitions = Object.entries(parseDefinitions(name, body)).flatMap(([key, parsed]) => {
    const word = (clause: string): string | undefined => parsed[clause]?.toString();
    const text = (clause: string): string | undefined => strings[Number(word(clause))];
    const list = (clause: string): string[] | undefined =>
      word(clause)?.match(/(IMPLIED +)?(OCTET STRING|OBJECT IDENTIFIER|[\w-]+)/g) ?? undefined;
    // RFC 3584, section 2.1.2.
    const ofTrap =
      parsed.VALUE === undefined ? undefined : `${word('ENTERPRISE')} 0 ${parsed.VALUE}`;
    const place = word('OBJECT IDENTIFIER') ?? ofTrap;
    if (place === undefined) return [];
    const definition: Definition = {
      name: key,
      module: name,
      macro: word('MACRO'),
      place,
      syntax: syntaxes.get(key),
      access: word('MAX-ACCESS') ?? word('ACCESS'),
      status: word('STATUS'),
      units: text('UNITS'),
      description: text('DESCRIPTION'),
      index: list('INDEX'),
      augments: list('AUGMENTS')?.[0],
      objects: list('OBJECTS') ?? list('VARIABLES'),
      organization: text('ORGANIZATION'),
      contact: text('CONTACT-INFO'),
      updated: text('LAST-UPDATED'),
    };
    return [[key, definition] as const];
  });
  return { name, imports, definitions: new Map(definitions), types: new Map(types) };
}

/** A file may hold several, or none. */
export function parseModules(text: string): Module[] {
  const strings: string[] = [];
  const [, ...parts] = plainText(text, strings).split(new RegExp(MODULE_HEAD, 'g'));
  return parts.flatMap((name, at) =>
    at % 2 === 0 ? parseModule(name, parts[at + 1] ?? '', strings) : [],
  );
}
