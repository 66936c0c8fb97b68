import { Pin } from '../../host/abi/config-image.ts';
import { Ability } from '../../host/abi/port.ts';
import type { ProcessorName } from './processors.ts';

/** GPIO numbers. `reset` is `Pin.none` when it is not wired. */
export interface Wiring {
  readonly miso: number;
  readonly cs: number;
  readonly sck: number;
  readonly mosi: number;
  readonly reset: number;
}

interface BoardParts {
  readonly processor: ProcessorName;
  readonly ethernet: 'w5500' | 'enc28j60';
  readonly wiring: Wiring;
}

const SPI0 = { miso: 16, cs: 17, sck: 18, mosi: 19 };

/** The firmware has its own idea of the wiring, in boards/rp2040/boards. */
export const PICO_BOARDS = {
  'w5500-evb-pico': { processor: 'rp2040', ethernet: 'w5500', wiring: { ...SPI0, reset: 20 } },
  'w5500-evb-pico2': { processor: 'rp2350', ethernet: 'w5500', wiring: { ...SPI0, reset: 20 } },
  'pico-enc28j60': {
    processor: 'rp2040',
    ethernet: 'enc28j60',
    wiring: { ...SPI0, reset: Pin.none },
  },
} as const satisfies Record<string, BoardParts>;

export type PicoBoard = keyof typeof PICO_BOARDS;

export function isPicoBoard(name: string): name is PicoBoard {
  return Object.hasOwn(PICO_BOARDS, name);
}

/** The modes that a board's port can take. All but the ENC28J60 have a 10/100 PHY. */
export function abilitiesOf(board: string | undefined): number {
  const tenMegabits = Ability.half10 | Ability.full10;
  return board === 'pico-enc28j60' ? tenMegabits : tenMegabits | Ability.half100 | Ability.full100;
}

export const FIRMWARE_ENGINES = ['wasm3', 'aot'] as const;
export type FirmwareEngine = (typeof FIRMWARE_ENGINES)[number];
