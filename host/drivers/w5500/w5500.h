/* WIZnet W5500, used as a plain 10/100 MAC and PHY on SPI (mode 0): socket 0 in MACRAW mode. */
#ifndef DOT3_W5500_H
#define DOT3_W5500_H

#include "../backoff.h"
#include "dot3.h"

#ifdef __cplusplus
extern "C" {
#endif

/* Only `port` is for the caller. */
typedef struct {
    dot3_port port;
    dot3_spi spi;
    dot3_backoff backoff;
    uint16_t bmcr; /* as last written; it outlives a restart of the chip */
    uint16_t rx_read;
    uint16_t tx_write;
    uint8_t socket_mode;
    uint8_t socket_stage;
    uint8_t stalled_polls; /* in a row, with a reset or a command not yet over */
    bool socket_is_stale;  /* it must be closed and opened before it carries frames */
    bool command_pending;
    bool accepted_command; /* since the last poll */
    bool running;
    bool resetting;
    bool restarted;     /* the reset under way is for a failure, and will be counted */
    bool was_absent;    /* at the last reset */
    bool link_was_down; /* the latch that the chip lacks */
} dot3_w5500;

/* Copies *spi and the address. Never fails: each poll looks again for a chip that is absent. */
void dot3_w5500_init(dot3_w5500 *chip, const dot3_spi *spi, const uint8_t address[6]);

#ifdef __cplusplus
}
#endif

#endif
