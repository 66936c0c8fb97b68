/* W5500: starting the chip, watching it, and starting it again. */
#include <string.h>

#include "private.h"

/* Twelve times the 100 ms that ESP-IDF allows a reset or a command. */
enum { MOST_STALLED_POLLS = 1200 / DOT3_TIMING_TICK_MILLISECONDS };

static bool is_present(dot3_w5500 *chip) {
    return dot3_w5500_read8(chip, BLOCK_COMMON, VERSIONR) == VERSIONR_W5500;
}

/* The version can still read 0 for a moment after MR.RST has cleared. */
static bool await_reset(dot3_w5500 *chip) {
    spi_chip_wait wait = {.limit_us = BRIEF_WAIT_US};
    while (dot3_w5500_read8(chip, BLOCK_COMMON, MR) != 0 || !is_present(chip)) {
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

static void finish_start(dot3_w5500 *chip) {
    if (!await_reset(chip))
        return;
    chip->running = true;
    chip->resetting = chip->was_absent = false;
    chip->stalled_polls = 0;
    if (chip->restarted)
        chip->port.counters[DOT3_COUNTER_CHIP_RESETS]++;

    /* The chip's own IP stack is not to answer pings. */
    dot3_w5500_write8(chip, BLOCK_COMMON, MR, MR_PB);
    dot3_w5500_begin_write(chip, BLOCK_COMMON, SHAR);
    spi_chip_transfer(&chip->spi, chip->port.address, NULL, DOT3_MAC_ADDRESS_BYTES);
    spi_chip_select(&chip->spi, false);
    give_socket_0_all_buffers(chip);
    /* Before any command, since the PHY may have stayed powered down through the reset. */
    dot3_w5500_apply_phy(chip);
    dot3_w5500_tend_socket(chip);
}

static void start(dot3_w5500 *chip, bool present) {
    dot3_w5500_write8(chip, BLOCK_COMMON, MR, MR_RST);
    chip->socket_stage = SOCKET_CLOSING;
    chip->command_pending = false;
    chip->stalled_polls = 0;
    chip->was_absent = !present;
    if (!present)
        return;
    chip->resetting = true;
    finish_start(chip);
}

/* Returns whether the chip shows that it still acts, since a wedged one's registers read as before.
 * If it has had no other command, it gets a RECV that frees nothing. */
static bool still_acts(dot3_w5500 *chip) {
    if (!dot3_w5500_tend_socket(chip))
        return chip->accepted_command;
    chip->running = dot3_w5500_read8(chip, BLOCK_SOCKET, SN_SR) == SN_SR_MACRAW;
    return chip->running && (chip->accepted_command || dot3_w5500_command(chip, SN_CR_RECV));
}

static void watch(dot3_w5500 *chip) {
    if (w5500_is_powered_down(chip) || still_acts(chip))
        chip->stalled_polls = 0;
    else if (++chip->stalled_polls >= MOST_STALLED_POLLS)
        chip->running = false;
    chip->accepted_command = false;
}

static void recover(dot3_w5500 *chip, uint32_t now_ms) {
    if (chip->resetting && chip->stalled_polls < MOST_STALLED_POLLS) {
        chip->stalled_polls++;
        return;
    }
    bool present = is_present(chip);
    if (spi_chip_may_reset(&chip->backoff, now_ms, chip->was_absent, present)) {
        chip->restarted = true;
        start(chip, present);
    }
}

static void poll_chip(dot3_port *port, uint32_t now_ms) {
    dot3_w5500 *chip = w5500_of(port);
    if (dot3_w5500_check_alive(chip))
        watch(chip);
    else if (chip->resetting)
        finish_start(chip);
    if (!chip->running)
        recover(chip, now_ms);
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
    start(chip, is_present(chip));
}
