/* The ESP32's Ethernet MAC. ESP-IDF's driver moves the frames; this adds what that one ignores:
 * the status in each transmit descriptor, the missed-frame register, and MAC Control frames.
 *
 * ESP-IDF drops a damaged frame before anyone can see why, so FCS, alignment and too-long errors
 * are not measured. */
#ifndef DOT3_ESP32_EMAC_H
#define DOT3_ESP32_EMAC_H

#include "mac.h"

#ifdef __cplusplus
extern "C" {
#endif

/* What ESP-IDF, or a model of it, supplies. */
typedef struct {
    void *context;
    /* A word of the address space: a register or a descriptor. */
    uint32_t (*read)(void *context, uint32_t address);
    void (*write)(void *context, uint32_t address, uint32_t value);
    /* Starts the stopped MAC in a DOT3_MODE_..., with fresh descriptor lists. NONE stops it. */
    void (*set_link)(void *context, uint32_t mode);
    /* Stops and starts the running MAC, unknown to the IP stack. */
    void (*restart)(void *context);
    /* Queues a frame. Nothing else may transmit on this MAC. */
    bool (*transmit)(void *context, const uint8_t *frame, size_t length);
    /* Returns the next frame's whole length, or 0, and copies DOT3_FRAME_MAX_BYTES at most. */
    size_t (*receive)(void *context, uint8_t *frame);
    void (*delay_us)(void *context, uint32_t microseconds);
} dot3_esp32_driver;

/* All but `mac` is private. */
typedef struct {
    dot3_mac mac;
    dot3_esp32_driver driver;
    uint32_t mode;
    uint32_t first_descriptor;
    uint32_t next_descriptor; /* where the frame in flight starts, or the next one will */
    bool in_flight;
    uint32_t queued_ms;
} dot3_esp32_emac;

void dot3_esp32_emac_init(dot3_esp32_emac *emac, const dot3_esp32_driver *driver);

#ifdef __cplusplus
}
#endif

#endif
