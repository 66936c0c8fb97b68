/** Writes the ABI of host/abi in C and in AssemblyScript. */
import * as app from '../host/abi/app.ts';
import * as appCalls from '../host/abi/app-calls.ts';
import * as configImage from '../host/abi/config-image.ts';
import * as core from '../host/abi/core.ts';
import * as firmware from '../host/abi/firmware.ts';
import * as ip from '../host/abi/ip.ts';
import { type Constants, encodeRecord, type Field, type Layout } from '../host/abi/layout.ts';
import { Message } from '../host/abi/messages.ts';
import * as port from '../host/abi/port.ts';
import * as push from '../host/abi/push.ts';
import { GENERATED_NOTICE } from '../lib/files.ts';
import { MANIFEST } from '../lib/paths.ts';

interface Definitions {
  readonly constants: [string, Constants][];
  readonly layouts: [string, Layout][];
}

/** Sorts a module's exports; what is neither a layout nor a set of numbers is left out. */
function definitionsOf(exported: object): Definitions {
  const objects = Object.entries(exported).filter(([, value]) => typeof value === 'object');
  const isNumber = (value: unknown): boolean => typeof value === 'number';
  return {
    constants: objects.filter(([, value]) => Object.values(value).every(isNumber)),
    layouts: objects.filter(([, value]) => 'fields' in value),
  };
}

type Imports = Readonly<Record<string, readonly string[]>>;

const ABI = { ...core, ...port, ...ip, ...configImage, ...push, ...app, ...appCalls, Message };

export function snakeCase(name: string): string {
  return name.replace(/([a-z0-9])([A-Z])/g, '$1_$2').toLowerCase();
}

const C_TYPES = {
  u8: 'uint8_t',
  u16: 'uint16_t',
  u32: 'uint32_t',
  i32: 'int32_t',
  u64: 'uint64_t',
};

function cStruct([name, layout]: [string, Layout]): string {
  const members = Object.entries(layout.fields).map(([field, { type }]) =>
    typeof type === 'string'
      ? `    ${C_TYPES[type]} ${snakeCase(field)};`
      : `    uint8_t ${snakeCase(field)}[${type.size}];`,
  );
  return ['typedef struct {', ...members, `} dot3_${snakeCase(name)};`].join('\n');
}

function cConstants([group, values]: [string, Constants]): string {
  const macro = (name: string): string => `DOT3_${snakeCase(group)}_${snakeCase(name)}`;
  return Object.entries(values)
    .map(([name, value]) => `#define ${macro(name).toUpperCase()} (${value})`)
    .join('\n');
}

function cImports(macro: string, imports: Imports): string {
  const entries = Object.entries(imports).map(
    ([name, parameters]) => `    X(${name}, ${snakeCase(name)}, ${parameters.length})`,
  );
  return [`#define ${macro}(X)`, ...entries].join(' \\\n');
}

function cVersionParts(): string[] {
  const numbers = MANIFEST.version.split(/\D/);
  return ['MAJOR', 'MINOR', 'PATCH'].map(
    (part, at) => `#define DOT3_VERSION_${part} ${numbers[at]}`,
  );
}

function cTexts(macro: string, texts: readonly string[]): string {
  return [`#define ${macro}`, ...texts.map((text) => `    ${JSON.stringify(text)},`)].join(' \\\n');
}

export function cHeader(): string {
  const { constants, layouts } = definitionsOf({ ...ABI, ...firmware });
  const parts = [
    `/* ${GENERATED_NOTICE} The source, with comments, is host/abi. */`,
    '#ifndef DOT3_ABI_H\n#define DOT3_ABI_H\n\n#include <stdint.h>',
    ...constants.map(cConstants),
    ...layouts.map(cStruct),
    `#define DOT3_VERSION "${MANIFEST.version}"`,
    ...cVersionParts(),
    `#define DOT3_IMPORT_MODULE "${core.IMPORT_MODULE}"`,
    '/* X(name in the module, name in C, number of arguments) */',
    cImports('DOT3_IMPORTS', core.IMPORTS),
    cImports('DOT3_APP_IMPORTS', appCalls.APP_IMPORTS),
    cTexts('DOT3_LOG_TEXTS', appCalls.LOG_TEXTS),
    '#endif\n',
  ];
  return parts.join('\n\n');
}

function assemblyAccessors([name, { type, offset }]: [string, Field]): string {
  const self = 'changetype<usize>(this)';
  if (typeof type !== 'string') {
    return `  @inline get ${name}(): usize { return ${self} + ${offset}; }`;
  }
  // Narrow fields are widened, which spares the core a mask after each operation.
  const wide = type === 'u8' || type === 'u16' ? 'u32' : type;
  return [
    `  @inline get ${name}(): ${wide} { return load<${type}>(${self}, ${offset}); }`,
    `  @inline set ${name}(value: ${wide}) { store<${type}>(${self}, value, ${offset}); }`,
  ].join('\n');
}

function assemblyClass([name, layout]: [string, Layout]): string {
  const fields = Object.entries(layout.fields);
  return [
    `@final @unmanaged export class ${name} {`,
    `  @inline static readonly SIZE: usize = ${layout.size};`,
    `  @inline static at(address: usize): ${name} { return changetype<${name}>(address); }`,
    '  @inline get start(): usize { return changetype<usize>(this); }',
    ...fields.map(assemblyAccessors),
    '}',
  ].join('\n');
}

function assemblyConstants([group, values]: [string, Constants]): string {
  const members = Object.entries(values).map(
    ([name, value]) => `  @inline export const ${name}: ${value < 0 ? 'i32' : 'u32'} = ${value};`,
  );
  return [`export namespace ${group} {`, ...members, '}'].join('\n');
}

/** Constants become namespaces, and layouts become views of memory. */
export function assemblyDefinitions(exported: object): string {
  const { constants, layouts } = definitionsOf(exported);
  const parts = [...constants.map(assemblyConstants), ...layouts.map(assemblyClass)];
  return `// ${GENERATED_NOTICE}\n${parts.join('\n')}\n`;
}

export function assemblyImports(module: string, imports: Imports): string {
  const declarations = Object.entries(imports).map(([name, parameters]) => {
    const list = parameters.map((parameter) => `${parameter}: usize`).join(', ');
    return `  @external("${module}", "${name}") export declare function ${name}(${list}): i32;`;
  });
  return `export namespace host {\n${declarations.join('\n')}\n}\n`;
}

function ruleOf({ takes, steps, refusal }: appCalls.AppCallDeclaration): number[] {
  const { AppCallRule, KindField, LOG_TEXTS, ParameterKind } = appCalls;
  const kinds = Object.values(takes).reduceRight(
    (later, kind) => (later << KindField.bits) | ParameterKind[kind],
    0,
  );
  const text = refusal ? LOG_TEXTS.indexOf(refusal) : Message.none;
  return [...encodeRecord(AppCallRule, { steps, kinds, refusal: text })];
}

export function assemblyAbi(): string {
  const rules = Object.values(appCalls.APP_CALLS).flatMap(ruleOf);
  return [
    assemblyDefinitions(ABI),
    assemblyImports(core.IMPORT_MODULE, core.IMPORTS),
    `export const APP_CALL_RULES = memory.data<u8>([${rules.join(', ')}], 4);\n`,
  ].join('');
}

/** The functions of "dot3/board" that only make a call. */
export function assemblyOffers(): string {
  const functions = Object.entries(appCalls.APP_CALLS).flatMap(([call, { takes, offer }]) => {
    if (!offer) return [];
    const names = Object.keys(takes);
    const parameters = names.map((name) => `${name}: u32`).join(', ');
    const verb = offer.returns === 'void' ? '' : `return <${offer.returns}>`;
    return [
      `/** ${offer.comment} */`,
      `export function ${offer.name}(${parameters}): ${offer.returns} {`,
      `  ${verb}host.${call}(${names.join(', ')});`,
      '}\n',
    ];
  });
  return `\n${functions.join('\n')}`;
}
