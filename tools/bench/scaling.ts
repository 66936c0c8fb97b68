/** How the cost of a request grows with the number of ports, of objects and of varbinds. */
import { GAUGE, object } from '../catalogue/declare.ts';
import { encodeDispatch } from '../catalogue/dispatch.ts';
import { entriesOf, oidOf } from '../catalogue/index.ts';
import { DEFAULT_ENTERPRISE } from '../catalogue/oid.ts';
import type { Group } from '../catalogue/types.ts';
import type { FirmwareEngine } from '../firmware/boards.ts';
import { answersIn } from './requests.ts';
import { buildProgram, ScaledProgram } from './program.ts';
import { checkAnswers, get } from './workloads.ts';

const FACTOR = 10;
const OBJECTS_PER_GROUP = 10;
const OWN_OBJECTS = `${DEFAULT_ENTERPRISE}.100`;
const BULK_SIZES = [20, 40, 60];

/** Each is the cost with ten times as many over the cost with the usual number. */
export interface Scaling {
  readonly ports: number;
  /** For an OID that the hash finds, and for one that has to be searched for. */
  readonly objects: number;
  readonly objectsSearched: number;
  /** Cycles of a GetBulk over ten ports' counters, by its number of varbinds. */
  readonly bulk: Record<number, number>;
}

/** Enough of the user's own objects to make the whole ten times what is built in. */
function manyObjects(): Uint8Array {
  const length = Math.ceil(((FACTOR - 1) * entriesOf().length) / OBJECTS_PER_GROUP);
  const objects = Array.from({ length: OBJECTS_PER_GROUP }, (_, at) =>
    object(at + 1, `gauge${at}`, GAUGE, { user: at }, ''),
  );
  const groups = Array.from({ length }, (_, at): Group => {
    return { modules: [], oid: `${OWN_OBJECTS}.${at + 1}`, objects };
  });
  return encodeDispatch({ groups, notifications: [] });
}

function getCycles(program: ScaledProgram, ifIndex: number): number {
  const workload = get([{ oid: oidOf(`ifInOctets.${ifIndex}`), type: 'Counter32' }]);
  const { reply, cost } = program.ask(workload);
  checkAnswers(answersIn(reply), workload);
  return cost.cycles;
}

function bulkCycles(program: ScaledProgram, from: string, repetitions: number): number {
  const { reply, cost } = program.ask({ type: 'getBulk', oids: [from], repetitions });
  if (answersIn(reply).length !== repetitions) throw new Error('a GetBulk was cut short');
  return cost.cycles;
}

export async function measureScaling(engine: FirmwareEngine): Promise<Scaling> {
  const elf = await buildProgram('scaled', engine);
  const usual = new ScaledProgram(elf);
  const manyPorts = new ScaledProgram(elf, { ports: FACTOR });
  const crowded = new ScaledProgram(elf, { objects: manyObjects() });
  const searched = (program: ScaledProgram): number => bulkCycles(program, oidOf('interfaces'), 1);
  const bulk = BULK_SIZES.map((size) => [size, bulkCycles(manyPorts, oidOf('ifInOctets'), size)]);
  return {
    ports: getCycles(manyPorts, FACTOR) / getCycles(usual, 1),
    objects: getCycles(crowded, 1) / getCycles(usual, 1),
    objectsSearched: searched(crowded) / searched(usual),
    bulk: Object.fromEntries(bulk),
  };
}
