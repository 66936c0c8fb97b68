/** Finds the parts of a module that fit, when the whole does not. */
import { arcsOf, contains } from '../catalogue/oid.ts';
import type { Outline, Placed } from './outline.ts';

/** What comes of an import with these names for `--only`. */
export type Trial = (only: readonly string[]) => 'fits' | 'tooLarge' | 'empty';

/** The names of objects that no branch holds, in as few halves as fit. */
function listsOf(names: readonly string[], trial: Trial): (readonly string[])[] {
  const outcome = names.length === 0 ? 'empty' : trial(names);
  if (outcome === 'fits') return [names];
  if (outcome === 'empty' || names.length === 1) return [];
  const half = Math.ceil(names.length / 2);
  return [...listsOf(names.slice(0, half), trial), ...listsOf(names.slice(half), trial)];
}

/**
 * Lists for `--only`, each of which has passed the trial, and which together cover what can be
 * imported of `wanted`. `roots` are the OIDs that were asked for, if any.
 */
export function fittingParts(
  outline: Outline,
  wanted: readonly Placed[],
  roots: readonly string[],
  trial: Trial,
): (readonly string[])[] {
  const isAskedFor = (oid: string): boolean =>
    roots.length === 0 || roots.some((root) => contains(root, oid));

  /** The outermost named node above it that has more than `depth` numbers. */
  const branchOf = (object: Placed, depth: number): Placed | undefined => {
    const arcs = arcsOf(object.oid);
    for (let length = depth + 1; length < arcs.length; length++) {
      const branch = outline.byOid.get(arcs.slice(0, length).join('.'));
      if (branch && isAskedFor(branch.oid)) return branch;
    }
    return undefined;
  };

  const partsOf = (objects: readonly Placed[], depth: number): (readonly string[])[] => {
    const branches = new Map<Placed, Placed[]>();
    const loose: string[] = [];
    for (const object of objects) {
      const branch = branchOf(object, depth);
      if (!branch) loose.push(object.name);
      else if (branches.has(branch)) branches.get(branch)?.push(object);
      else branches.set(branch, [object]);
    }
    const named = [...branches].flatMap(([{ name, oid }, below]) => {
      // What holds all that was too large needs no trial.
      const outcome = below.length === wanted.length ? 'tooLarge' : trial([name]);
      if (outcome === 'tooLarge') return partsOf(below, arcsOf(oid).length);
      return outcome === 'fits' ? [[name]] : [];
    });
    return [...named, ...listsOf(loose, trial)];
  };

  return partsOf(
    wanted.filter(({ oid }) => isAskedFor(oid)),
    0,
  );
}
