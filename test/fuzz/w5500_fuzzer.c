/* The W5500 driver, fed by a chip that answers garbage. */
#include "../../host/drivers/w5500/private.h"
#include "garbage_chip.h"

static dot3_w5500 chip;

static bool read_register(const uint8_t *command, uint8_t *value, size_t length) {
    enum { NEGOTIATING = PHYCFGR_RUN | PHYCFGR_OPMD | OPMDC_NEGOTIATE_ALL << PHYCFGR_OPMDC_SHIFT };
    switch (command[1]) {
    case MR:
        *value = chip.running ? MR_PB : 0;
        return true;
    case SN_CR:
        *value = 0;
        return true;
    case VERSIONR:
        *value = VERSIONR_W5500;
        return true;
    case SN_SR:
        *value = chip.socket_stage == SOCKET_CLOSING ? SN_SR_CLOSED : SN_SR_MACRAW;
        return true;
    case PHYCFGR:
        *value = NEGOTIATING | (garbage_byte() & PHYCFGR_STATUS);
        return true;
    case SN_RX_RSR:
        REQUIRE(length == sizeof(uint16_t));
        ethernet_write16(value, BUFFER_BYTES);
        return true;
    default:
        return false;
    }
}

static bool read_buffer(uint8_t *bytes, size_t length) {
    if (length != sizeof(uint16_t))
        return false;
    ethernet_write16(bytes, (uint16_t)(length + garbage_frame_length()));
    return true;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    garbage_spi_chip answers = {.command_bytes = 3, read_register, read_buffer};
    const dot3_spi spi = garbage_spi(&answers);
    garbage_begin(data, size);
    dot3_w5500_init(&chip, &spi, fuzzed_address);
    garbage_run(&chip.port);
    return 0;
}
