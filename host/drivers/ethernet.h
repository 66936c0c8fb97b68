/* The frame format, and the counting rules that host/agent/port.c and the drivers share. */
#ifndef DOT3_ETHERNET_H
#define DOT3_ETHERNET_H

#include <string.h>

#include "dot3.h"

/* Frame sizes are without FCS. */
enum {
    ETHERNET_TYPE_OFFSET = 12,
    ETHERNET_HEADER_BYTES = 14,
    ETHERNET_TAG_BYTES = 4,
    ETHERNET_FCS_BYTES = 4,
    ETHERNET_MIN_BYTES = 60,
    ETHERNET_MAX_UNTAGGED_BYTES = 1514,
};

enum {
    ETHERNET_MAX_LENGTH_FIELD = 1500,
    ETHERNET_FIRST_TYPE = 0x0600,
    ETHERNET_TYPE_VLAN = 0x8100,
    ETHERNET_TYPE_MAC_CONTROL = 0x8808,
    ETHERNET_TYPE_SLOW_PROTOCOLS = 0x8809,
    ETHERNET_TYPE_LLDP = 0x88cc,
};

enum {
    ETHERNET_OPCODE_PAUSE = 0x0001,
    ETHERNET_OPCODE_PFC = 0x0101,
    ETHERNET_OPCODE_EXTENSION = 0xfffe,
};

#define ETHERNET_MAC_CONTROL_ADDRESS {0x01, 0x80, 0xc2, 0x00, 0x00, 0x01}
#define ETHERNET_LLDP_ADDRESS {0x01, 0x80, 0xc2, 0x00, 0x00, 0x0e}
#define ETHERNET_CDP_ADDRESS {0x01, 0x00, 0x0c, 0xcc, 0xcc, 0xcc}

/* With any of these, a chip's own filter must let every group through. */
#define DOT3_MAC_FLAGS_OF_GROUPS (DOT3_MAC_FLAG_MULTICAST | DOT3_MAC_FLAG_LLDP | DOT3_MAC_FLAG_IPV6)

/* What dot3_port_transmit and dot3_port_receive count for any driver. They count MAC Control
 * frames only where the driver adds those counters to `measured`. */
#define DOT3_MEASURED_BY_HOST                                                                      \
    (DOT3_MEASURES(DOT3_COUNTER_IN_OCTETS) | DOT3_MEASURES(DOT3_COUNTER_IN_UNICAST) |              \
     DOT3_MEASURES(DOT3_COUNTER_IN_MULTICAST) | DOT3_MEASURES(DOT3_COUNTER_IN_BROADCAST) |         \
     DOT3_MEASURES(DOT3_COUNTER_OUT_OCTETS) | DOT3_MEASURES(DOT3_COUNTER_OUT_UNICAST) |            \
     DOT3_MEASURES(DOT3_COUNTER_OUT_MULTICAST) | DOT3_MEASURES(DOT3_COUNTER_OUT_BROADCAST) |       \
     DOT3_MEASURES(DOT3_COUNTER_OUT_DISCARDS) |                                                    \
     DOT3_MEASURES(DOT3_COUNTER_IN_RANGE_LENGTH_ERRORS) |                                          \
     DOT3_MEASURES(DOT3_COUNTER_OUT_OF_RANGE_LENGTH_FIELDS))

static inline uint16_t ethernet_read16(const uint8_t *bytes) {
    return (uint16_t)(bytes[0] << 8 | bytes[1]);
}

static inline void ethernet_write16(uint8_t *bytes, uint16_t value) {
    bytes[0] = (uint8_t)(value >> 8);
    bytes[1] = (uint8_t)value;
}

static inline bool ethernet_is_tagged(const uint8_t *frame) {
    return ethernet_read16(frame + ETHERNET_TYPE_OFFSET) == ETHERNET_TYPE_VLAN;
}

/* Whether it is LLDP or CDP, with or without a tag. Only the SNAP header tells CDP from the other
 * protocols at its address. */
static inline bool ethernet_is_discovery(const uint8_t *frame, size_t length) {
    static const uint8_t cdp_snap[] = {0xaa, 0xaa, 0x03, 0x00, 0x00, 0x0c, 0x20, 0x00};
    if (length < ETHERNET_HEADER_BYTES)
        return false;
    size_t data = ETHERNET_HEADER_BYTES + (ethernet_is_tagged(frame) ? ETHERNET_TAG_BYTES : 0);
    if (length < data)
        return false;
    uint16_t type = ethernet_read16(frame + data - sizeof type);
    if (type > ETHERNET_MAX_LENGTH_FIELD)
        return type == ETHERNET_TYPE_LLDP;
    return length >= data + sizeof cdp_snap && memcmp(frame + data, cdp_snap, sizeof cdp_snap) == 0;
}

/* `frame` holds at least a header. */
static inline bool ethernet_is_too_long(const uint8_t *frame, size_t length) {
    return length > ETHERNET_MAX_UNTAGGED_BYTES &&
           (length > DOT3_FRAME_MAX_BYTES || !ethernet_is_tagged(frame));
}

/* `fast` is 100 Mb/s, as against 10. */
static inline uint32_t ethernet_mode_of(bool fast, bool full) {
    if (fast)
        return full ? DOT3_MODE_FULL100 : DOT3_MODE_HALF100;
    return full ? DOT3_MODE_FULL10 : DOT3_MODE_HALF10;
}

static inline bool ethernet_is_full_duplex(uint32_t mode) {
    return mode == DOT3_MODE_FULL10 || mode == DOT3_MODE_FULL100 || mode == DOT3_MODE_FULL1000;
}

/* How long a frame takes at 10 or 100 Mb/s, with padding, preamble and FCS, rounded up. */
static inline uint32_t ethernet_wire_time_us(size_t length, uint32_t mode) {
    enum { PREAMBLE_BYTES = 8, BITS_PER_BYTE = 8 };
    size_t padded = length < ETHERNET_MIN_BYTES ? ETHERNET_MIN_BYTES : length;
    uint32_t bits = (uint32_t)(PREAMBLE_BYTES + padded + ETHERNET_FCS_BYTES) * BITS_PER_BYTE;
    uint32_t bits_per_us = mode <= DOT3_MODE_FULL10 ? 10 : 100;
    return (bits + bits_per_us - 1) / bits_per_us;
}

/* Whether the MAC, as the core has set it, takes a frame with this header. A driver whose chip
 * filters more loosely asks before it counts an error. */
bool dot3_port_accepts(const dot3_port *port, const uint8_t header[ETHERNET_HEADER_BYTES]);

#endif
