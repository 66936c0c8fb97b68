/* A Raspberry Pi Pico with an ENC28J60 module. The driver resets the chip over SPI. */
#include "board.h"
#include "drivers/enc28j60/enc28j60.h"

static dot3_port *open_port(const dot3_spi *spi, const uint8_t address[DOT3_MAC_ADDRESS_BYTES]) {
    static dot3_enc28j60 chip;
    dot3_enc28j60_init(&chip, spi, address);
    return &chip.port;
}

const dot3_board_definition dot3_board = {
    .pins = {.spi = 0, .miso = 16, .cs = 17, .sck = 18, .mosi = 19, .reset = DOT3_PIN_NONE},
    .least_spi_hertz = 8000000, /* erratum 1 */
    .most_spi_hertz = 20000000,
    .open_port = open_port,
};
