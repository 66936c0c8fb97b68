/** What GetNext and GetBulk must answer, from a sorted list that is made without the core. */
import { entriesOf, RESERVED } from '../../../tools/catalogue/index.ts';
import { isSimulated } from '../../support/served.ts';
import { resolveOid } from '../../../tools/catalogue/oid.ts';
import type { Rig } from './rig.ts';

export interface Instance {
  readonly oid: string;
  readonly arcs: number[];
  readonly type: string;
  /** The OID of its object. */
  readonly object: string;
}

export const arcsOf = (oid: string) => oid.split('.').map(Number);
const upTo = (count: number) => Array.from({ length: count }, (_, at) => at + 1);

export function compareArcs(one: number[], other: number[]): number {
  const at = one.findIndex((arc, position) => arc !== other[position]);
  return at < 0 || at >= other.length ? one.length - other.length : one[at] - other[at];
}

export function instance(object: string, index: string | number, type: string): Instance {
  const oid = `${object}.${index}`;
  return { oid, arcs: arcsOf(oid), type, object };
}

/** other (for 1000 Mb/s), 10BASE-T and 100BASE-TX, in the numbers of the 1995 draft. */
const TECHNOLOGIES = [1, 3, 4, 9, 10];

function indexesOf(rig: Rig, rows: string | undefined): (string | number)[] {
  const { ports } = rig.boards[0];
  const each = (indexes: (port: number) => string[]) => upTo(ports.length).flatMap(indexes);
  const kinds: Record<string, () => (string | number)[]> = {
    scalar: () => [0],
    module: () => upTo(rig.walk('sysORID').length),
    port: () => upTo(ports.length),
    mau: () => each((port) => [`${port}.1`]),
    jack: () => each((port) => [`${port}.1.1`]),
    draft: () => each((port) => [`1.${port}`]),
    collisions: () => each((port) => upTo(16).map((count) => `${port}.${count}`)),
    technology: () => each((port) => TECHNOLOGIES.map((technology) => `${port}.${technology}`)),
    address: () =>
      each((port) => [
        `${port}.6.${ports[port - 1].address.join('.')}`,
        `${port}.6${'.255'.repeat(6)}`,
      ]),
  };
  return kinds[rows ?? 'scalar']();
}

/** Every built-in instance of a board that has only reference ports, and neither LLDP nor IP. */
export function catalogueInstances(rig: Rig, modulesOff: string[] = []): Instance[] {
  const { enterprise } = rig.boards[0].config;
  return entriesOf(RESERVED)
    .filter(isSimulated)
    .filter(({ modules }) => !modules.every((module) => modulesOff.includes(module)))
    .flatMap(({ group, object, oid }) =>
      indexesOf(rig, group.table?.rows).map((index) =>
        instance(resolveOid(oid, enterprise), index, object.syntax.type),
      ),
    );
}

/** An answer as `OID TYPE`. */
export const answerOf = ({ oid, type }: { oid: string; type: string }) => `${oid} ${type}`;

export class Model {
  readonly instances: Instance[];

  constructor(instances: Instance[]) {
    this.instances = instances.toSorted((one, other) => compareArcs(one.arcs, other.arcs));
  }

  next(oid: string): { oid: string; type: string } {
    const arcs = arcsOf(oid);
    const found = this.instances.find((candidate) => compareArcs(candidate.arcs, arcs) > 0);
    return found ?? { oid, type: 'endOfMibView' };
  }

  /** RFC 3416, section 4.2.3, with no limit on size. */
  bulk(oids: string[], nonRepeaters: number, repetitions: number) {
    const answers = oids.slice(0, nonRepeaters).map((oid) => this.next(oid));
    let round = oids.slice(nonRepeaters).map((oid) => ({ oid, type: 'NULL' }));
    for (let left = repetitions; left > 0; left--) {
      round = round.map(({ oid }) => this.next(oid));
      answers.push(...round);
    }
    return answers;
  }
}
