import { Pin } from '../../host/abi/config-image.ts';
import { Ability } from '../../host/abi/port.ts';

/** GPIO numbers. `reset` is `Pin.none` when it is not wired. */
export interface Wiring {
  readonly miso: number;
  readonly cs: number;
  readonly sck: number;
  readonly mosi: number;
  readonly reset: number;
}

const SPI0 = { miso: 16, cs: 17, sck: 18, mosi: 19 };

/** How each board is wired. The firmware has its own idea, in boards/rp2040/boards. */
export const RP2040_BOARDS = {
  'w5500-evb-pico': { ...SPI0, reset: 20 },
  'pico-enc28j60': { ...SPI0, reset: Pin.none },
} as const satisfies Record<string, Wiring>;

export type Rp2040Board = keyof typeof RP2040_BOARDS;

export function isRp2040Board(name: string): name is Rp2040Board {
  return Object.hasOwn(RP2040_BOARDS, name);
}

/** The modes that a board's port can take. All but the ENC28J60 have a 10/100 PHY. */
export function abilitiesOf(board: string | undefined): number {
  const tenMegabits = Ability.half10 | Ability.full10;
  return board === 'pico-enc28j60' ? tenMegabits : tenMegabits | Ability.half100 | Ability.full100;
}

export const FIRMWARE_ENGINES = ['wasm3', 'aot'] as const;
export type FirmwareEngine = (typeof FIRMWARE_ENGINES)[number];
