/* The ESP32's Ethernet MAC. ESP-IDF's driver starts it and queues frames to send. This adds what
 * that one ignores: the status in each descriptor, the missed-frame register, and MAC Control. */
#ifndef DOT3_ESP32_EMAC_H
#define DOT3_ESP32_EMAC_H

#include "../backoff.h"
#include "../mac.h"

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
    /* Returns the next frame's whole length, or 0, and copies DOT3_FRAME_MAX_BYTES at most.
     * Unused after dot3_esp32_emac_take_receive_list. */
    size_t (*receive)(void *context, uint8_t *frame);
    void (*delay_us)(void *context, uint32_t microseconds);
} dot3_esp32_driver;

/* Copies bytes out of the address space. */
typedef void (*dot3_esp32_copy)(void *context, uint32_t address, uint8_t *out, size_t length);

typedef struct {
    uint32_t first;
    uint32_t next; /* where the oldest frame that we have not seen starts, or will */
} dot3_esp32_list;

/* All but `mac` is private. */
typedef struct {
    dot3_mac mac;
    dot3_esp32_driver driver;
    dot3_esp32_copy copy;
    uint32_t mode;
    dot3_esp32_list transmit_list, receive_list;
    bool in_flight;
    uint32_t waiting_since_ms;
    uint32_t pauses_seen;
    bool needs_restart;
    dot3_backoff restarts;
} dot3_esp32_emac;

void dot3_esp32_emac_init(dot3_esp32_emac *emac, const dot3_esp32_driver *driver);

/* Has the MAC forward bad frames, and reads the receive list itself, so that FCS, alignment and
 * too-long errors are measured. Nothing else may then read that list. Call it before the PHY's
 * driver is given `mac`. */
void dot3_esp32_emac_take_receive_list(dot3_esp32_emac *emac, dot3_esp32_copy copy);

#ifdef __cplusplus
}
#endif

#endif
