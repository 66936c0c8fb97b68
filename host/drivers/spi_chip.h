/* What the drivers of SPI chips share: transactions, bounded waits, and when to reset. */
#ifndef DOT3_SPI_CHIP_H
#define DOT3_SPI_CHIP_H

#include "backoff.h"
#include "dot3.h"

enum {
    /* At 10 Mb/s, the back-offs between 16 attempts add up to 366 ms at worst. */
    SPI_CHIP_HALF_DUPLEX_SEND_US = 400000,
    /* A frame takes 1.3 ms at most. The rest lets a short PAUSE pass. */
    SPI_CHIP_FULL_DUPLEX_SEND_US = 20000,
};

static inline void spi_chip_select(const dot3_spi *spi, bool selected) {
    spi->select(spi->context, selected);
}

static inline void spi_chip_transfer(const dot3_spi *spi, const uint8_t *out, uint8_t *in,
                                     size_t length) {
    spi->transfer(spi->context, out, in, length);
}

static inline void spi_chip_delay_us(const dot3_spi *spi, uint32_t microseconds) {
    spi->delay_us(spi->context, microseconds);
}

static inline void spi_chip_transact(const dot3_spi *spi, const uint8_t *out, uint8_t *in,
                                     size_t length) {
    spi_chip_select(spi, true);
    spi_chip_transfer(spi, out, in, length);
    spi_chip_select(spi, false);
}

typedef struct {
    uint32_t limit_us;
    uint32_t waited_us;
} spi_chip_wait;

/* Sleeps between two looks at the chip, or returns false once the limit has passed. The sleeps
 * grow, so that a long wait takes few transactions and overshoots by an eighth at most. */
static inline bool spi_chip_wait_more(const dot3_spi *spi, spi_chip_wait *wait) {
    enum { SHORTEST_SLEEP_US = 5, GROWTH_DIVISOR = 8 };
    if (wait->waited_us >= wait->limit_us)
        return false;
    uint32_t sleep_us = SHORTEST_SLEEP_US + wait->waited_us / GROWTH_DIVISOR;
    spi_chip_delay_us(spi, sleep_us);
    wait->waited_us += sleep_us;
    return true;
}

/* Whether to reset a failed chip now. One that seems absent may only be confused, so it has its
 * turns too. It is then owed another reset, as soon as it answers. */
static inline bool spi_chip_may_reset(dot3_backoff *backoff, uint32_t now_ms, bool was_absent,
                                      bool present) {
    return (was_absent && present) || dot3_backoff_take_turn(backoff, now_ms);
}

#endif
