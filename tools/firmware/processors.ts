/** The two processors of the Pico boards. */

export interface Processor {
  readonly title: string;
  readonly ramBytes: number;
  /** What the boot ROM calls its USB drive. */
  readonly drive: string;
  /** The SDK's PICO_PLATFORM and PICO_BOARD. */
  readonly sdkPlatform: string;
  readonly sdkBoard: string;
  /** Of the instruction set, as pioasm numbers them. */
  readonly pioVersion: number;
}

export const PROCESSORS = {
  rp2040: {
    title: 'RP2040',
    ramBytes: 264 * 1024,
    drive: 'RPI-RP2',
    sdkPlatform: 'rp2040',
    sdkBoard: 'pico',
    pioVersion: 0,
  },
  rp2350: {
    title: 'RP2350',
    ramBytes: 520 * 1024,
    drive: 'RP2350',
    sdkPlatform: 'rp2350-arm-s',
    sdkBoard: 'pico2',
    pioVersion: 1,
  },
} as const satisfies Record<string, Processor>;

export type ProcessorName = keyof typeof PROCESSORS;

export const RAM_ADDRESS = 0x20000000;
