/** rp2350js's Cortex-M33, with its stack limits enforced and its instructions mended. */
import type { CortexM33Core, M33Registers, RP2350 } from 'rp2350js';
import type { Core } from '../chip.ts';
import { hex, ProcessorFault } from '../fault.ts';
import { runNextInstruction } from './instructions/index.ts';

const EXCEPTION_CYCLES = 12;
/** From NMI, which the boot ROM's self-checks raise, to SecureFault. */
const FaultException = { first: 2, last: 7 } as const;
const STACK_OVERFLOW_STATUS = 1 << 20;
const CALLER_SAVED_FLOATS = 16;
/** What rp2350js throws, as plain errors, for a program's mistakes and for its own gaps. */
const LIBRARY_FAULT = /^(RP2350|Unimplemented) /;

export class CortexM33 implements Core {
  readonly registers: Uint32Array;
  readonly #chip: RP2350;
  readonly #core: CortexM33Core;
  readonly #state: M33Registers;

  constructor(chip: RP2350) {
    this.#chip = chip;
    this.#core = chip.armCore0;
    this.#state = this.#core.regs;
    this.registers = this.#state.r;
    this.#core.onBreak = () => {
      throw new ProcessorFault('the program stopped at a breakpoint or a panic');
    };
    // SEV signals the core that runs it too, and the SDK's waits count on that.
    this.#core.fireSEV = () => void (this.#core.eventRegistered = true);
    this.#watchExceptions();
  }

  get cycles(): number {
    return this.#core.cycles;
  }

  get PC(): number {
    return this.#state.pc;
  }

  set PC(value: number) {
    this.#state.pc = value;
  }

  get SP(): number {
    return this.#state.sp;
  }

  set SP(value: number) {
    this.#state.sp = value;
  }

  get LR(): number {
    return this.#state.lr;
  }

  set LR(value: number) {
    this.#state.lr = value;
  }

  /** With the rest of the status register, which a call leaves as it was. */
  get APSR(): number {
    return this.#state.xpsr;
  }

  set APSR(value: number) {
    this.#state.xpsr = value;
  }

  get waiting(): boolean {
    return this.#core.waiting;
  }

  set waiting(value: boolean) {
    this.#core.waiting = value;
  }

  get canBeInterrupted(): boolean {
    return !this.#state.primask && this.#core.ppb().nvicEnabled.some((bits) => bits !== 0);
  }

  executeInstruction(): number {
    const state = this.#state;
    const stackBefore = state.sp;
    let cycles: number;
    try {
      cycles = this.#takeInterrupt() ?? runNextInstruction(this.#chip);
    } catch (error) {
      const isFault = error instanceof Error && LIBRARY_FAULT.test(error.message);
      throw isFault ? new ProcessorFault(error.message) : error;
    }
    if (state.sp !== stackBefore) this.#stackMoved();
    return cycles;
  }

  /** rp2350js checks the limits only as it takes an exception. */
  #stackMoved(): void {
    const state = this.#state;
    // Otherwise an MSR to one stack pointer sets the other back to an old value.
    state.syncSpToBanked();
    const limit = state.activeSpIsPsp() ? state.psplim : state.msplim;
    if (state.sp < limit) {
      throw new ProcessorFault(`stack overflow: ${hex(state.sp)} is below the limit`);
    }
  }

  /** Returns the cycles, or undefined if none is due. */
  #takeInterrupt(): number | undefined {
    const core = this.#core;
    if (!core.interruptsUpdated || !core.checkForInterrupts()) return undefined;
    core.cycles += EXCEPTION_CYCLES;
    return EXCEPTION_CYCLES;
  }

  /** Stops at faults, and keeps the FPU's registers through a handler, as the hardware does. */
  #watchExceptions(): void {
    const core = this.#core;
    const enter = core.exceptionEntry.bind(core);
    const leave = core.exceptionReturn.bind(core);
    const floats = new Uint32Array(core.regs.s.buffer, 0, CALLER_SAVED_FLOATS);
    const saved: { floats: Uint32Array; status: number }[] = [];
    core.exceptionEntry = (exception) => {
      if (exception >= FaultException.first && exception <= FaultException.last) {
        throw new ProcessorFault(`the core took fault exception ${exception}`);
      }
      saved.push({ floats: floats.slice(), status: core.regs.fpscr });
      enter(exception);
      if (core.ppb().cfsr & STACK_OVERFLOW_STATUS) {
        throw new ProcessorFault('stack overflow: no room for an interrupt');
      }
    };
    core.exceptionReturn = (token) => {
      leave(token);
      const interrupted = saved.pop();
      if (!interrupted) return;
      floats.set(interrupted.floats);
      core.regs.fpscr = interrupted.status;
    };
  }
}
