/** The pins that a simulated board leaves to an application. */
import { type BoardDescriptor, isPico } from '../boards/descriptor.ts';
import { BOARDS } from '../boards/index.ts';
import { freePins, PROCESSOR_PINS, wiredPins } from '../boards/pins.ts';
import type { BoardName } from './boards.ts';
import type { Pinout } from './peripherals.ts';

/** The boards that are only simulated borrow a real one's pins. */
const PINS_OF: Record<BoardName, BoardDescriptor> = {
  lab: BOARDS['w5500-evb-pico'],
  reference: BOARDS['w5500-evb-pico'],
  ...BOARDS,
};

/** `configured` are the configuration's own `pins`, which only a Pico board follows. */
export function pinoutOf(name: BoardName, configured?: readonly number[]): Pinout {
  const board = PINS_OF[name];
  const wired = configured && isPico(board) ? configured : wiredPins(board);
  return { ...PROCESSOR_PINS[board.processor], free: freePins(board, wired) };
}
