/** Which of a board's GPIOs an application may use. The firmware's C for that is made from this. */
import { Pin } from '../host/abi/config-image.ts';
import { type BoardDescriptor, isPico, type RmiiWiring } from './descriptor.ts';

export interface ProcessorPins {
  /** All that can be wired to. */
  readonly gpios: readonly number[];
  /** Those of them that every board needs for itself. */
  readonly reserved: readonly number[];
  readonly analogue: readonly number[];
  readonly inputOnly: readonly number[];
  readonly hasThermometer: boolean;
  canBeI2c(sda: number, scl: number): boolean;
}

function range(first: number, last: number): number[] {
  return Array.from({ length: last - first + 1 }, (_, at) => first + at);
}

const PICO: ProcessorPins = {
  gpios: range(0, 29),
  reserved: [0, 1], // the log
  analogue: range(26, 29),
  inputOnly: [],
  hasThermometer: true,
  // The two controllers take turns, two GPIOs each.
  canBeI2c: (sda, scl) => sda % 2 === 0 && scl % 4 === (sda % 4) + 1,
};

const Esp32Use = { log: [1, 3], flash: range(6, 11), rmii: [0, 19, 21, 22, 25, 26, 27] };

const ESP32: ProcessorPins = {
  gpios: [...range(0, 19), ...range(21, 23), ...range(25, 27), ...range(32, 39)],
  reserved: Object.values(Esp32Use).flat(),
  analogue: range(32, 39),
  inputOnly: range(34, 39),
  hasThermometer: false,
  canBeI2c: (sda, scl) => !ESP32.inputOnly.includes(sda) && !ESP32.inputOnly.includes(scl),
};

export const PROCESSOR_PINS = { rp2040: PICO, rp2350: PICO, esp32: ESP32 };

/** The GPIO on which the processor puts the clock out, unless it takes it in. */
export function clockOutPin({ clock }: RmiiWiring): number | undefined {
  return { 'gpio0-in': undefined, 'gpio0-out': 0, 'gpio16-out': 16, 'gpio17-out': 17 }[clock];
}

export function wiredPins(board: BoardDescriptor): number[] {
  if (isPico(board)) return Object.values(board.wiring).filter((pin) => pin !== Pin.none);
  const { mdc, mdio, power } = board.wiring;
  return [mdc, mdio, power, clockOutPin(board.wiring)].filter((pin) => pin !== undefined);
}

type Reserving = Pick<BoardDescriptor, 'processor' | 'reservedPins'>;

/** Those that are taken however the Ethernet is wired. */
export function reservedPins({ processor, reservedPins = [] }: Reserving): number[] {
  return [...PROCESSOR_PINS[processor].reserved, ...reservedPins];
}

/** What is left when the Ethernet has the pins in `wired`. */
export function freePins(board: Reserving, wired: readonly number[]): number[] {
  const taken = [...reservedPins(board), ...wired];
  return PROCESSOR_PINS[board.processor].gpios.filter((pin) => !taken.includes(pin));
}
