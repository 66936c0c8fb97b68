/* Microchip ENC28J60: a 10BASE-T MAC and PHY on SPI (mode 0, 8 to 20 MHz). */
#ifndef DOT3_ENC28J60_H
#define DOT3_ENC28J60_H

#include "dot3.h"

#ifdef __cplusplus
extern "C" {
#endif

/* Only `port` is for the caller. */
typedef struct {
    dot3_port port;
    dot3_spi spi;
    uint32_t paused_at_ms;
    uint16_t bmcr;       /* as last written; it outlives a restart of the chip */
    uint16_t next_entry; /* where the oldest received frame starts */
    uint8_t bank;
    uint8_t revision;
    bool running;
    bool partner_paused;
} dot3_enc28j60;

/* Copies *spi and the address. Never fails: each poll looks again for a chip that is absent. */
void dot3_enc28j60_init(dot3_enc28j60 *chip, const dot3_spi *spi, const uint8_t address[6]);

#ifdef __cplusplus
}
#endif

#endif
