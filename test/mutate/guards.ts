/** The code that authenticates and controls access, in which no mutant may change behaviour. */
import type { Mutation } from './mutations.ts';

/** Whole files, or the functions that are named. */
const GUARDS: Record<string, true | string[]> = {
  'assembly/snmp/access.ts': true,
  'assembly/snmp/community.ts': true,
  'assembly/snmp/message.ts': true,
  'assembly/snmp/usm.ts': true,
  'assembly/snmp/version3.ts': true,
  'assembly/snmp/read.ts': ['writeNamed', 'skipToNextSubtree', 'writeFromCursor'],
  'assembly/snmp/respond.ts': ['respond'],
  'assembly/snmp/set.ts': ['mayWrite', 'check', 'checkAll'],
  'assembly/notify/encode.ts': ['prependForUser'],
  'assembly/notify/queue.ts': ['acknowledgeInform'],
  'assembly/ber/oid.ts': ['startsWith'],
  'assembly/clock.ts': ['advanceEngineTime'],
  'assembly/stored-state.ts': ['loadState'],
  'assembly/text.ts': ['sameBytes', 'textIs'],
};

export function isGuard({ file, owner }: Mutation): boolean {
  const guarded = GUARDS[file];
  return guarded === true || (guarded?.includes(owner) ?? false);
}

/** Mutants of that code that no manager could tell from the core, and why. Model-labelled. */
export const HARMLESS: Record<string, string> = {};

/** What the two lists name, and the core no longer has. */
export function staleNames(mutations: readonly Mutation[]): string[] {
  const known = new Set(mutations.flatMap(({ file, owner, name }) => [file, owner, name]));
  const named = Object.entries(GUARDS).flat(2);
  return [...named, ...Object.keys(HARMLESS)].filter((name) => name !== true && !known.has(name));
}
