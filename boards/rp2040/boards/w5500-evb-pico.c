/* WIZnet's W5500-EVB-Pico and W5500-EVB-Pico2, which are wired alike. */
#include "board.h"
#include "drivers/w5500/w5500.h"

static dot3_port *open_port(const dot3_spi *spi, const uint8_t address[DOT3_MAC_ADDRESS_BYTES]) {
    static dot3_w5500 chip;
    dot3_w5500_init(&chip, spi, address);
    return &chip.port;
}

const dot3_board_definition dot3_board = {
    .pins = {.spi = 0, .miso = 16, .cs = 17, .sck = 18, .mosi = 19, .reset = 20},
    .driven_pins = 1u << 21, /* INTn */
    .open_port = open_port,
};
