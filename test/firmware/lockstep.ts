/**
 * Runs the core under V8, and repeats each call on the shipping Arm image. They must call the same
 * imports with the same arguments, and return the same, with every byte of memory alike.
 */
import assert from 'node:assert/strict';
import { Address, Exchange, Export, type ImportName } from '../../host/abi/core.ts';
import { CORE_WASM } from '../../lib/paths.ts';
import { compileCore, type CoreImports, instantiateCore } from '../../sim/v8/instance.ts';
import type { FirmwareEngine, PicoBoard } from '../../tools/firmware/boards.ts';
import { buildFirmware } from '../../tools/firmware/rp2040.ts';
import { ArmCore } from './arm-core.ts';

interface ImportCall {
  readonly call: [ImportName, ...number[]];
  readonly before: Buffer;
  readonly after: Buffer;
  readonly result: number;
}

function assertSame(arm: Buffer, v8: Buffer, when: string): void {
  if (arm.equals(v8)) return;
  const address = arm.findIndex((byte, at) => byte !== v8[at]);
  assert.fail(`${when}, Arm has ${arm[address]} at ${address}, and V8 ${v8[address]}`);
}

export class Lockstep {
  /** How many calls of the core have been compared. */
  calls = 0;
  readonly #make: (memoryBytes: number) => ArmCore;
  /** Booting is dear, so those of stopped agents are used again. */
  readonly #spare: ArmCore[] = [];
  readonly #taken: ArmCore[] = [];

  private constructor(make: (memoryBytes: number) => ArmCore) {
    this.#make = make;
  }

  static async with(board: PicoBoard, engine: FirmwareEngine): Promise<Lockstep> {
    const elf = await buildFirmware({ board, engine });
    return new Lockstep((memoryBytes) => new ArmCore(elf, engine, memoryBytes));
  }

  /** Every agent so far has stopped. */
  release(): void {
    this.#spare.splice(0, Infinity, ...this.#taken.splice(0));
  }

  #take(memoryBytes: number): ArmCore {
    const at = this.#spare.findIndex(({ memory }) => memory.length === memoryBytes);
    const arm = at < 0 ? this.#make(memoryBytes) : this.#spare.splice(at, 1)[0];
    arm.reset();
    this.#taken.push(arm);
    return arm;
  }

  /** For the option of that name, with the engine `v8`. */
  readonly instantiate = (imports: CoreImports) => {
    let arm: ArmCore | undefined;
    let memory: Buffer;
    let log: ImportCall[] = [];
    const recording = Object.entries(imports).map(([name, serve]) => [
      name,
      (...parameters: number[]) => {
        const before = Buffer.from(memory);
        const result = Number(serve(...parameters) ?? 0);
        const call: ImportCall['call'] = [name as ImportName, ...parameters.map((n) => n >>> 0)];
        log.push({ call, before, after: Buffer.from(memory), result });
        return result;
      },
    ]);
    const v8 = instantiateCore(compileCore(CORE_WASM), Object.fromEntries(recording));

    const both = (name: keyof typeof Export) => () => {
      const sizeAt = Address.exchange + Exchange.fields.memoryBytes.offset;
      const twin = (arm ??= this.#take(new DataView(v8.memory.buffer).getUint32(sizeAt, true)));
      memory ??= Buffer.from(v8.memory.buffer, 0, twin.memory.length);
      twin.memory.set(memory); // they differ only by what the host has written for this call
      log = [];
      const result = (v8[name]() ?? 0) >>> 0;

      const outcome = twin.call(name, (...[called, parameters]) => {
        const expected = log.shift();
        assert.deepEqual([called, ...parameters], expected?.call);
        assertSame(twin.memory, expected!.before, `in ${name}, at ${called}`);
        twin.memory.set(expected!.after);
        return expected!.result;
      });
      assert.deepEqual([outcome, log.length], [{ result }, 0]);
      assertSame(twin.memory, memory, `after ${name}`);
      this.calls++;
      return result;
    };
    return {
      memory: v8.memory,
      start: both('start'),
      receive: both('receive'),
      tick: both('tick'),
      notify: both('notify'),
      frame: both('frame'),
    };
  };
}
