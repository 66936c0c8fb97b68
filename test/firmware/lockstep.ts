/**
 * Records the core under V8, and replays each call on the shipping Arm image. They must call the same
 * imports with the same arguments, and return the same, with every byte of memory alike.
 */
import assert from 'node:assert/strict';
import { createHash } from 'node:crypto';
import { Memory } from '../../host/abi/core.ts';
import type { CoreInstance } from '../../sim/agent/types.ts';
import type { CoreImports } from '../../sim/agent/types.ts';
import type { FirmwareEngine, PicoBoard } from '../../tools/firmware/boards.ts';
import { buildFirmware } from '../../tools/firmware/rp2040.ts';
import { ArmCore } from './arm-core.ts';
import { type Changes, recordedCore, type Step } from './recording.ts';

function assertSame(arm: Buffer, v8: Buffer, when: string): void {
  if (arm.equals(v8)) return;
  const address = arm.findIndex((byte, at) => byte !== v8[at]);
  assert.fail(`${when}, Arm has ${arm[address]} at ${address}, and V8 ${v8[address]}`);
}

function apply(changes: Changes, ...memories: Buffer[]): void {
  for (const memory of memories) for (const [address, bytes] of changes) memory.set(bytes, address);
}

/** Names all that an instance has done, up to the end of these steps. */
function historyAfter(history: string, steps: readonly Step[]): string {
  const hash = createHash('sha1').update(history);
  for (const { changes, ...what } of steps) {
    hash.update(JSON.stringify([what, changes.map(([address]) => address)]));
    for (const [, bytes] of changes) hash.update(bytes);
  }
  return hash.digest('base64');
}

/** Takes a call of an export off the front of `steps`. `expected` follows V8's memory. */
function replay(arm: ArmCore, steps: Step[], expected: Buffer): void {
  const memory = arm.memory.subarray(0, expected.length);
  const { export: name, changes } = steps.shift() as Extract<Step, { export: unknown }>;
  apply(changes, memory, expected);

  function expectOfCore(done: object, when: string): void {
    const { changes, ...recorded } = steps.shift()!;
    assert.deepEqual(done, recorded);
    apply(changes, expected);
    assertSame(memory, expected, when);
  }

  const outcome = arm.call(name, (called, parameters) => {
    expectOfCore({ import: [called, ...parameters] }, `in ${name}, at ${called}`);
    while ('export' in steps[0]) replay(arm, steps, expected);
    const { result, changes } = steps.shift() as Extract<Step, { result: unknown }>;
    apply(changes, memory, expected);
    return result;
  });
  expectOfCore(outcome, `after ${name}`);
}

export class Lockstep {
  /** How many calls of the core have been compared. */
  calls = 0;
  /** All instances take turns on it, since booting is dear. */
  readonly #arm: ArmCore;
  /** Most tests begin alike. A history that Arm has been through is not replayed again. */
  readonly #globalsAfter = new Map<string, Buffer>();

  private constructor(arm: ArmCore) {
    this.#arm = arm;
  }

  static async with(board: PicoBoard, engine: FirmwareEngine): Promise<Lockstep> {
    const elf = await buildFirmware({ board, engine });
    return new Lockstep(new ArmCore(elf, engine, Memory.maxBytes));
  }

  /** For the option of that name, with the engine `v8`. */
  readonly instantiate = (imports: CoreImports): CoreInstance => {
    const arm = this.#arm;
    let history = '';
    let globals = arm.firstGlobals;
    let expected: Buffer | undefined;

    return recordedCore(imports, (steps, memoryBytes) => {
      expected ??= Buffer.alloc(memoryBytes);
      history = historyAfter(history, steps);
      const known = this.#globalsAfter.get(history);
      if (known) {
        for (const { changes } of steps) apply(changes, expected);
      } else {
        arm.become(globals, expected);
        replay(arm, steps, expected);
      }
      globals = known ?? Buffer.from(arm.globals);
      this.#globalsAfter.set(history, globals);
      this.calls++;
    });
  };
}
