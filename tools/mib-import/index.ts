/** `dot3 import-mib`: a module, or part of one, as the `objects` of a configuration. */
import { dirname } from 'node:path';
import { UserError } from '../../lib/user-error.ts';
import { escapeControls, suggestion } from '../input/problems.ts';
import { Importer, type Section, TooLarge } from './importer.ts';
import { Library, readMib } from './library.ts';
import { isNotification, Outline } from './outline.ts';
import { type Module, parseModules } from './parse.ts';
import { fittingParts, type Trial } from './parts.ts';

export { sectionText } from './importer.ts';

export interface ImportOptions {
  readonly folders?: readonly string[];
  /** Names of objects, tables, notifications or branches. */
  readonly only?: readonly string[];
}

export interface Imported {
  readonly section: Section;
  /** What is left out or differs, and why. */
  readonly notes: readonly string[];
}

function hasObjects({ definitions }: Module): boolean {
  return [...definitions.values()].some((each) => each.syntax ?? isNotification(each));
}

/** Those that the import could be of. The first is taken. */
function candidatesIn(modules: readonly Module[], [name]: readonly string[]): Module[] {
  if (name === undefined) return modules.filter(hasObjects);
  const defining = modules.filter(({ definitions }) => definitions.has(name));
  return defining.some(hasObjects) ? defining.filter(hasObjects) : defining;
}

/** It takes the command's own path, so that what passes can be pasted into the command. */
function trialOf(outline: Outline, modules: readonly Module[]): Trial {
  return (only) => {
    // A name that leads to another of the file's modules is no use, but those below it may be.
    if (candidatesIn(modules, only)[0] !== outline.module) return 'tooLarge';
    try {
      return new Importer(outline, only).settle() ? 'fits' : 'empty';
    } catch (error) {
      if (error instanceof TooLarge) return 'tooLarge';
      throw error;
    }
  };
}

function settled(importer: Importer, outline: Outline, modules: readonly Module[]): Section {
  const { name } = outline.module;
  try {
    const section = importer.settle();
    if (section) return section;
  } catch (error) {
    if (!(error instanceof TooLarge)) throw error;
    const parts = fittingParts(outline, importer.chosen, importer.roots, trialOf(outline, modules));
    if (parts.length > 0) {
      const lines = parts.map((names) => `  --only ${names.join(',')}`);
      const heading = `${name} is too large: ${error.message}. Each of these parts fits:`;
      throw new UserError([heading, ...lines].join('\n'));
    }
    throw new UserError(`${name} is too large: ${error.message}. No part of it can be imported`);
  }
  const notes = importer.notes.map(escapeControls);
  throw new UserError([`${name} has nothing to import`, ...notes].join('\n'));
}

/** Of the file's modules, the first that has objects. */
export function importMib(path: string, { folders = [], only = [] }: ImportOptions = {}): Imported {
  const { text, encoding } = readMib(path);
  const modules = parseModules(text);
  const [module = modules[0], ...others] = candidatesIn(modules, only);
  if (!module) {
    const lack = `read as ${encoding}, it has no NAME DEFINITIONS ::= BEGIN`;
    throw new UserError(`${path} holds no MIB module: ${text === '' ? 'it is empty' : lack}`);
  }
  const unknown = only.find((name) => !module.definitions.has(name));
  if (unknown !== undefined) {
    const hint = suggestion(unknown, [...module.definitions.keys()]);
    throw new UserError(`${module.name} has no ${JSON.stringify(unknown)}${hint}`);
  }
  const outline = new Outline(module, new Library(modules, [...folders, dirname(path)]));
  const importer = new Importer(outline, only);
  const section = settled(importer, outline, modules);
  const notes = [
    ...importer.notes,
    ...others.map(
      ({ name }) =>
        `${name}: left out, since one module is imported at a time; name its objects with --only`,
    ),
    ...(section.builtInArc
      ? ["builtInArc: it moves dot3's own objects, which would overlap these"]
      : []),
  ];
  return { section, notes };
}
