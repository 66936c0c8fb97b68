/* A MAC inside a microcontroller, as the driver of its external PHY sees it. */
#ifndef DOT3_MAC_H
#define DOT3_MAC_H

#include "dot3.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef struct dot3_mac dot3_mac;

/* A MAC's state starts with this. The functions are those of dot3_port_ops. */
struct dot3_mac {
    void (*poll)(dot3_mac *mac);
    void (*configure)(dot3_mac *mac, const dot3_mac_settings *settings);
    bool (*transmit)(dot3_mac *mac, const uint8_t *frame, size_t length);
    size_t (*receive)(dot3_mac *mac, uint8_t *frame);
    uint64_t measured;
    uint32_t capabilities; /* DOT3_CAPABILITY_PAUSE and _PROMISCUOUS, where it has them */

    dot3_port *port; /* holds the counters and the time; set by the PHY's driver */
};

/* The management bus, to one PHY. */
typedef struct {
    void *context;
    /* Returns the register, or DOT3_PHY_NO_ANSWER when the bus fails. */
    int32_t (*read)(void *context, uint8_t reg);
    void (*write)(void *context, uint8_t reg, uint16_t value);
    void (*delay_us)(void *context, uint32_t microseconds);
} dot3_mdio;

#ifdef __cplusplus
}
#endif

#endif
