/** The objects that a community sees, under the default enterprise arc. */
import assert from 'node:assert/strict';
import { entriesOf, isForAdmins, RESERVED } from '../../../tools/catalogue/index.ts';
import { resolveOid } from '../../../tools/catalogue/oid.ts';
import type { Syntax } from '../../../tools/catalogue/types.ts';
import type { Plain } from '../../../tools/codec/index.ts';
import { isUnder, type Rig } from './rig.ts';

export const ENTRIES = entriesOf()
  .filter((entry) => !isForAdmins(entry))
  .map((entry) => ({ ...entry, oid: resolveOid(entry.oid) }));

export function objectOf(instance: string) {
  const entry = ENTRIES.find(({ oid }) => isUnder(instance, oid));
  return entry?.object ?? assert.fail(`${instance} is not in the catalogue`);
}

const within = (value: number, bounds?: readonly [number, number]) =>
  !bounds || (value >= bounds[0] && value <= bounds[1]);

function fitsSyntax(value: Plain, syntax: Syntax): boolean {
  if (Buffer.isBuffer(value)) return within(value.length, syntax.size);
  if (typeof value !== 'number') return true;
  const { enumeration, range } = syntax;
  return within(value, range) && (!enumeration || Object.values(enumeration).includes(value));
}

/** By default, of the modules that need neither `lldp` nor an IP stack. */
export function checkEveryValue(
  rig: Rig,
  modules = RESERVED.modules.map(({ name }) => name),
): void {
  const all = rig.walk();
  // test/lan reads these, from a real stack.
  const served = ENTRIES.filter(({ object }) => !object.name.startsWith('dot3Network'));
  for (const { object, oid } of served.filter((entry) => modules.includes(entry.modules[0]))) {
    const instances = all.filter((varbind) => isUnder(varbind.oid, oid));
    assert.notEqual(instances.length, 0, `${object.name} is not served`);
    for (const { type, value } of instances) {
      assert.equal(type, object.syntax.type, object.name);
      assert.ok(fitsSyntax(value, object.syntax), `${object.name} is ${value}`);
    }
  }
}
