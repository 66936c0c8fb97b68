/** The catalogue as a manager needs it: objects by name, and the names of their values. */
import { CATALOGUE, entriesOf, oidOf, switchOf, type Entry } from '../catalogue/index.ts';
import { AGENT_ROOT, PRODUCT } from '../catalogue/modules/agent.ts';
import { resolveOid } from '../catalogue/oid.ts';
import type { Labels } from '../catalogue/types.ts';
import type { Reader } from './reader.ts';
import type { Value } from './value.ts';

const ENTRIES = entriesOf();

/** Every object of this name. The IETF's comes before the IEEE's. */
export function entriesNamed(name: string): Entry[] {
  return ENTRIES.filter(({ object }) => object.name === name);
}

export function entryNamed(name: string): Entry {
  const [entry] = entriesNamed(name);
  if (!entry) throw new Error(`the catalogue has no ${name}`);
  return entry;
}

/** Such as `ifAlias.1`, or the OID itself if the catalogue has no name for it. */
export function nameOfInstance(oid: string, enterprise?: string): string {
  for (const entry of ENTRIES) {
    const root = resolveOid(entry.oid, enterprise);
    if (oid.startsWith(`${root}.`)) return entry.object.name + oid.slice(root.length);
  }
  return oid;
}

function labelIn(labels: Labels | undefined, number: number): string | undefined {
  return Object.entries(labels ?? {}).find(([, value]) => value === number)?.[0];
}

/** The name of an enumerated value, or its number if the catalogue has no name for it. */
export function labelOf(name: string, value: Value | undefined): string | undefined {
  const number = value?.number();
  if (number === undefined) return undefined;
  return labelIn(entryNamed(name).object.syntax.enumeration, number) ?? String(number);
}

export function bitLabelsOf(name: string, value: Value | undefined): string[] | undefined {
  const { bits } = entryNamed(name).object.syntax;
  return value?.bits()?.flatMap((bit) => labelIn(bits, bit) ?? []);
}

async function proven(
  reader: Reader,
  oid: string | undefined,
  below: string,
): Promise<string | undefined> {
  const suffix = resolveOid(below, '');
  const enterprise = oid?.endsWith(suffix) ? oid.slice(0, -suffix.length) : '';
  if (!enterprise.startsWith('1.3.6.1.4.1.')) return undefined;
  // Other vendors' numbers can end the same way.
  const proofs = ['dot3AgentEngine.0', 'dot3AgentCoreRestarts.0', 'dot3AgentUndoTime.0'];
  const values = await reader.get(proofs.map((name) => oidOf(name, enterprise)));
  return values.every((value) => value?.number() !== undefined) ? enterprise : undefined;
}

/** The rows of sysORTable in which dot3's module can be, as those before it are on or off. */
const AGENT_ROWS = ((): string[] => {
  const before = CATALOGUE.modules.slice(
    0,
    CATALOGUE.modules.findIndex(({ identity }) => identity?.oid === AGENT_ROOT),
  );
  const optional = before.filter(({ name }) => switchOf([name]) !== 0).length;
  return Array.from(
    { length: optional + 1 },
    (_, hidden) => `sysORID.${before.length + 1 - hidden}`,
  );
})();

/** The arc of a dot3 agent's own objects; undefined for any other device. */
export async function findEnterprise(
  reader: Reader,
  objectId: string | undefined,
): Promise<string | undefined> {
  const usual = await proven(reader, objectId, PRODUCT);
  if (usual) return usual;
  // Its sysObjectID may be the user's own.
  for (const module of await reader.get(AGENT_ROWS.map((row) => oidOf(row)))) {
    const enterprise = await proven(reader, module?.oid(), AGENT_ROOT);
    if (enterprise) return enterprise;
  }
  return undefined;
}
