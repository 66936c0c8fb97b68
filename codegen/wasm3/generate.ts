/** Writes a module's threaded code as C, for wasm3.c. The linker then puts in the addresses. */
import { Export } from '../../host/abi/core.ts';
import type { Profile } from '../profile.ts';
import { constantsOf, fuse, type Instruction } from './fuse.ts';
import type { Operand } from './layout.ts';
import { type Listing, listingOf } from './listing.ts';
import { type Routine, routineOf } from './rewrite.ts';

interface Need {
  readonly slots: number;
  readonly depth: number;
}

/** What each function needs of the stack, callees first. One that calls itself gets no more. */
function stackNeeds(routines: ReadonlyMap<number, Routine>): Map<number, Need> {
  const needs = new Map<number, Need>();
  const entered = new Set<number>();
  const visit = (index: number): void => {
    const routine = routines.get(index);
    if (!routine || entered.has(index)) return;
    entered.add(index);
    let [slots, depth] = [routine.frameSlots, 1];
    for (const { name, operands } of routine.operations) {
      if (name !== 'Invoke') continue;
      const [callee, frame] = operands.map(({ value }) => Number(value)) as [number, number];
      visit(callee);
      if (callee === index) continue;
      const need = needs.get(callee);
      if (!need) throw new Error('functions of the module call each other in a circle');
      slots = Math.max(slots, frame + need.slots);
      depth = Math.max(depth, 1 + need.depth);
    }
    needs.set(index, { slots, depth });
  };
  for (const index of routines.keys()) visit(index);
  return needs;
}

function lengthOf({ operations }: Instruction): number {
  return operations.reduce((words, { operands }) => words + operands.length, 1);
}

/** Writable data lies in RAM on every board, and constant data in flash. */
function codeArray(
  index: number,
  instructions: readonly Instruction[],
  labelOf: (instruction: Instruction) => string,
  inRam: boolean,
): string {
  const positions = new Map<number | undefined, number>();
  let position = 0;
  for (const instruction of instructions) {
    positions.set(instruction.operations[0]?.address, position);
    position += lengthOf(instruction);
  }
  const word = ({ kind, value }: Operand): string =>
    ({
      slot: `SLOT(${value})`,
      number: `NUMBER(${value})`,
      constant: `NUMBER(${Number(value) | 0})`,
      global: `GLOBAL(${value})`,
      function: `ADDRESS(code${value})`,
      import: `ADDRESS(import_${value})`,
      target: `ADDRESS(code${index} + ${positions.get(Number(value))})`,
    })[kind];
  const lines = instructions.map((instruction) => {
    const operands = instruction.operations.flatMap(({ operands }) => operands.map(word));
    return `    ${[`&&${labelOf(instruction)}`, ...operands].join(', ')},`;
  });
  return [`static void *${inRam ? '' : 'const '}code${index}[] = {`, ...lines, '};'].join('\n');
}

function exportTable({ functions }: Listing): string {
  const arrays = Object.keys(Export).map((name) => {
    const index = functions.findIndex((listed) => 'export' in listed && listed.export === name);
    if (index < 0) throw new Error(`the module does not export ${name}`);
    return `code${index}`;
  });
  return `static void *const *exports[] = {${arrays.join(', ')}};`;
}

function initializer({ globals, segments }: Listing): string {
  const copies = segments.map(
    ({ address, bytes }) =>
      `    { static const u8 data[] = {${bytes.join()}}; LOAD_DATA(instance, ${address}, data, sizeof data); }`,
  );
  return [
    'static void core_initialize(core_instance *instance) {',
    `    static const u32 globals[] = {${globals.join()}};`,
    '    memcpy(instance->globals, globals, sizeof globals);',
    ...copies,
    '}',
  ].join('\n');
}

/** By file name. */
export function wasm3Files(wasmPath: string, profile: Profile): Record<string, string> {
  const listing = listingOf(wasmPath);
  const routines = new Map<number, Routine>();
  for (const [index, listed] of listing.functions.entries()) {
    if ('words' in listed) routines.set(index, routineOf(listed, listing));
  }
  const needs = stackNeeds(routines);
  const order = [...needs.keys()];
  const fused = fuse(
    order.map((index) => ({
      operations: routines.get(index)?.operations ?? [],
      weight: profile.callsOf(index),
    })),
  );

  const shapes = new Map(fused.flat().map((instruction) => [instruction.shape, instruction]));
  const labels = new Map([...shapes.keys()].map((shape, at) => [shape, `run${at}`]));
  const labelOf = ({ shape }: Instruction): string => labels.get(shape) ?? '';
  const instructions = [...shapes.values()].map((instruction) => {
    const runs = instruction.operations.map((one) => `RUN(${one.name}, ${constantsOf(one)});`);
    return `${labelOf(instruction)}: ${runs.join(' ')} NEXT;`;
  });
  const arrays = order.map((index, at) =>
    codeArray(index, fused[at] ?? [], labelOf, profile.callsOf(index) > 0),
  );
  const most = (key: keyof Need): number => Math.max(...[...needs.values()].map((one) => one[key]));
  return {
    'dot3_core_wasm3.h': [
      `#define CORE_GLOBALS u32 globals[${listing.globals.length}];`,
      `#define CORE_STACK_SLOTS ${most('slots')}`,
      `#define CORE_CALL_DEPTH ${most('depth')}`,
    ].join('\n'),
    'dot3_core_wasm3_code.inc': [...arrays, exportTable(listing)].join('\n'),
    'dot3_core_wasm3_instructions.inc': instructions.join('\n'),
    'dot3_core_wasm3_data.inc': initializer(listing),
  };
}
