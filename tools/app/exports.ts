/** Matches what an application exports with what its objects need. */
import { suggestion } from '../input/problems.ts';
import { capitalised } from '../catalogue/mib-names.ts';
import type { OwnObject } from '../objects/model.ts';
import { type AppType, appType, keysOf, parameterList } from './types.ts';

export interface Export {
  readonly kind: 'function' | 'let' | 'const' | 'other';
  readonly file: string;
  readonly line: number;
  readonly parameters: readonly string[];
  /** Of a function's result or of a variable. Empty where it is not written out. */
  readonly type: string;
}

export type Verb = 'get' | 'set' | 'check';

/** A function takes all of its row's keys, or only the first ones. A variable stands for both. */
export type Binding = { readonly keys: number } | 'variable';
export type Bindings = Map<OwnObject, Partial<Record<Verb, Binding>>>;

/** Where there is no export, the mistake belongs to the object's declaration. */
export type Mismatch =
  | { readonly message: string; readonly at: Export }
  | { readonly message: string; readonly object: OwnObject };

const BOOL: Pick<AppType, 'name'> = { name: 'bool' };

export function exportName(verb: Verb, { name }: OwnObject): string {
  return verb + capitalised(name);
}

export function verbsOf({ part, access, checked }: OwnObject): Verb[] {
  if (part !== undefined) return [];
  return [
    'get',
    ...(checked ? ['check' as const] : []),
    ...(access === 'write' ? ['set' as const] : []),
  ];
}

export function signatureOf(verb: Verb, object: OwnObject): string {
  const type = appType(object);
  const parameters = [
    ...keysOf(object.table),
    ...(verb === 'get' ? [] : [{ name: 'value', type }]),
  ];
  return `${exportName(verb, object)}(${parameterList(parameters)}): ${verb === 'get' ? type.name : 'bool'}`;
}

function takes({ name, alike = [] }: Partial<AppType>, given: string | undefined): boolean {
  return given !== undefined && [name, ...alike].includes(given);
}

function gives(type: Partial<AppType>, given: string): boolean {
  return takes(type, given) || (type.narrower ?? []).includes(given);
}

function bindFunction(verb: Verb, object: OwnObject, found: Export): Binding | undefined {
  const type = appType(object);
  const keys = keysOf(object.table);
  const given = verb === 'get' ? found.parameters : found.parameters.slice(0, -1);
  const fits =
    found.kind === 'function' &&
    given.every((parameter, at) => takes(keys[at]?.type ?? {}, parameter)) &&
    (verb === 'get' || takes(type, found.parameters.at(-1))) &&
    gives(verb === 'get' ? type : BOOL, found.type);
  return fits ? { keys: given.length } : undefined;
}

function bindVariable(verb: Verb, object: OwnObject, found: Export): Binding | Mismatch {
  const type = appType(object);
  const fits =
    verb === 'get' ? gives(type, found.type) : found.kind === 'let' && takes(type, found.type);
  if (fits && found.kind !== 'function') return 'variable';
  const kind = object.access === 'write' ? 'let' : 'const';
  return {
    at: found,
    message: `${object.name} must be declared as: export ${kind} ${object.name}: ${type.name}`,
  };
}

function bind(
  verb: Verb,
  object: OwnObject,
  exports: ReadonlyMap<string, Export>,
): Binding | Mismatch {
  const name = exportName(verb, object);
  const wanted = `export function ${signatureOf(verb, object)}`;
  const found = exports.get(name);
  if (found) {
    return (
      bindFunction(verb, object, found) ?? {
        at: found,
        message: `${name} must be declared as: ${wanted}`,
      }
    );
  }
  // One variable would give every row the value that one row was set to.
  const mayBeVariable = verb === 'get' || (verb === 'set' && !object.table);
  const variable = mayBeVariable ? exports.get(object.name) : undefined;
  if (variable) return bindVariable(verb, object, variable);
  const similar = [...exports.keys()].filter((other) => other.toLowerCase() === name.toLowerCase());
  return { object, message: `lacks: ${wanted}${suggestion(name, similar)}` };
}

export function bindExports(
  objects: readonly OwnObject[],
  exports: ReadonlyMap<string, Export>,
): { bindings: Bindings; mismatches: Mismatch[] } {
  const bindings: Bindings = new Map();
  const mismatches: Mismatch[] = [];
  for (const object of objects) {
    for (const verb of verbsOf(object)) {
      const result = bind(verb, object, exports);
      if (typeof result === 'object' && 'message' in result) mismatches.push(result);
      else bindings.set(object, { ...bindings.get(object), [verb]: result });
    }
  }
  return { bindings, mismatches };
}
