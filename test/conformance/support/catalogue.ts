/** The catalogue's objects, under the default enterprise arc. */
import assert from 'node:assert/strict';
import { entriesOf } from '../../../tools/catalogue/index.ts';
import { resolveOid } from '../../../tools/catalogue/oid.ts';
import { isUnder } from './rig.ts';

export const ENTRIES = entriesOf().map((entry) => ({ ...entry, oid: resolveOid(entry.oid) }));

export function objectOf(instance: string) {
  const entry = ENTRIES.find(({ oid }) => isUnder(instance, oid));
  return entry?.object ?? assert.fail(`${instance} is not in the catalogue`);
}
