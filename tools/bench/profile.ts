/** Sorts cycles by function. The core's functions go by their names in assembly/, on either engine. */
import { readFileSync } from 'node:fs';
import binaryen from 'assemblyscript/binaryen';
import { NAMED_CORE_WASM } from '../../lib/paths.ts';
import type { Rp2040Chip } from '../emulator/rp2040/chip.ts';
import type { Elf, ElfSymbol } from '../firmware/elf.ts';

/** An array of threaded code, and a function from wasm2c. The number is the function's index. */
const THREADED_CODE = /^code(\d+)\b/;
const TRANSLATED_CODE = /^w2c_(?:core_)?f(\d+)\b/;
const INTERPRETER = 'core_run';

let coreNames: string[] | undefined;

function readCoreNames(): string[] {
  const module = binaryen.readBinary(readFileSync(NAMED_CORE_WASM));
  const names = Array.from({ length: module.getNumFunctions() }, (_, index) =>
    binaryen.getFunctionInfo(module.getFunctionByIndex(index)).name.replace(/^assembly\//, ''),
  );
  module.dispose();
  return names;
}

function nameOf({ name }: ElfSymbol): string {
  const [, index] = THREADED_CODE.exec(name) ?? TRANSLATED_CODE.exec(name) ?? [];
  return index === undefined ? name : ((coreNames ??= readCoreNames())[Number(index)] ?? name);
}

export class Profile {
  readonly #cycles = new Map<string, number>();
  readonly #functions = new Map<number, ElfSymbol | undefined>();
  /** The threaded code that was read last, which the interpreter is therefore running. */
  #interpreted: ElfSymbol | undefined;

  /** Watches the chip until `finish`. */
  constructor(
    private readonly chip: Rp2040Chip,
    private readonly elf: Elf,
  ) {
    const arrays = elf.symbols.filter(({ name }) => THREADED_CODE.test(name));
    chip.onReadWord = (word) => {
      const array = arrays.find(({ address, size }) => word >= address && word < address + size);
      this.#interpreted = array ?? this.#interpreted;
    };
  }

  readonly add = (address: number, cycles: number): void => {
    if (!this.#functions.has(address)) this.#functions.set(address, this.elf.functionAt(address));
    const native = this.#functions.get(address);
    const symbol = native?.name.startsWith(INTERPRETER) ? (this.#interpreted ?? native) : native;
    const name = symbol ? nameOf(symbol) : 'unknown';
    this.#cycles.set(name, (this.#cycles.get(name) ?? 0) + cycles);
  };

  /** The dearest first. */
  finish(): [string, number][] {
    this.chip.onReadWord = undefined;
    return [...this.#cycles].sort(([, one], [, other]) => other - one);
  }
}
