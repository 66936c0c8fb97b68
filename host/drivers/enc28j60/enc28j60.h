/* Microchip ENC28J60: a 10BASE-T MAC and PHY on SPI (mode 0, 8 to 20 MHz). */
#ifndef DOT3_ENC28J60_H
#define DOT3_ENC28J60_H

#include "../backoff.h"
#include "dot3.h"

#ifdef __cplusplus
extern "C" {
#endif

/* What is known of the receiver since the ring last overflowed. */
typedef struct {
    uint8_t stage;
    uint8_t polls;       /* that have counted against the receiver in this stage */
    uint8_t old_entries; /* from before the overflow, which prove nothing */
    bool heard;
    bool line_was_busy;
} dot3_enc28j60_hearing;

/* Only `port` is for the caller. */
typedef struct {
    dot3_port port;
    dot3_spi spi;
    dot3_backoff backoff;
    uint32_t paused_at_ms;
    uint16_t bmcr;       /* as last written; it outlives a restart of the chip */
    uint16_t next_entry; /* where the oldest received frame starts */
    uint8_t bank;
    uint8_t revision;
    uint8_t send_timeouts; /* in a row */
    dot3_enc28j60_hearing hearing;
    bool running;
    bool was_absent; /* at the last reset */
    bool partner_paused;
} dot3_enc28j60;

/* Copies *spi and the address. Never fails: each poll looks again for a chip that is absent. */
void dot3_enc28j60_init(dot3_enc28j60 *chip, const dot3_spi *spi, const uint8_t address[6]);

#ifdef __cplusplus
}
#endif

#endif
