/** Finds the modules that one imports from, and what its names mean. */
import { readdirSync, readFileSync, statSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join, parse } from 'node:path';
import { MIB_FOLDER } from '../../lib/paths.ts';
import { decode, type Decoded } from '../../lib/text.ts';
import { UserError } from '../../lib/user-error.ts';
import { type Definition, type Module, parseModules, type TypeText } from './parse.ts';

const MOST_FILE_BYTES = 16 * 1024 * 1024;
/** Modules often use their names without importing them. */
const TAKEN_FOR_GRANTED = ['SNMPv2-SMI', 'SNMPv2-TC', 'RFC1213-MIB', 'SNMP-FRAMEWORK-MIB'];
const ROOTS = new Map([
  ['ccitt', '0'],
  ['iso', '1'],
  ['joint-iso-ccitt', '2'],
]);
const MOST_DEPTH = 128;

/** A name that cannot be served, with the reason. */
export class Unfit extends Error {}

/** It is unfit only because its definition, or part of that, is missing. */
export class Undefined extends Unfit {}

export function readMib(path: string): Decoded {
  const stats = statSync(path, { throwIfNoEntry: false });
  if (!stats) throw new UserError(`${path}: no such file`);
  if (stats.isDirectory() || stats.size > MOST_FILE_BYTES) {
    throw new UserError(
      `${path} is ${stats.isDirectory() ? 'a folder' : 'too large'}; name the file of a MIB module`,
    );
  }
  return decode(readFileSync(path));
}

function filesIn(folder: string): string[] {
  const isFolder = statSync(folder, { throwIfNoEntry: false })?.isDirectory();
  const paths = isFolder ? readdirSync(folder).map((name) => join(folder, name)) : [];
  return paths.filter((path) => {
    const stats = statSync(path, { throwIfNoEntry: false });
    return stats?.isFile() && stats.size <= MOST_FILE_BYTES;
  });
}

function holds(path: string, module: string): boolean {
  try {
    return new RegExp(`(?<![\\w-])${module}\\s+DEFINITIONS\\b`).test(readMib(path).text);
  } catch {
    return false; // one that cannot be read holds nothing
  }
}

export class Library {
  readonly #modules = new Map<string, Module | undefined>();
  readonly #folders: readonly string[];

  /** After the user's folders come the modules of the net-snmp package, and then dot3's own. */
  constructor(given: readonly Module[], folders: readonly string[]) {
    const manifest = createRequire(import.meta.url).resolve('net-snmp/package.json');
    const bundled = join(dirname(manifest), 'lib', 'mibs');
    this.#folders = [...folders, bundled, MIB_FOLDER];
    for (const module of given) this.#modules.set(module.name, module);
  }

  /** What `name` means in a module. */
  definition(name: string, module: string): Definition {
    return this.#lookUp(name, module, ({ definitions }) => definitions.get(name))[0];
  }

  /** With the module that has it. */
  type(name: string, module: string): [TypeText, string] {
    return this.#lookUp(name, module, ({ types }) => types.get(name));
  }

  oidOf({ name, module, place }: Definition, depth = 0): string {
    if (depth > MOST_DEPTH) throw new Unfit(`the OID of ${name} leads in a circle`);
    if (place === '') throw new Unfit(`${name} does not end with its OID`);
    const steps = place.replace(/[\w-]+ *\( *(\d+) *\)/g, '$1').trim();
    const [parent = '', ...arcs] = steps.split(/ +/);
    if (!arcs.every((arc) => /^\d+$/.test(arc)))
      throw new Unfit(`the OID of ${name} is not numbers`);
    const root = /^\d+$/.test(parent) ? parent : ROOTS.get(parent);
    return [
      root ?? this.oidOf(this.definition(parent, module), depth + 1),
      ...arcs.map(Number),
    ].join('.');
  }

  #lookUp<Found>(
    name: string,
    user: string,
    take: (module: Module) => Found | undefined,
  ): [Found, string] {
    const source = this.#module(user)?.imports.get(name);
    for (const candidate of [user, source ?? [], TAKEN_FOR_GRANTED].flat()) {
      const module = this.#module(candidate);
      const found = module && take(module);
      if (found) return [found, candidate];
    }
    if (!source) throw new Undefined(`${name} is defined nowhere`);
    throw new Undefined(
      `${name} is from ${source}, which was not found whole; name its folder with --mib-dir`,
    );
  }

  #module(name: string): Module | undefined {
    if (!this.#modules.has(name)) this.#modules.set(name, this.#load(name));
    return this.#modules.get(name);
  }

  /** A file is mostly named after its module, so those are tried first. */
  #load(name: string): Module | undefined {
    for (const folder of this.#folders) {
      const isNamed = (path: string): number =>
        Number(parse(path).name.toLowerCase() === name.toLowerCase());
      const files = filesIn(folder).sort((one, other) => isNamed(other) - isNamed(one));
      const path = files.find((file) => holds(file, name));
      if (path) return parseModules(readMib(path).text).find((module) => module.name === name);
    }
    return undefined;
  }
}
