/** The fields that all of Armv8-M's coprocessor instructions share. */
import type { RP2350 } from 'rp2350js';

/** Runs an instruction. The program counter has passed it already. */
export type Action = (chip: RP2350) => void;

/** As [lowest bit, width], with the first halfword on top. */
const FIELDS = {
  /** One of `Group`. */
  group: [25, 3],
  coprocessor: [8, 4],
  /** Data goes to the core, or comes from memory. */
  loads: [20, 1],
  /** The first register; in a load or a store, the coprocessor's. */
  target: [12, 4],
  /** The base of an address, the second register of a pair, or the coprocessor's register. */
  base: [16, 4],
  source: [0, 4],
  /** In the group `register`: 0 is an operation inside the coprocessor. */
  isTransfer: [4, 1],
  singleOpcode: [21, 3],
  /** In the group `memory`: `PAIR_ADDRESSING`, or the four bits that follow. */
  addressing: [21, 4],
  indexesFirst: [24, 1],
  adds: [23, 1],
  targetBit: [22, 1],
  writesBack: [21, 1],
  words: [0, 8],
  pairOpcode: [4, 4],
  baseBit: [7, 1],
  sourceBit: [5, 1],
} as const;

export const Group = { memory: 6, register: 7 } as const;
/** No address: MCRR or MRRC, which move two registers. */
const PAIR_ADDRESSING = 2;
const HALFWORD_BITS = 16;

export class Instruction {
  readonly #bits: number;

  constructor(first: number, second: number) {
    this.#bits = (first << HALFWORD_BITS) | second;
  }

  field(name: keyof typeof FIELDS): number {
    const [lowest, width] = FIELDS[name];
    return (this.#bits >>> lowest) & ((1 << width) - 1);
  }

  get movesOne(): boolean {
    return this.field('group') === Group.register && this.field('isTransfer') === 1;
  }

  get movesPair(): boolean {
    return this.field('group') === Group.memory && this.field('addressing') === PAIR_ADDRESSING;
  }
}
