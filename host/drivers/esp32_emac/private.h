/* What the EMAC driver's files share. */
#ifndef DOT3_ESP32_EMAC_PRIVATE_H
#define DOT3_ESP32_EMAC_PRIVATE_H

#include "esp32_emac.h"

enum {
    EMAC_RECEIVE_POLL = 0x3ff69008, /* any write wakes the receive DMA */
    EMAC_RECEIVE_LIST = 0x3ff6900c,
    EMAC_TRANSMIT_LIST = 0x3ff69010,
    EMAC_OPERATION_MODE = 0x3ff69018,
    EMAC_MISSED_FRAMES = 0x3ff69020, /* cleared by reading */
    EMAC_CONFIG = 0x3ff6a000,
    EMAC_FILTER = 0x3ff6a004,
    EMAC_FLOW_CONTROL = 0x3ff6a018,
};

/* A descriptor of either list starts with its status. */
#define DESCRIPTOR_OWNED_BY_DMA (UINT32_C(1) << 31)
enum {
    DESCRIPTOR_BYTES = 32,
    DESCRIPTOR_SIZE_OFFSET = 4,
    DESCRIPTOR_BUFFER_OFFSET = 8,
    DESCRIPTOR_NEXT_OFFSET = 12,
    MOST_DESCRIPTORS = 30, /* the limit of CONFIG_ETH_DMA_TX_BUFFER_NUM and _RX_ */
};

/* A flood of bad frames must not keep the caller from its other work. */
enum { EMAC_FRAMES_PER_RECEIVE = 8 };

static inline uint32_t emac_read(const dot3_esp32_emac *emac, uint32_t address) {
    return emac->driver.read(emac->driver.context, address);
}

static inline void emac_write(const dot3_esp32_emac *emac, uint32_t address, uint32_t value) {
    emac->driver.write(emac->driver.context, address, value);
}

static inline void emac_count(const dot3_esp32_emac *emac, unsigned counter) {
    emac->mac.port->counters[counter]++;
}

/* Moves on to the next descriptor. Returns false if that lies outside the list. */
static inline bool emac_follow_link(const dot3_esp32_emac *emac, const dot3_esp32_list *list,
                                    uint32_t *descriptor) {
    *descriptor = emac_read(emac, *descriptor + DESCRIPTOR_NEXT_OFFSET);
    const uint32_t offset = *descriptor - list->first;
    return offset % DESCRIPTOR_BYTES == 0 && offset < MOST_DESCRIPTORS * DESCRIPTOR_BYTES;
}

#endif
