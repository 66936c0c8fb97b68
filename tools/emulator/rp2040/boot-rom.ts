/**
 * Stands in for the RP2040's boot ROM, which rp2040js does not include. Each routine is a
 * breakpoint and a return; the work is done here, and so counts no cycles.
 */
import type { RP2040 } from 'rp2040js';
import { BOOT2_BYTES, missingForBoot } from '../../firmware/boot-rules.ts';
import { PROCESSORS, RAM_ADDRESS } from '../../firmware/processors.ts';
import type { FlashListener } from '../chip.ts';
import { ProcessorFault } from '../fault.ts';
import { FlashChip } from '../flash.ts';

const Rom = { magic: 0x10, lookup: 0x18 } as const;
const MAGIC_AND_VERSION = 0x0301754d;
const FIRST_ROUTINE = 0x100;
const FLOAT_TABLE = { start: 0x400, end: 0x600, entry: 0x500 } as const;
/** A debug build of the SDK checks the table's length in words, which stands just before it. */
const FLOAT_TABLE_LENGTH = { at: FLOAT_TABLE.entry - 2, words: 32 } as const;
const BREAK_AND_RETURN = 0x4770be00;
const ROUTINE_BYTES = 4;
const BOOT2_ADDRESS = RAM_ADDRESS + PROCESSORS.rp2040.ramBytes - BOOT2_BYTES;

type Routine = (first: number, second: number, third: number) => number | void;

function bitsOf(value: number): string[] {
  return [...value.toString(2).padStart(32, '0')];
}

export class BootRom {
  readonly #chip: RP2040;
  readonly #flash: FlashChip;
  readonly #flushCache: () => void;
  /** By the two letters that the ROM's table knows them by; the first two are not in it. */
  readonly #routines: [code: string, Routine][] = Object.entries<Routine>({
    lookup: (_table, code) => this.#lookUp(String.fromCharCode(code & 0xff, code >> 8)),
    float: () => {
      throw new ProcessorFault(
        "the emulator lacks the ROM's floating point; see dot3_use_firmware_runtime",
      );
    },
    MS: (to, value, length) => this.#fill(to, length, () => value),
    S4: (to, value, length) => this.#fill(to, length, () => value),
    MC: (to, from, length) => this.#fill(to, length, (at) => this.#chip.readUint8(from + at)),
    C4: (to, from, length) => this.#fill(to, length, (at) => this.#chip.readUint8(from + at)),
    P3: (value) => bitsOf(value).filter((bit) => bit === '1').length,
    L3: (value) => Math.clz32(value),
    T3: (value) => (value === 0 ? 32 : 31 - Math.clz32(value & -value)),
    R3: (value) => Number.parseInt(bitsOf(value).reverse().join(''), 2),
    IF: () => undefined,
    EX: () => undefined,
    FC: () => this.#flushCache(),
    CX: () => undefined,
    RE: (offset, length) => this.#flash.erase(offset, length),
    RP: (offset, from, length) => this.#program(offset, from, length),
  });

  constructor(chip: RP2040, onFlashChange: FlashListener, flushCache: () => void) {
    this.#flushCache = flushCache;
    this.#chip = chip;
    this.#flash = new FlashChip(chip.flash, onFlashChange, () => this.#canRunFromFlash);
    const rom = new DataView(chip.bootrom.buffer);
    rom.setUint32(Rom.magic, MAGIC_AND_VERSION, true);
    rom.setUint16(Rom.lookup, this.#lookUp('lookup'), true);
    this.#routines.forEach((_, index) => {
      rom.setUint32(FIRST_ROUTINE + index * ROUTINE_BYTES, BREAK_AND_RETURN, true);
    });
    for (let at = FLOAT_TABLE.start; at < FLOAT_TABLE.end; at += ROUTINE_BYTES) {
      rom.setUint32(at, this.#lookUp('float'), true);
    }
    rom.setUint8(FLOAT_TABLE_LENGTH.at, FLOAT_TABLE_LENGTH.words);
  }

  /** As the ROM does: checks the second stage, copies it to the top of RAM, and enters it. */
  boot(): void {
    const { flash, sram, core } = this.#chip;
    const secondStage = Buffer.from(flash.subarray(0, BOOT2_BYTES));
    const missing = missingForBoot('rp2040', secondStage);
    if (missing) throw new ProcessorFault(`flash has no ${missing}`);
    sram.set(secondStage, BOOT2_ADDRESS - RAM_ADDRESS);
    core.SP = BOOT2_ADDRESS;
    core.LR = 0;
    core.PC = BOOT2_ADDRESS;
  }

  /** Runs the routine whose breakpoint the core has just passed. */
  onBreak(): void {
    const { registers, PC } = this.#chip.core;
    const [, routine] = this.#routines[Math.floor((PC - FIRST_ROUTINE) / ROUTINE_BYTES)] ?? [];
    if (!routine) throw new ProcessorFault('the program stopped at a breakpoint or a panic');
    const [first = 0, second = 0, third = 0] = registers;
    registers[0] = routine(first, second, third) ?? 0;
  }

  #lookUp(code: string): number {
    if (code === 'SF' || code === 'SD') return FLOAT_TABLE.entry;
    const index = this.#routines.findIndex(([name]) => name === code);
    if (index < 0) throw new ProcessorFault(`the emulator lacks a ROM routine that was asked for`);
    return (FIRST_ROUTINE + index * ROUTINE_BYTES) | 1;
  }

  #fill(to: number, length: number, byteAt: (index: number) => number): number {
    for (let at = 0; at < length; at++) this.#chip.writeUint8(to + at, byteAt(at));
    return to;
  }

  /** Be it the routine's caller or an interrupt. */
  get #canRunFromFlash(): boolean {
    const { PM: interruptsMasked, LR, enabledInterrupts } = this.#chip.core;
    return LR < RAM_ADDRESS || (enabledInterrupts !== 0 && !interruptsMasked);
  }

  #program(offset: number, from: number, length: number): void {
    if (from < RAM_ADDRESS) throw new ProcessorFault('flash cannot be programmed from flash');
    this.#flash.program(offset, length, (at) => this.#chip.readUint8(from + at));
  }
}
