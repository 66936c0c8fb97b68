/**
 * Stands in for the RP2040's boot ROM, which rp2040js does not include. Each routine is a
 * breakpoint and a return; the work is done here, and so counts no cycles.
 */
import type { RP2040 } from 'rp2040js';
import { Flash, hasValidBoot2, Ram } from '../firmware/flash-image.ts';
import { hex, ProcessorFault } from './fault.ts';

const Rom = { magic: 0x10, lookup: 0x18 } as const;
const MAGIC_AND_VERSION = 0x0301754d;
const FIRST_ROUTINE = 0x100;
const FLOAT_TABLE = { start: 0x400, end: 0x600, entry: 0x500 } as const;
const BREAK_AND_RETURN = 0x4770be00;
const ROUTINE_BYTES = 4;
const BOOT2_ADDRESS = Ram.address + Ram.bytes - Flash.pageBytes;

/** Typical times of the boards' W25Q16JV. */
const SECTOR_ERASE_MICROSECONDS = 45_000;
const PAGE_PROGRAM_MICROSECONDS = 400;

type Routine = (first: number, second: number, third: number) => number | void;

function bitsOf(value: number): string[] {
  return [...value.toString(2).padStart(32, '0')];
}

export class BootRom {
  readonly #chip: RP2040;
  readonly #stall: (microseconds: number) => void;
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
    FC: () => undefined,
    CX: () => undefined,
    RE: (offset, length) => this.#erase(offset, length),
    RP: (offset, from, length) => this.#program(offset, from, length),
  });

  constructor(chip: RP2040, stall: (microseconds: number) => void) {
    this.#chip = chip;
    this.#stall = stall;
    const rom = new DataView(chip.bootrom.buffer);
    rom.setUint32(Rom.magic, MAGIC_AND_VERSION, true);
    rom.setUint16(Rom.lookup, this.#lookUp('lookup'), true);
    this.#routines.forEach((_, index) => {
      rom.setUint32(FIRST_ROUTINE + index * ROUTINE_BYTES, BREAK_AND_RETURN, true);
    });
    for (let at = FLOAT_TABLE.start; at < FLOAT_TABLE.end; at += ROUTINE_BYTES) {
      rom.setUint32(at, this.#lookUp('float'), true);
    }
  }

  /** As the ROM does: checks the second stage, copies it to the top of RAM, and enters it. */
  boot(): void {
    const { flash, sram, core } = this.#chip;
    if (!hasValidBoot2(flash)) throw new ProcessorFault('flash has no valid second-stage boot');
    sram.set(flash.subarray(0, Flash.pageBytes), BOOT2_ADDRESS - Ram.address);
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

  /** While flash is busy a real chip cannot fetch from it, be it the caller or an interrupt. */
  #checkChange(offset: number, length: number, unit: number): void {
    const { PM: interruptsMasked, LR, enabledInterrupts } = this.#chip.core;
    if (LR < Ram.address || (enabledInterrupts !== 0 && !interruptsMasked)) {
      throw new ProcessorFault('flash was changed while code could run from it');
    }
    if (offset % unit !== 0 || length % unit !== 0 || offset + length > Flash.bytes) {
      throw new ProcessorFault(`cannot change ${length} bytes of flash at ${hex(offset)}`);
    }
  }

  #erase(offset: number, length: number): void {
    this.#checkChange(offset, length, Flash.sectorBytes);
    this.#chip.flash.fill(Flash.erased, offset, offset + length);
    this.#stall((length / Flash.sectorBytes) * SECTOR_ERASE_MICROSECONDS);
  }

  /** Programming only clears bits. */
  #program(offset: number, from: number, length: number): void {
    this.#checkChange(offset, length, Flash.pageBytes);
    if (from < Ram.address) throw new ProcessorFault('flash cannot be programmed from flash');
    const target = this.#chip.flash.subarray(offset, offset + length);
    target.set(target.map((byte, at) => byte & this.#chip.readUint8(from + at)));
    this.#stall((length / Flash.pageBytes) * PAGE_PROGRAM_MICROSECONDS);
  }
}
