/** The pins that each board leaves to an application. Its firmware has its own idea of them. */
import type { BoardName } from './boards.ts';
import type { Pinout } from './peripherals.ts';

function range(first: number, last: number): number[] {
  return Array.from({ length: last - first + 1 }, (_, at) => first + at);
}

/** GPIO 0 and 1 carry the log. The two I2C controllers take turns, two GPIOs each. */
function picoPinout(ethernet: readonly number[]): Pinout {
  return {
    free: range(2, 29).filter((pin) => !ethernet.includes(pin)),
    analogue: range(26, 29),
    inputOnly: [],
    hasThermometer: true,
    canBeI2c: (sda, scl) => sda % 2 === 0 && scl % 4 === (sda % 4) + 1,
  };
}

/** Without those of the flash, the log, RMII and its management. */
function esp32Pinout(ethernet: readonly number[]): Pinout {
  const inputOnly = range(34, 39);
  const pins = [2, 4, 5, ...range(12, 17), ...range(32, 39)];
  return {
    free: pins.filter((pin) => !ethernet.includes(pin)),
    analogue: range(32, 39),
    inputOnly,
    hasThermometer: false,
    canBeI2c: (sda, scl) => !inputOnly.includes(sda) && !inputOnly.includes(scl),
  };
}

const SPI0 = range(16, 19);
/** A W5500 drives its interrupt pin, however the rest is wired. */
const W5500 = { reset: 20, interrupt: 21 } as const;

/** `wiring` is a Pico board's, where the configuration has its own. */
export function pinoutOf(board: BoardName, wiring?: readonly number[]): Pinout {
  if (board === 'wt32-eth01') return esp32Pinout([16]);
  if (board === 'olimex-esp32-poe') return esp32Pinout([12, 17]);
  if (board === 'olimex-esp32-poe-wrover') return esp32Pinout([12, 16, 17]);
  if (board === 'pico-enc28j60') return picoPinout(wiring ?? SPI0);
  return picoPinout([...(wiring ?? [...SPI0, W5500.reset]), W5500.interrupt]);
}
