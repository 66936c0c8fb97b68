/** The engine inside a firmware image, called directly on the emulated processor. */
import { type Engine, Export, type ImportName, IMPORTS } from '../../host/abi/core.ts';
import { snakeCase } from '../../codegen/abi.ts';
import { Machine } from '../../tools/emulator/machine.ts';
import type { Elf } from '../../tools/firmware/elf.ts';
import { Flash, FlashImage } from '../../tools/firmware/flash-image.ts';

/** Offsets in host/agent/engine.h, host/engines/instance.h and host/agent/agent.h. */
const EngineAt = { create: 4, reset: 8, call: 12 };
const InstanceAt = { memoryBytes: 0, globals: 8 };
const AgentAt = { memory: 0, memoryBytes: 4, instance: 8 };
const AGENT_BYTES = 256;

export type ImportHandler = (name: ImportName, parameters: number[]) => number;
export type Outcome = { result: number } | { trap: string };

export class ArmCore {
  readonly memory: Buffer;
  /** With the memory, they are all of the core's state between two calls. */
  readonly globals: Buffer;
  /** As a reset leaves them. */
  readonly firstGlobals: Buffer;
  readonly #machine: Machine;
  readonly #engine: number;
  readonly #instance: number;
  readonly #result: number;
  readonly #imports = new Map<number, ImportName>();

  /** Stops the firmware at `main`, on its guarded stack, and makes an instance there. */
  constructor(elf: Elf, engine: keyof typeof Engine, memoryBytes: number) {
    const machine = (this.#machine = new Machine(FlashImage.fromElf(elf)));
    const { chip } = machine;
    machine.runTo(elf.symbol('main').address);
    for (const name of Object.keys(IMPORTS) as ImportName[]) {
      this.#imports.set(elf.symbol(`dot3_import_${snakeCase(name)}`).address, name);
    }
    const allocate = (bytes: number) =>
      machine.call(elf.symbol('__wrap_calloc').address, 1, bytes).result;
    const agent = allocate(AGENT_BYTES);
    this.#result = allocate(4);
    this.#engine = elf.symbol(`dot3_engine_${engine}`).address;
    chip.writeUint32(agent + AgentAt.memoryBytes, memoryBytes);
    const failure = this.#callEngine('create', agent);
    if (failure) throw new Error(failure);
    this.#instance = chip.readUint32(agent + AgentAt.instance);
    const memory = chip.readUint32(agent + AgentAt.memory);
    const globals = this.#instance + InstanceAt.globals;
    this.memory = machine.memory(memory, memoryBytes);
    this.globals = machine.memory(globals, memory - globals);
    this.reset();
    this.firstGlobals = Buffer.from(this.globals);
  }

  /** Takes the state of another instance, whose memory may be smaller. */
  become(globals: Buffer, memory: Buffer): void {
    this.#machine.chip.writeUint32(this.#instance + InstanceAt.memoryBytes, memory.length);
    this.globals.set(globals);
    this.memory.set(memory);
  }

  reset(): void {
    const failure = this.#callEngine('reset', this.#instance);
    if (failure) throw new Error(failure);
  }

  /** `serve` takes the place of the host's imports, and may call the core again. */
  call(name: keyof typeof Export, serve: ImportHandler): Outcome {
    const machine = this.#machine;
    const { core } = machine.chip;
    const lowest = Math.min(...this.#imports.keys());
    const highest = Math.max(...this.#imports.keys());
    const outer = machine.observer;
    machine.observer = () => {
      const { PC } = core;
      const called = PC >= lowest && PC <= highest && this.#imports.get(PC);
      if (!called) return;
      const word = (_: unknown, at: number) => machine.chip.readUint32(core.registers[1] + 4 * at);
      core.registers[0] = serve(called, IMPORTS[called].map(word));
      core.PC = core.LR & ~1;
    };
    const registers = core.registers.slice();
    try {
      const trap = this.#callEngine('call', this.#instance, Export[name], this.#result);
      return trap ? { trap } : { result: machine.chip.readUint32(this.#result) >>> 0 };
    } finally {
      // Also when `serve` throws, so that one failure does not bring on others.
      core.registers.set(registers);
      machine.observer = outer;
    }
  }

  /** Returns the failure, if there is one. */
  #callEngine(name: keyof typeof EngineAt, ...parameters: number[]): string | undefined {
    const { chip } = this.#machine;
    const address = chip.readUint32(this.#engine + EngineAt[name]) & ~1;
    const { result } = this.#machine.call(address, ...parameters);
    if (result === 0) return undefined;
    const text = this.#machine.flash.subarray(result - Flash.address);
    return text.toString('latin1', 0, text.indexOf(0));
  }
}
