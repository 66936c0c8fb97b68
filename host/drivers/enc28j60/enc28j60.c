/* ENC28J60: starting the chip, watching it, and starting it again. */
#include <string.h>

#include "private.h"

/* Erratum 2: a reset command leaves ESTAT.CLKRDY set, so only time shows that the chip is ready.
 * It should need 1 ms, but nothing would tell of a slower one. */
enum { RESET_US = 12000 };

static bool is_present(dot3_enc28j60 *chip) {
    dot3_enc_clear_bits(chip, ECON1, ECON1_BSEL);
    chip->bank = 0;
    chip->revision = dot3_enc_read(chip, EREVID);
    return chip->revision != 0 && chip->revision <= EREVID_MAX;
}

static bool start(dot3_enc28j60 *chip, bool present) {
    const uint8_t reset = COMMAND_RESET;
    spi_chip_transact(&chip->spi, &reset, NULL, 1);
    chip->bank = 0;
    chip->partner_paused = false;
    chip->send_timeouts = 0;
    chip->hearing = (dot3_enc28j60_hearing){.stage = HEARING_TRUSTED};
    chip->was_absent = !present;
    if (!present)
        return false;

    spi_chip_delay_us(&chip->spi, RESET_US);
    dot3_enc_write(chip, EIE, SIGN_OF_LIFE);
    /* Just after power-up the oscillator may need longer still. */
    chip->running = (dot3_enc_read(chip, ESTAT) & ESTAT_CLKRDY) != 0;
    if (!dot3_enc_check_alive(chip))
        return false;
    dot3_enc_apply_phy(chip);
    if (!chip->running)
        return false;
    dot3_enc_reset_ring(chip);
    dot3_enc_setup_mac(chip);
    dot3_enc_apply_mac(chip);
    return dot3_enc_check_alive(chip);
}

/* Between calls, ECON1 holds nothing but what we put there. */
static bool is_as_we_left_it(dot3_enc28j60 *chip) {
    uint8_t receiver = (chip->port.mac.flags & DOT3_MAC_FLAG_RECEIVE) ? ECON1_RXEN : 0;
    return dot3_enc_read(chip, ECON1) == (receiver | chip->bank);
}

static void recover(dot3_enc28j60 *chip, uint32_t now_ms) {
    bool present = is_present(chip);
    if (spi_chip_may_reset(&chip->backoff, now_ms, chip->was_absent, present) &&
        start(chip, present))
        chip->port.counters[DOT3_COUNTER_CHIP_RESETS]++;
}

static void poll_chip(dot3_port *port, uint32_t now_ms) {
    dot3_enc28j60 *chip = enc_of(port);
    chip->running = dot3_enc_check_alive(chip) && is_as_we_left_it(chip);
    if (chip->running)
        dot3_enc_watch_hearing(chip);
    if (!chip->running)
        recover(chip, now_ms);
}

/* No test: errata 9 and 10 make the PHY's loopback unreliable in either duplex. */
static const dot3_port_ops operations = {
    .poll = poll_chip,
    .phy_read = dot3_enc_phy_read,
    .phy_write = dot3_enc_phy_write,
    .phy_mode = dot3_enc_phy_mode,
    .configure_mac = dot3_enc_configure_mac,
    .transmit = dot3_enc_transmit,
    .receive = dot3_enc_receive,
};

static const uint64_t measured =
    DOT3_MEASURED_BY_HOST | DOT3_MEASURES(DOT3_COUNTER_ALIGNMENT_ERRORS) |
    DOT3_MEASURES(DOT3_COUNTER_FCS_ERRORS) | DOT3_MEASURES(DOT3_COUNTER_FRAME_TOO_LONGS) |
    DOT3_MEASURES(DOT3_COUNTER_INTERNAL_RECEIVE_ERRORS) |
    DOT3_MEASURES(DOT3_COUNTER_INTERNAL_TRANSMIT_ERRORS) |
    DOT3_MEASURES(DOT3_COUNTER_LATE_COLLISIONS) | DOT3_MEASURES(DOT3_COUNTER_EXCESSIVE_COLLISIONS) |
    DOT3_MEASURES(DOT3_COUNTER_SINGLE_COLLISION_FRAMES) |
    DOT3_MEASURES(DOT3_COUNTER_MULTIPLE_COLLISION_FRAMES) |
    DOT3_MEASURES(DOT3_COUNTER_DEFERRED_TRANSMISSIONS) |
    DOT3_MEASURES(DOT3_COUNTER_EXCESSIVE_DEFERRALS) |
    DOT3_MEASURES(DOT3_COUNTER_COLLISION_HISTOGRAM) | DOT3_MEASURES(DOT3_COUNTER_UNKNOWN_OPCODES) |
    DOT3_MEASURES(DOT3_COUNTER_IN_PAUSE_FRAMES) | DOT3_MEASURES(DOT3_COUNTER_OUT_PAUSE_FRAMES) |
    DOT3_MEASURES(DOT3_COUNTER_CHIP_RESETS);

void dot3_enc28j60_init(dot3_enc28j60 *chip, const dot3_spi *spi, const uint8_t address[6]) {
    memset(chip, 0, sizeof *chip);
    chip->spi = *spi;

    dot3_port *port = &chip->port;
    port->ops = &operations;
    port->description = "Microchip ENC28J60 10BASE-T";
    port->measured = measured;
    port->capabilities = DOT3_CAPABILITY_JABBER | DOT3_CAPABILITY_STANDBY |
                         DOT3_CAPABILITY_SHUTDOWN | DOT3_CAPABILITY_RESET | DOT3_CAPABILITY_PAUSE |
                         DOT3_CAPABILITY_PROMISCUOUS;
    port->abilities = DOT3_ABILITY_HALF10 | DOT3_ABILITY_FULL10;
    port->chip = DOT3_CHIP_ENC28J60;
    port->max_frame = DOT3_MAX_FRAME_TAGGED;
    memcpy(port->address, address, DOT3_MAC_ADDRESS_BYTES);
    start(chip, is_present(chip));
}
