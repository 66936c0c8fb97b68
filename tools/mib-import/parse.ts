/** Reads what an import needs of MIB modules, past the flaws that real ones have. */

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
  readonly hasDefault?: boolean;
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

const MODULE_HEAD = /([A-Za-z][\w-]*)\s*(?:\{[^}]*\}\s*)?DEFINITIONS\s*(?:\w+ TAGS\s*)?::=\s*BEGIN/;
const TYPE = String.raw`(SEQUENCE OF|OCTET STRING|OBJECT IDENTIFIER|BIT STRING|[\w.-]+) ?(?:\{([^}]*)\})? ?(\((?:[^()]|\([^()]*\))*\))?`;
const SYNTAX = new RegExp(String.raw` SYNTAX ${TYPE}`);
/** Those of RFC 1212, 1215, 2578 and 2580 that give a name an OID. */
const MACROS = [
  ...['MODULE-IDENTITY', 'OBJECT-IDENTITY', 'OBJECT-TYPE', 'NOTIFICATION-TYPE', 'TRAP-TYPE'],
  ...['OBJECT-GROUP', 'NOTIFICATION-GROUP', 'MODULE-COMPLIANCE', 'AGENT-CAPABILITIES'],
].join('|');
const DEFINITION_HEAD = new RegExp(
  String.raw`(?<![\w-])([\w-]+) (?:(${MACROS})(?= )|OBJECT IDENTIFIER(?= ::=))`,
  'g',
);
const LIST_ITEM = /(IMPLIED +)?(OCTET STRING|OBJECT IDENTIFIER|[\w-]+)/g;
/** A part in parentheses, or the module in `IF-MIB.ifIndex`. */
const LIST_NOISE = /\((?:[^()]|\([^()]*\))*\)|[\w-]+\.(?=[A-Za-z])/g;
const DEFAULT_VALUE = /\bDEFVAL\s*\{(?:(?!::=)[^{}]|\{[^{}]*\})*\}/g;
/** The braces after these words hold an OID, members or names. Any others may hold labels. */
const BRACES =
  /((?:::=|\b(?:ENTERPRISE|SEQUENCE|CHOICE|INDEX|OBJECTS|VARIABLES))\s*)?\{([^{}]*)\}/g;
const STRING_NUMBER = /"(\d+)"/g;
const CONVENTION = String.raw`TEXTUAL-CONVENTION (?:DISPLAY-HINT "(\d+)")?(?:(?!::=).)*?SYNTAX `;
const TYPE_ASSIGNMENT = new RegExp(
  String.raw`(?<![\w-])([A-Za-z][\w-]*) ::= (?:${CONVENTION})?(?=[A-Za-z])${TYPE}`,
  'g',
);

function restored(text: string, strings: readonly string[]): string {
  return text.replace(STRING_NUMBER, (_, number: string) => strings[Number(number)] ?? '');
}

/**
 * On one line, without comments, and with each string replaced by its number in `strings`. A comment
 * runs to the end of its line: modules that rule lines with dashes are far commoner than those that
 * go on after a second `--`. Labels are put aside as strings are, and default values are dropped, since
 * either may hold any character, or a word such as END.
 */
function plainText(text: string, strings: string[]): string {
  const putAside = (string: string): string => ` "${strings.push(string) - 1}" `;
  return text
    .replace(/--.*|"[^"]*"/g, (found) =>
      found.startsWith('"') ? putAside(found.slice(1, -1)) : ' ',
    )
    .replace(DEFAULT_VALUE, ' DEFVAL ')
    .replace(BRACES, (whole, keyword: string | undefined, inside: string) =>
      keyword || !inside.includes('(') ? whole : `{${putAside(restored(inside, strings))}}`,
    )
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

function typeText(
  [name = '', labels, bounds]: (string | undefined)[],
  strings: readonly string[],
  hint?: string,
): TypeText {
  return {
    name: name.replace(/.*\./, ''),
    labels: labels && restored(labels, strings),
    bounds,
    hint,
  };
}

/** `rest` is what follows the definition's head, up to the next definition. */
function parseDefinition(
  head: Pick<Definition, 'name' | 'module' | 'macro'>,
  rest: string,
  strings: readonly string[],
): Definition {
  const [clauses = '', value = ''] = rest.split('::=');
  const clause = (keyword: string, shape: string): string | undefined =>
    new RegExp(` ${keyword} ${shape}`).exec(clauses)?.[1];
  const word = (keyword: string): string | undefined => clause(keyword, String.raw`([\w-]+)`);
  const text = (keyword: string): string | undefined =>
    strings[Number(clause(keyword, String.raw`"(\d+)"`))];
  const list = (keyword: string): string[] | undefined =>
    clause(keyword, String.raw`\{([^}]*)\}`)
      ?.replace(LIST_NOISE, ' ')
      .match(LIST_ITEM) ?? undefined;

  const [, arcs = '', trapNumber] = /^ (?:\{([^}]*)\}|(\d+))/.exec(value) ?? [];
  const enterprise = word('ENTERPRISE') ?? clause('ENTERPRISE', String.raw`\{([^}]*)\}`);
  const [, ...syntax] = (head.macro === 'OBJECT-TYPE' && SYNTAX.exec(clauses)) || [];
  return {
    ...head,
    // RFC 3584, section 2.1.2.
    place: enterprise && trapNumber ? `${enterprise} 0 ${trapNumber}` : arcs.trim(),
    syntax: syntax.length > 0 ? typeText(syntax, strings) : undefined,
    access: word('MAX-ACCESS') ?? word('ACCESS'),
    status: word('STATUS'),
    units: text('UNITS'),
    description: text('DESCRIPTION'),
    hasDefault: clauses.includes(' DEFVAL '),
    index: list('INDEX'),
    augments: list('AUGMENTS')?.[0],
    objects: list('OBJECTS') ?? list('VARIABLES'),
    organization: text('ORGANIZATION'),
    contact: text('CONTACT-INFO'),
    updated: text('LAST-UPDATED'),
  };
}

function parseModule(module: string, whole: string, strings: readonly string[]): Module {
  const [imports, body] = takeImports(whole.replace(/ END(?: .*)?$/, ' '));
  const types = [...body.matchAll(TYPE_ASSIGNMENT)].map(
    ([, type = '', hint, ...rest]) =>
      [type, typeText(rest, strings, hint && strings[Number(hint)])] as const,
  );
  const heads = [...body.matchAll(DEFINITION_HEAD)];
  const definitions = heads.map(({ 0: head, 1: name = '', 2: macro, index }, at) => {
    const rest = body.slice(index + head.length, heads[at + 1]?.index);
    return [name, parseDefinition({ name, module, macro }, rest, strings)] as const;
  });
  return { name: module, imports, definitions: new Map(definitions), types: new Map(types) };
}

/** A file may hold several, or none. */
export function parseModules(text: string): Module[] {
  const strings: string[] = [];
  const [, ...parts] = plainText(text, strings).split(new RegExp(MODULE_HEAD, 'g'));
  return parts.flatMap((name, at) =>
    at % 2 === 0 ? parseModule(name, parts[at + 1] ?? '', strings) : [],
  );
}
