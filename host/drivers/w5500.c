/* W5500: starting the chip, watching it, and starting it again. */
#include <string.h>

#include "w5500_private.h"

enum { RESET_LIMIT_US = 10000 };

static bool is_present(dot3_w5500 *chip) {
    return dot3_w5500_read8(chip, BLOCK_COMMON, VERSIONR) == VERSIONR_W5500;
}

/* The version can still read 0 for a moment after MR.RST has cleared. */
static bool await_reset(dot3_w5500 *chip) {
    spi_chip_wait wait = {.limit_us = RESET_LIMIT_US};
    while ((dot3_w5500_read8(chip, BLOCK_COMMON, MR) & MR_RST) || !is_present(chip)) {
        if (!spi_chip_wait_more(&chip->spi, &wait))
            return false;
    }
    return true;
}

/* Socket 0 comes last, so that the sizes never add up to more than there is. */
static void give_socket_0_all_buffers(dot3_w5500 *chip) {
    for (uint8_t socket = 1; socket < SOCKETS; socket++)
        dot3_w5500_write16(chip, BLOCK_SOCKET + socket * BLOCKS_PER_SOCKET, SN_RXBUF_SIZE, 0);
    dot3_w5500_write16(chip, BLOCK_SOCKET, SN_RXBUF_SIZE, BUFFER_KILOBYTES << 8 | BUFFER_KILOBYTES);
}

static bool start(dot3_w5500 *chip) {
    bool present = is_present(chip);
    /* A chip that seems absent may only be confused: reset it all the same, but do not wait. */
    dot3_w5500_write8(chip, BLOCK_COMMON, MR, MR_RST);
    chip->running = present && await_reset(chip);
    if (!chip->running)
        return false;

    /* The chip's own IP stack is not to answer pings. */
    dot3_w5500_write8(chip, BLOCK_COMMON, MR, MR_PB);
    dot3_w5500_begin_write(chip, BLOCK_COMMON, SHAR);
    spi_chip_transfer(&chip->spi, chip->port.address, NULL, DOT3_MAC_ADDRESS_BYTES);
    spi_chip_select(&chip->spi, false);
    give_socket_0_all_buffers(chip);
    if (!dot3_w5500_reopen_socket(chip))
        return false;
    dot3_w5500_apply_phy(chip);
    return true;
}

/* A wedged chip's registers read as before. A RECV that frees nothing shows if it still acts. */
static void poll_chip(dot3_port *port, uint32_t now_ms) {
    (void)now_ms;
    dot3_w5500 *chip = w5500_of(port);
    bool working = dot3_w5500_check_alive(chip) && dot3_w5500_command(chip, SN_CR_RECV);
    if (!working && start(chip))
        port->counters[DOT3_COUNTER_CHIP_RESETS]++;
}

static const dot3_port_ops operations = {
    .poll = poll_chip,
    .phy_read = dot3_w5500_phy_read,
    .phy_write = dot3_w5500_phy_write,
    .phy_mode = dot3_w5500_phy_mode,
    .configure_mac = dot3_w5500_configure_mac,
    .transmit = dot3_w5500_transmit,
    .receive = dot3_w5500_receive,
};

void dot3_w5500_init(dot3_w5500 *chip, const dot3_spi *spi, const uint8_t address[6]) {
    memset(chip, 0, sizeof *chip);
    chip->spi = *spi;
    chip->bmcr = BMCR_AUTONEG;

    dot3_port *port = &chip->port;
    port->ops = &operations;
    port->description = "WIZnet W5500 10/100BASE-TX";
    /* The chip drops bad frames and retries collisions without a trace. */
    port->measured = DOT3_MEASURED_BY_HOST | DOT3_MEASURES(DOT3_COUNTER_INTERNAL_RECEIVE_ERRORS) |
                     DOT3_MEASURES(DOT3_COUNTER_INTERNAL_TRANSMIT_ERRORS) |
                     DOT3_MEASURES(DOT3_COUNTER_CHIP_RESETS);
    port->capabilities = DOT3_CAPABILITY_AUTONEG | DOT3_CAPABILITY_SHUTDOWN |
                         DOT3_CAPABILITY_RESET | DOT3_CAPABILITY_PROMISCUOUS;
    port->abilities =
        DOT3_ABILITY_HALF10 | DOT3_ABILITY_FULL10 | DOT3_ABILITY_HALF100 | DOT3_ABILITY_FULL100;
    port->chip = DOT3_CHIP_W5500;
    port->max_frame = DOT3_MAX_FRAME_BASE;
    memcpy(port->address, address, DOT3_MAC_ADDRESS_BYTES);
    start(chip);
}
