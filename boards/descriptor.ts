/** What a file in descriptors/ says of a board. The file's name is the board's. */
import type { PhyName, SpiChipName } from './chips.ts';

/** GPIO numbers. `reset` is `Pin.none` when it is not wired. */
export interface SpiWiring {
  readonly miso: number;
  readonly cs: number;
  readonly sck: number;
  readonly mosi: number;
  readonly reset: number;
}

/** A PHY beside the processor's own MAC. The pins that carry frames are fixed. */
export interface RmiiWiring {
  /** The PHY's, on its management bus. */
  readonly address: number;
  readonly mdc: number;
  readonly mdio: number;
  /** The GPIO that is high while the PHY runs, if there is one. */
  readonly power?: number;
  /** Where the 50 MHz clock enters or leaves the processor. */
  readonly clock: 'gpio0-in' | 'gpio0-out' | 'gpio16-out' | 'gpio17-out';
}

interface AnyBoard {
  /** As its maker calls it. */
  readonly title: string;
  /** Other GPIOs that something on the board uses. No configuration frees them. */
  readonly reservedPins?: readonly number[];
}

export interface PicoDescriptor extends AnyBoard {
  readonly processor: 'rp2040' | 'rp2350';
  readonly ethernet: SpiChipName;
  /** Unless the configuration has its own `pins`. */
  readonly wiring: SpiWiring;
}

export interface Esp32Descriptor extends AnyBoard {
  readonly processor: 'esp32';
  readonly ethernet: PhyName;
  readonly wiring: RmiiWiring;
}

export type BoardDescriptor = PicoDescriptor | Esp32Descriptor;

export function isPico(board: BoardDescriptor): board is PicoDescriptor {
  return board.processor !== 'esp32';
}
