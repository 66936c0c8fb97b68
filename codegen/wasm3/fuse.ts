/** Joins operations that often follow each other into one instruction, which saves a jump. */
import { type Operation, targetsOf } from './layout.ts';

export interface Instruction {
  /** Instructions of one shape share their native code. */
  readonly shape: string;
  readonly operations: readonly Operation[];
}

export interface WeighedCode {
  readonly operations: readonly Operation[];
  /** How much its speed matters. */
  readonly weight: number;
}

/** Each costs some 30 bytes of RAM. Beyond this many, they gain little. */
const MOST_JOINS = 100;
const JUMPING = /^(If|Branch|Invoke|Leave|Unreachable)/;

/** A bit for each operand that is a constant in place of a slot. Such operands come first. */
export function constantsOf({ operands }: Operation): number {
  return operands.reduce((mask, { kind }, at) => mask | (Number(kind === 'constant') << at), 0);
}

function single(operation: Operation): Instruction {
  return { shape: `${operation.name}:${constantsOf(operation)}`, operations: [operation] };
}

type Pair = readonly [first: string, second: string];

class Sequence {
  instructions: Instruction[];
  readonly #targets: ReadonlySet<number>;

  constructor(readonly code: WeighedCode) {
    this.instructions = code.operations.map(single);
    this.#targets = new Set(code.operations.flatMap(targetsOf));
  }

  /** Not if the first may jump, or the second be jumped to. */
  #canJoin(first: Instruction, second: Instruction): boolean {
    const [last, next] = [first.operations.at(-1), second.operations[0]];
    return !!last && !!next && !JUMPING.test(last.name) && !this.#targets.has(next.address);
  }

  *pairs(): Generator<Pair> {
    let last: Instruction | undefined;
    for (const next of this.instructions) {
      if (last && this.#canJoin(last, next)) yield [last.shape, next.shape];
      last = next;
    }
  }

  join([first, second]: Pair): void {
    const shape = `${first} ${second}`;
    const result: Instruction[] = [];
    for (const next of this.instructions) {
      const last = result.at(-1);
      if (next.shape === second && last?.shape === first && this.#canJoin(last, next)) {
        result[result.length - 1] = { shape, operations: [...last.operations, ...next.operations] };
      } else {
        result.push(next);
      }
    }
    this.instructions = result;
  }
}

function dearestPair(sequences: readonly Sequence[]): Pair | undefined {
  const totals = new Map<string, number>();
  let dearest: { pair?: Pair; total: number } = { total: 0 };
  for (const sequence of sequences) {
    for (const pair of sequence.pairs()) {
      const key = pair.join();
      const total = (totals.get(key) ?? 0) + sequence.code.weight;
      totals.set(key, total);
      if (total > dearest.total) dearest = { pair, total };
    }
  }
  return dearest.pair;
}

/** The instructions of each function. Those of no weight take the joins that others chose. */
export function fuse(functions: readonly WeighedCode[]): Instruction[][] {
  const sequences = functions.map((code) => new Sequence(code));
  const weighty = sequences.filter(({ code }) => code.weight > 0);
  for (let joins = 0; joins < MOST_JOINS; joins++) {
    const pair = dearestPair(weighty);
    if (!pair) break;
    for (const sequence of sequences) sequence.join(pair);
  }
  return sequences.map(({ instructions }) => instructions);
}
