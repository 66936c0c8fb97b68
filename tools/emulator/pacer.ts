/** Keeps a board's time in step with the wall clock's. */
import { MICROSECONDS_PER_MILLISECOND } from '../../sim/wire/clock.ts';
import type { EmulatedBoard } from './board.ts';

/** How often an idle board is woken, and how long it may keep Node from other work. */
const IDLE_MILLISECONDS = 50;
export const SLICE_MILLISECONDS = 10;

export class Pacer {
  readonly #board: EmulatedBoard;
  /** The board's time less the wall's, in microseconds. */
  #offset = -Infinity;
  #cancelWake: (() => void) | undefined;

  constructor(board: EmulatedBoard) {
    this.#board = board;
  }

  start(): void {
    this.#wake(0);
  }

  /** A frame has arrived, so a board that has started should not sleep on. */
  nudge(): void {
    if (this.#cancelWake) this.#wake(0);
  }

  stop(): void {
    this.#cancelWake?.();
  }

  #wake(milliseconds: number): void {
    this.#cancelWake?.();
    if (milliseconds === 0) {
      const immediate = setImmediate(() => this.#runSlice());
      this.#cancelWake = () => clearImmediate(immediate);
    } else {
      const timer = setTimeout(() => this.#runSlice(), milliseconds);
      this.#cancelWake = () => clearTimeout(timer);
    }
  }

  /** Work puts the board behind the wall clock, and it catches up by sleeping. */
  #runSlice(): void {
    const board = this.#board;
    const start = performance.now();
    const wall = start * MICROSECONDS_PER_MILLISECOND;
    // A command can put the board ahead. It stays ahead, rather than stand still.
    this.#offset = Math.max(this.#offset, board.machine.nowMicroseconds() - wall);
    const lag = (): number => wall + this.#offset - board.machine.nowMicroseconds();
    while (!board.idle || lag() >= 1) {
      if (performance.now() - start > SLICE_MILLISECONDS) return this.#wake(0);
      board.step(lag());
    }
    this.#wake(IDLE_MILLISECONDS);
  }
}
