/** The C that tells firmware what its board's descriptor says. */
import { CHIPS } from '../boards/chips.ts';
import type { Esp32Descriptor, PicoDescriptor } from '../boards/descriptor.ts';
import { freePins, PROCESSOR_PINS, reservedPins } from '../boards/pins.ts';
import { GENERATED_NOTICE } from '../lib/files.ts';

const NOTICE = `/* ${GENERATED_NOTICE} The source is boards/descriptors. */`;

function mask(pins: readonly number[]): string {
  const bits = pins.reduce((sum, pin) => sum | (1n << BigInt(pin)), 0n);
  return `UINT64_C(0x${bits.toString(16)})`;
}

/** Defines `dot3_board`. `controller` is the SPI controller that the board's pins lead to. */
export function picoBoardSource(board: PicoDescriptor, controller: number): string {
  const { ethernet: chip, wiring } = board;
  const { least, most } = CHIPS[chip].spiHertz ?? { least: 0, most: 0 };
  const pins = Object.entries(wiring).map(([signal, pin]) => `.${signal} = ${pin}`);
  return `${NOTICE}
#include "board.h"
#include "drivers/${chip}/${chip}.h"

static dot3_port *open_port(const dot3_spi *spi, const uint8_t address[DOT3_MAC_ADDRESS_BYTES]) {
    static dot3_${chip} chip;
    dot3_${chip}_init(&chip, spi, address);
    return &chip.port;
}

const dot3_board_definition dot3_board = {
    .pins = {.spi = ${controller}, ${pins.join(', ')}},
    .reserved_pins = ${mask(reservedPins(board))},
    .least_spi_hertz = ${least},
    .most_spi_hertz = ${most},
    .open_port = open_port,
};
`;
}

/** The Ethernet's own pins come from Kconfig, where a user may choose others. */
export function esp32PinsHeader(board?: Esp32Descriptor): string {
  return `${NOTICE}
/* A bit for each GPIO that an application may use, unless the Ethernet is wired to it. */
#define DOT3_SPARE_PINS ${mask(freePins(board ?? { processor: 'esp32' }, []))}
#define DOT3_INPUT_ONLY_PINS ${mask(PROCESSOR_PINS.esp32.inputOnly)}
`;
}
