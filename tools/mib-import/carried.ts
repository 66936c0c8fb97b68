/** Chooses which of a notification's objects it carries. */
import { entriesOf } from '../catalogue/index.ts';
import { memberFaults } from '../objects/members.ts';
import type { OwnObject } from '../objects/model.ts';
import { ObjectLimit } from '../objects/schema.ts';
import type { Conversion } from './conversion.ts';
import type { Placed } from './outline.ts';
import { identifierOf } from './text.ts';

interface Member {
  /** As the module has it. */
  readonly written: string;
  readonly name?: string;
}

interface Selection {
  readonly carried: string[];
  /** From a reason to the objects that it keeps out. */
  readonly dropped: Map<string, string[]>;
}

/** Its name in a declaration, if the agent serves that very object. */
function servedName(name: string, { outline, chosen }: Conversion): string | undefined {
  const own = outline.byName.get(name);
  if (own && chosen.has(own)) return identifierOf(name);
  const isBuiltIn = entriesOf().some(
    ({ object, oid }) => object.name === name && (!own || own.oid === oid),
  );
  return isBuiltIn ? name : undefined;
}

/** Why `name` cannot follow those that are `carried`. */
function obstacle(
  name: string,
  carried: readonly string[],
  declared: readonly OwnObject[],
): string | undefined {
  if (carried.length === ObjectLimit.notificationObjects)
    return `is beyond the limit of ${ObjectLimit.notificationObjects} objects`;
  const [fault] = memberFaults([...carried, name], declared);
  return fault?.[1];
}

/** Takes each that can go with those before it, and with `lead`. */
function selectionOf(
  members: readonly Member[],
  declared: readonly OwnObject[],
  lead?: string,
): Selection {
  const selection: Selection = { carried: [], dropped: new Map() };
  const { carried, dropped } = selection;
  for (const { written, name } of members) {
    const leads = lead && lead !== name ? [lead] : [];
    const reason = name
      ? (obstacle(name, carried, declared) ?? obstacle(name, leads, declared))
      : 'is not served';
    if (reason) dropped.set(reason, [...(dropped.get(reason) ?? []), written]);
    else if (name) carried.push(name);
  }
  return selection;
}

/** A notification is sent for one row. Of columns with unlike indexes, the most numerous stay. */
function largestSelection(members: readonly Member[], declared: readonly OwnObject[]): Selection {
  let best = selectionOf(members, declared);
  for (const { name } of members) {
    if (best.carried.length === ObjectLimit.notificationObjects) break;
    if (!name || best.carried.includes(name)) continue;
    const other = selectionOf(members, declared, name);
    if (other.carried.length > best.carried.length) best = other;
  }
  return best;
}

/** In the module's order. */
export function carriedBy(
  notification: Placed,
  declared: readonly OwnObject[],
  context: Conversion,
): string[] {
  const members = (notification.objects ?? []).map((written) => ({
    written,
    name: servedName(written, context),
  }));
  const { carried, dropped } = largestSelection(members, declared);
  for (const [reason, names] of dropped) {
    const which = names.length > 1 ? 'each of which' : 'which';
    context.note(notification, `it is sent without ${names.join(', ')}, ${which} ${reason}`);
  }
  if (declared.some(({ name, type }) => type === 'counter64' && carried.includes(name)))
    context.note(notification, 'SNMPv1 targets do not get it, since it carries a Counter64');
  return carried;
}
