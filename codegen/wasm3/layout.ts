/** Puts a function's threaded code in one piece. wasm3 scatters it over pages, and nests loops. */
import type { ListedCode } from './listing.ts';

export type Operand =
  | { readonly kind: 'slot' | 'number' | 'function' | 'global'; readonly value: number }
  /** Stands where the operation expects a slot. */
  | { readonly kind: 'constant'; readonly value: number }
  /** The address of an Operation. */
  | { readonly kind: 'target'; readonly value: number }
  | { readonly kind: 'import'; readonly value: string };

export interface Operation {
  /** Where wasm3 put it. Now only a name. */
  readonly address: number;
  readonly name: string;
  readonly operands: readonly Operand[];
}

/** wasm3 turns a loop by returning to a native call of its own. Here that is a jump. */
const JUMPS: Record<string, string> = { ContinueLoop: 'Branch', ContinueLoopIf: 'BranchIf_r' };
const ENDS = ['Branch', 'BranchTable', 'Return', 'Unreachable'];
const NOWHERE = -1;

export function targetsOf({ operands }: Operation): number[] {
  return operands.flatMap((operand) => (operand.kind === 'target' ? operand.value : []));
}

/** By address. The first is the function's entry. */
function decode({ words }: ListedCode): Map<number, Operation> {
  const operations = new Map<number, Operation>();
  let operands: Operand[] = [];
  let start = 0;
  for (const [address, kind, value] of words) {
    if (kind === 'operation') {
      [start, operands] = [address, []];
      operations.set(address, { address, name: JUMPS[value] ?? value, operands });
    } else if (address === start + 1 + operands.length) {
      operands.push({ kind, value });
    } else {
      // A table's entries are emitted one by one, each after the code that it leads to.
      const table = [...operations.values()].find((other) => endOf(other) === address);
      if (table?.name !== 'BranchTable') throw new Error('wasm3 emitted a stray word');
      (table.operands as Operand[]).push({ kind, value });
    }
  }
  return operations;
}

function endOf({ address, operands }: Operation): number {
  return address + 1 + operands.length;
}

/** The operations that can be reached, entry first. One that does not jump leads to the next. */
export function layOut(code: ListedCode): Operation[] {
  const operations = decode(code);
  const at = (address: number | undefined): Operation => {
    const operation = operations.get(address ?? NOWHERE);
    if (!operation) throw new Error("wasm3's code leads to no operation");
    return operation.name === 'Loop' ? at(endOf(operation)) : operation;
  };
  /** Past any jumps. The limit is for a loop that holds nothing. */
  const destination = (address: number): Operation => {
    let operation = at(address);
    for (let left = operations.size; operation.name === 'Branch' && left > 0; left--) {
      operation = at(targetsOf(operation)[0]);
    }
    return operation;
  };
  const direct = (operation: Operation): Operation => {
    const { address, name } = operation;
    if (name === 'Branch' && destination(address).name === 'Return') {
      return { address, name: 'Return', operands: [] };
    }
    const operands = operation.operands.map((operand) =>
      operand.kind === 'target'
        ? { ...operand, value: destination(operand.value).address }
        : operand,
    );
    return { address, name, operands };
  };
  const follower = (operation: Operation): number =>
    ENDS.includes(operation.name) ? NOWHERE : at(endOf(operation)).address;

  const [entry = NOWHERE] = operations.keys();
  const reached = new Map([[entry, direct(at(entry))]]);
  for (const operation of reached.values()) {
    for (const address of [follower(operation), ...targetsOf(operation)]) {
      if (address !== NOWHERE && !reached.has(address)) reached.set(address, direct(at(address)));
    }
  }
  // An operation was emitted after the one that runs into it, so each run is met at its start.
  const placed = new Set<Operation>();
  for (const address of operations.keys()) {
    let operation = reached.get(address);
    for (; operation && !placed.has(operation); operation = reached.get(follower(operation))) {
      placed.add(operation);
    }
  }
  return [...placed];
}
