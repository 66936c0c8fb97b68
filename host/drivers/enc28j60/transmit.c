/* ENC28J60: sending one frame at a time, and counting from its status vector. */
#include "private.h"

enum {
    CONTROL_FOLLOW_MACON3 = 0x00,
    CONTROL_BYTES = 1,
    TSV_STATUS_OFFSET = 2,
    MAX_COLLISIONS = DOT3_PORT_LIMIT_HISTOGRAM_CELLS,
    TIMEOUTS_UNTIL_RESTART = 3,
};

/* What became of one attempt. */
typedef struct {
    bool ended; /* otherwise the wait ran out, or the chip is gone */
    bool aborted;
    uint16_t status; /* TSV_... */
} attempt;

static void load_frame(dot3_enc28j60 *chip, const uint8_t *frame, size_t length) {
    const uint8_t head[] = {COMMAND_WRITE_BUFFER, CONTROL_FOLLOW_MACON3};
    dot3_enc_write_pair(chip, EWRPT, TRANSMIT_START);
    spi_chip_select(&chip->spi, true);
    spi_chip_transfer(&chip->spi, head, NULL, sizeof head);
    spi_chip_transfer(&chip->spi, frame, NULL, length);
    spi_chip_select(&chip->spi, false);
}

/* Erratum 12: after an abort the transmitter may never start again unless it is reset. The reset
 * can itself raise TXERIF, so the flags are cleared after it. */
static void start_transmitter(dot3_enc28j60 *chip, uint16_t last_byte) {
    dot3_enc_set_bits(chip, ECON1, ECON1_TXRST);
    dot3_enc_clear_bits(chip, ECON1, ECON1_TXRST);
    dot3_enc_clear_bits(chip, EIR, EIR_TXIF | EIR_TXERIF);
    dot3_enc_write_pair(chip, ETXST, TRANSMIT_START);
    dot3_enc_write_pair(chip, ETXND, last_byte);
    dot3_enc_set_bits(chip, ECON1, ECON1_TXRTS);
}

/* Returns EIR's transmit flags, or 0 if none came. */
static uint8_t await_transmitter(dot3_enc28j60 *chip, spi_chip_wait *wait) {
    uint8_t flags;
    do {
        flags = dot3_enc_read(chip, EIR) & (EIR_TXIF | EIR_TXERIF);
    } while (!flags && dot3_enc_check_alive(chip) && spi_chip_wait_more(&chip->spi, wait));
    return flags;
}

static uint16_t read_status_vector(dot3_enc28j60 *chip, uint16_t last_byte) {
    uint8_t bytes[sizeof(uint16_t)];
    dot3_enc_begin_buffer_read(chip, last_byte + 1 + TSV_STATUS_OFFSET);
    spi_chip_transfer(&chip->spi, NULL, bytes, sizeof bytes);
    spi_chip_select(&chip->spi, false);
    return enc_little_endian(bytes);
}

static attempt send_loaded_frame(dot3_enc28j60 *chip, size_t length, spi_chip_wait *wait) {
    uint16_t last_byte = (uint16_t)(TRANSMIT_START + CONTROL_BYTES + length - 1);
    start_transmitter(chip, last_byte);
    spi_chip_delay_us(&chip->spi, ethernet_wire_time_us(length, DOT3_MODE_HALF10));
    uint8_t flags = await_transmitter(chip, wait);
    /* TXRTS may still be set after an abort, and must be after a timeout. */
    if (flags != EIR_TXIF)
        dot3_enc_clear_bits(chip, ECON1, ECON1_TXRTS);
    if (!flags)
        return (attempt){.ended = false};

    chip->send_timeouts = 0;
    uint16_t status = read_status_vector(chip, last_byte);
    return (attempt){
        .ended = dot3_enc_check_alive(chip), /* a bus of all ones shows every error at once */
        .aborted = (flags & EIR_TXERIF) || !(status & TSV_DONE),
        .status = status,
    };
}

/* Erratum 15: ESTAT.LATECOL is unreliable, so only the status vector is asked. */
static bool met_late_collision(const attempt *result) {
    return result->ended && result->aborted && (result->status & TSV_LATE_COLLISION);
}

static unsigned collisions_of(const attempt *result) {
    if (!result->ended)
        return 0;
    if (result->status & TSV_EXCESSIVE_COLLISIONS)
        return MAX_COLLISIONS;
    unsigned count = result->status & TSV_COLLISIONS;
    return count == 0 && met_late_collision(result) ? 1 : count;
}

static void count_timeout(dot3_enc28j60 *chip) {
    if (chip->running && enc_may_pause(chip, DOT3_MAC_FLAG_OBEY_PAUSE)) {
        /* The partner may pause us for over 3 s, longer than the caller can wait. */
        chip->port.counters[DOT3_COUNTER_OUT_DISCARDS]++;
        return;
    }
    chip->port.counters[DOT3_COUNTER_INTERNAL_TRANSMIT_ERRORS]++;
    /* The medium may be jammed, and the next frame resets the transmitter anyway. A chip that is
     * wedged as a whole also fails to read its PHY, which stops it at once. */
    dot3_enc_phy_mode(&chip->port);
    if (++chip->send_timeouts >= TIMEOUTS_UNTIL_RESTART)
        chip->running = false;
}

/* A late collision has been counted already. */
static void count_abort(uint32_t *counters, uint16_t status) {
    if (status & TSV_LATE_COLLISION)
        return;
    if (status & TSV_EXCESSIVE_COLLISIONS)
        counters[DOT3_COUNTER_EXCESSIVE_COLLISIONS]++;
    else if (status & TSV_EXCESSIVE_DEFERRAL)
        counters[DOT3_COUNTER_EXCESSIVE_DEFERRALS]++;
    else
        counters[DOT3_COUNTER_INTERNAL_TRANSMIT_ERRORS]++;
}

static void count_success(uint32_t *counters, uint16_t status, unsigned collisions) {
    if (status & TSV_EXCESSIVE_DEFERRAL)
        counters[DOT3_COUNTER_EXCESSIVE_DEFERRALS]++;
    if (collisions > 1)
        counters[DOT3_COUNTER_MULTIPLE_COLLISION_FRAMES]++;
    else if (collisions == 1)
        counters[DOT3_COUNTER_SINGLE_COLLISION_FRAMES]++;
    else if (status & TSV_DEFERRED)
        counters[DOT3_COUNTER_DEFERRED_TRANSMISSIONS]++;
}

static bool transmit_half_duplex(dot3_enc28j60 *chip, size_t length) {
    uint32_t *counters = chip->port.counters;
    spi_chip_wait wait = {.limit_us = SPI_CHIP_HALF_DUPLEX_SEND_US};
    unsigned collisions = 0;
    attempt result;
    /* Erratum 13: from B5 on, the partner's link pulse can pass for a late collision, after which
     * the chip does not try again. We do, within a frame's allowance of collisions. */
    do {
        result = send_loaded_frame(chip, length, &wait);
        collisions += collisions_of(&result);
        if (met_late_collision(&result))
            counters[DOT3_COUNTER_LATE_COLLISIONS]++;
    } while (met_late_collision(&result) && chip->revision >= EREVID_B5 &&
             collisions < MAX_COLLISIONS);

    if (collisions > MAX_COLLISIONS)
        collisions = MAX_COLLISIONS;
    if (collisions > 0)
        counters[DOT3_COUNTER_COLLISION_HISTOGRAM + collisions - 1]++;
    if (!result.ended)
        count_timeout(chip);
    else if (result.aborted)
        count_abort(counters, result.status);
    else
        count_success(counters, result.status, collisions);
    return result.ended && !result.aborted;
}

/* Nothing collides or defers in full duplex, whatever the status vector says. */
static bool transmit_full_duplex(dot3_enc28j60 *chip, size_t length) {
    spi_chip_wait wait = {.limit_us = SPI_CHIP_FULL_DUPLEX_SEND_US};
    attempt result = send_loaded_frame(chip, length, &wait);
    if (!result.ended)
        count_timeout(chip);
    else if (result.aborted)
        chip->port.counters[DOT3_COUNTER_INTERNAL_TRANSMIT_ERRORS]++;
    return result.ended && !result.aborted;
}

bool dot3_enc_transmit(dot3_port *port, const uint8_t *frame, size_t length) {
    dot3_enc28j60 *chip = enc_of(port);
    bool silenced = (chip->bmcr & (BMCR_POWER_DOWN | BMCR_ISOLATE)) != 0;
    if (silenced || !dot3_enc_check_alive(chip)) {
        port->counters[DOT3_COUNTER_OUT_DISCARDS]++;
        return false;
    }
    load_frame(chip, frame, length);
    return enc_is_full_duplex(chip) ? transmit_full_duplex(chip, length)
                                    : transmit_half_duplex(chip, length);
}
