/** Counts what a function costs on the emulated RP2040, from its entry to its return. */
import type { Machine } from '../emulator/machine.ts';
import type { Elf } from '../firmware/elf.ts';

export interface Cost {
  cycles: number;
  /** Cycles of the clock from entry to return: waits for a peripheral count too. */
  elapsedCycles: number;
  stackBytes: number;
  /** Cycles by the address of the instruction. */
  readonly profile: Map<number, number>;
}

export const CYCLES_PER_MICROSECOND = 125;
const THUMB_BIT = 1;

/** Follows one function; it must not call itself. */
class Span {
  #returnAddress: number | undefined;

  constructor(private readonly entry: number | undefined) {}

  get isOpen(): boolean {
    return this.#returnAddress !== undefined;
  }

  /** Takes the instruction that is about to run. Returns whether the function is being entered. */
  follow(next: number, linkRegister: number): boolean {
    if (next === this.#returnAddress) this.#returnAddress = undefined;
    if (next !== this.entry || this.isOpen) return false;
    this.#returnAddress = linkRegister & ~THUMB_BIT;
    return true;
  }
}

/** The cost of each call of `name` while `action` runs, less what it spends in `except`. */
export function meter(
  machine: Machine,
  elf: Elf,
  name: string,
  action: () => void,
  except?: string,
): Cost[] {
  const span = new Span(elf.symbol(name).address);
  const excluded = new Span(except ? elf.symbol(except).address : undefined);
  const costs: Cost[] = [];
  let stackTop = 0;
  let enteredAt = 0;
  machine.observer = (address, cycles) => {
    const { PC, LR, SP } = machine.chip.core;
    const cost = costs.at(-1);
    if (cost && span.isOpen && !excluded.isOpen) {
      cost.cycles += cycles;
      cost.elapsedCycles = Math.round(
        (machine.nowMicroseconds() - enteredAt) * CYCLES_PER_MICROSECOND,
      );
      cost.stackBytes = Math.max(cost.stackBytes, stackTop - SP);
      cost.profile.set(address, (cost.profile.get(address) ?? 0) + cycles);
    }
    excluded.follow(PC, LR);
    if (span.follow(PC, LR)) {
      costs.push({ cycles: 0, elapsedCycles: 0, stackBytes: 0, profile: new Map() });
      stackTop = SP;
      enteredAt = machine.nowMicroseconds();
    }
  };
  action();
  machine.observer = undefined;
  return span.isOpen ? costs.slice(0, -1) : costs;
}

export function only(costs: readonly Cost[]): Cost {
  const [cost] = costs;
  if (!cost || costs.length > 1) throw new Error(`expected one call, and saw ${costs.length}`);
  return cost;
}

/** Cycles by function, the dearest first. */
export function byFunction(elf: Elf, { profile }: Cost): [string, number][] {
  const totals = new Map<string, number>();
  for (const [address, cycles] of profile) {
    const name = elf.functionAt(address)?.name ?? 'unknown';
    totals.set(name, (totals.get(name) ?? 0) + cycles);
  }
  return [...totals].sort(([, one], [, other]) => other - one);
}
