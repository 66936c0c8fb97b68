/** Holds imports, and C's relative includes, to the order that docs/architecture.md gives. */
import { readFileSync } from 'node:fs';
import { join, posix } from 'node:path';
import ts from 'typescript';
import { ROOT } from '../lib/paths.ts';
import { projectFiles } from './files.ts';

/** From the top. The order inside a floor, and inside any folder, is any that has no circle. */
const FLOORS = [
  ['test', 'scripts', '.ci', 'bin', 'examples', 'eslint.config.js'],
  ['tools'],
  ['sim'],
  ['codegen'],
  ['boards'],
  ['host'],
  ['assembly'],
  ['lib'],
];

/** All that these folders may import from, besides themselves. */
const IMPORTS_ONLY: Record<string, readonly string[]> = {
  assembly: ['build/generated'],
  lib: [],
  'tools/catalogue': ['host/abi', 'lib'],
  // It judges the core in tests, so it must not share the core's mistakes.
  'tools/codec': ['lib'],
};

/** All that may import from these folders, besides themselves. */
const IMPORTED_ONLY_BY: Record<string, readonly string[]> = {
  assembly: [],
  'tools/cli': ['test', 'bin'],
};

/** Nothing imports a test, so it stands above everything, wherever it lies. */
const TEST = /\.(test|spec)\.ts$/;
const C_SOURCE = /\.[ch](\.in)?$/;

/** The text of each file, by its path from ROOT. */
export type Sources = ReadonlyMap<string, string>;

interface Import {
  readonly from: string;
  readonly to: string;
}

export function projectSources(): Sources {
  const names = projectFiles('*.ts', '*.js', '*.c', '*.h', '*.[ch].in');
  return new Map(names.map((name) => [name, readFileSync(join(ROOT, name), 'utf8')]));
}

function importsOf(from: string, text: string, sources: Sources): Import[] {
  const resolve = (name: string): string => posix.join(posix.dirname(from), name);
  if (C_SOURCE.test(from)) {
    return [...text.matchAll(/^\s*#\s*include\s+"(.+?)"/gm)]
      .map(([, name = '']) => name)
      .filter((name) => name.startsWith('.') || sources.has(resolve(name)))
      .map((name) => ({ from, to: resolve(name) }));
  }
  // AssemblyScript leaves the extension out.
  const withExtension = (path: string): string => (sources.has(`${path}.ts`) ? `${path}.ts` : path);
  return ts
    .preProcessFile(text)
    .importedFiles.filter(({ fileName }) => fileName.startsWith('.'))
    .map(({ fileName }) => ({ from, to: withExtension(resolve(fileName)) }));
}

function isIn(path: string, folders: readonly string[]): boolean {
  return folders.some((folder) => `${path}/`.startsWith(`${folder}/`));
}

function floorOf(path: string): number {
  return FLOORS.findIndex((folders) => isIn(path, folders));
}

function inWords({ from, to }: Import): string {
  return `${from} imports ${to}`;
}

function faultOf({ from, to }: Import): string | undefined {
  if (floorOf(from) < 0) return 'its folder has no floor in scripts/layers.ts';
  if (isIn(to, FLOORS.slice(0, floorOf(from)).flat())) return 'that leads upwards';
  for (const [folder, allowed] of Object.entries(IMPORTS_ONLY)) {
    const within = [folder, ...allowed];
    if (isIn(from, [folder]) && !isIn(to, within)) {
      return `${folder} may import only from ${within.join(', ')}`;
    }
  }
  for (const [folder, allowed] of Object.entries(IMPORTED_ONLY_BY)) {
    const within = [folder, ...allowed];
    if (isIn(to, [folder]) && !isIn(from, within)) {
      return `${folder} may be imported only in ${within.join(', ')}`;
    }
  }
  return undefined;
}

/** The two children of one folder, each a file or a folder, that an import joins. */
function siblingsOf({ from, to }: Import): Import {
  const [source, target] = [from.split('/'), to.split('/')];
  const depth = source.findIndex((name, at) => name !== target[at]) + 1;
  return { from: source.slice(0, depth).join('/'), to: target.slice(0, depth).join('/') };
}

/** Each circle among siblings, with one import for each of its steps. */
function circlesIn(imports: readonly Import[]): Import[][] {
  const steps = new Map<string, Map<string, Import>>();
  for (const each of imports) {
    const { from, to } = siblingsOf(each);
    if (from !== to) steps.set(from, (steps.get(from) ?? new Map()).set(to, each));
  }
  const circles: Import[][] = [];
  const visited = new Set<string>();
  const visit = (sibling: string, way: readonly Import[]): void => {
    const start = way.findIndex((step) => siblingsOf(step).from === sibling);
    if (start >= 0) circles.push(way.slice(start));
    if (visited.has(sibling)) return;
    visited.add(sibling);
    for (const [next, step] of steps.get(sibling) ?? []) visit(next, [...way, step]);
  };
  for (const sibling of steps.keys()) visit(sibling, []);
  return circles;
}

function circleInWords(circle: readonly Import[]): string {
  const siblings = circle.map((step) => siblingsOf(step).from).sort();
  return `a circle through ${siblings.join(', ')}: ${circle.map(inWords).join('; ')}`;
}

/** A line for each breach of the order. */
export function breachesIn(sources: Sources): string[] {
  const imports = [...sources]
    .filter(([name]) => !TEST.test(name))
    .flatMap(([name, text]) => importsOf(name, text, sources));
  const forbidden = imports.filter(faultOf).map((each) => `${inWords(each)}: ${faultOf(each)}`);
  const circles = circlesIn(imports.filter((each) => !faultOf(each)));
  return [...forbidden, ...circles.map(circleInWords)];
}
