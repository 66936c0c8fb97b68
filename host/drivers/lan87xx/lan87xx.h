/* A port made of any MAC and a LAN8710A, LAN8720A, LAN8740A or LAN8742A PHY.
 *
 * The driver polls. It keeps the PHY's interrupt mask for its own ends, so ignore the nINT pin. */
#ifndef DOT3_LAN87XX_H
#define DOT3_LAN87XX_H

#include "../backoff.h"
#include "../mac.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef struct dot3_lan87xx dot3_lan87xx;

typedef struct {
    void (*step)(dot3_lan87xx *chip); /* NULL while no test runs */
    uint32_t step_began_ms;
    uint32_t answer;
    uint16_t saved_control;
    bool second_pair;
} dot3_lan87xx_test;

/* All but `port` is private. */
struct dot3_lan87xx {
    dot3_port port;
    dot3_mdio mdio;
    dot3_mac *mac;
    dot3_backoff backoff;
    bool ready;
    bool resetting;
    bool shows_reset; /* in BMCR, at the last look */
    bool restarted;   /* the reset under way is for a failure, and will be counted */
    uint8_t reset_polls;
    uint8_t failed_checks;
    uint16_t control;       /* BMCR, as last asked for */
    uint16_t advertisement; /* ANAR likewise; 0 leaves the chip's own */
    uint16_t marker;
    uint16_t symbol_errors;
    dot3_lan87xx_test test;
};

/* Call once the PHY has its clock and is out of hardware reset. It never fails: an absent PHY is
 * tried again in poll, but has no TDR until the agent restarts. `mac` must outlive `chip`. */
void dot3_lan87xx_init(dot3_lan87xx *chip, const dot3_mdio *mdio, dot3_mac *mac,
                       const uint8_t address[DOT3_MAC_ADDRESS_BYTES]);

#ifdef __cplusplus
}
#endif

#endif
