/* The ENC28J60 driver, fed by a chip that answers garbage. */
#include "../../host/drivers/enc28j60/private.h"
#include "garbage_chip.h"

static dot3_enc28j60 chip;

static bool read_register(const uint8_t *command, uint8_t *value, size_t length) {
    if (command[0] == ECON1) {
        *value = chip.bank | ((chip.port.mac.flags & DOT3_MAC_FLAG_RECEIVE) ? ECON1_RXEN : 0);
        return true;
    }
    static const uint8_t plausible[][2] = {{EIE, SIGN_OF_LIFE},
                                           {ESTAT, ESTAT_CLKRDY},
                                           {MISTAT, 0},
                                           {EREVID, EREVID_B5},
                                           {EIR, EIR_TXIF}};
    for (size_t at = 0; at < sizeof plausible / sizeof plausible[0]; at++) {
        if (command[0] == (plausible[at][0] & REGISTER_ADDRESS)) {
            value[length - 1] = plausible[at][1];
            return true;
        }
    }
    return false;
}

/* An entry's head whose next pointer agrees with its length. */
static bool read_buffer(uint8_t *bytes, size_t length) {
    enum { HEAD_BYTES = 6 };
    if (length != HEAD_BYTES)
        return false;
    size_t frame_bytes = garbage_frame_length() + ETHERNET_FCS_BYTES;
    size_t next = (chip.next_entry + HEAD_BYTES + frame_bytes + frame_bytes % 2) % RING_BYTES;
    const size_t words[] = {next, frame_bytes, garbage_word()};
    for (size_t at = 0; at < HEAD_BYTES; at++)
        bytes[at] = (uint8_t)(words[at / 2] >> (at % 2 * 8));
    return true;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    garbage_spi_chip answers = {.command_bytes = 1, read_register, read_buffer};
    const dot3_spi spi = garbage_spi(&answers);
    garbage_begin(data, size);
    dot3_enc28j60_init(&chip, &spi, fuzzed_address);
    garbage_run(&chip.port);
    return 0;
}
