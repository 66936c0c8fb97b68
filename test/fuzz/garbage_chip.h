/* Drives a port as the core and an IP stack would, while its chip answers garbage. The input picks
 * both the calls and the answers. Whatever it says, each call must return soon and keep the
 * promises of dot3.h. */
#ifndef DOT3_GARBAGE_CHIP_H
#define DOT3_GARBAGE_CHIP_H

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "../../host/agent/port_control.h"
#include "../../host/drivers/clause22.h"
#include "../../host/drivers/ethernet.h"

#define REQUIRE(condition) require(condition, #condition)

enum {
    MOST_CALLS = 64,
    MOST_WAIT_US_PER_CALL = 500000,
    MOST_BUS_BYTES_PER_CALL = 120000, /* 64 frames, if all are refused only once they are read */
    PHY_REGISTERS = 32,
};

#define FUZZED_ADDRESS {0x02, 0, 0, 0, 0, 1}
static const uint8_t fuzzed_address[] = FUZZED_ADDRESS;

static struct {
    const uint8_t *data;
    size_t left;
    uint8_t stuck_at; /* what the chip answers once the input has run out */
    bool selected;
    uint32_t waited_us;
    uint32_t bus_bytes;
} garbage;

static inline void require(bool holds, const char *condition) {
    if (!holds) {
        fprintf(stderr, "broken promise: %s\n", condition);
        abort();
    }
}

static inline uint8_t garbage_byte(void) {
    if (garbage.left == 0)
        return garbage.stuck_at;
    garbage.left--;
    return *garbage.data++;
}

static inline uint16_t garbage_word(void) {
    uint8_t high = garbage_byte();
    return (uint16_t)(high << 8 | garbage_byte());
}

/* Garbage alone seldom gets past a driver's first check. So one answer in eight is garbage, and the
 * others are just plausible enough to lead further in. */
static inline bool garbage_lies(void) {
    enum { ONE_IN = 8 };
    return garbage_byte() % ONE_IN == ONE_IN - 1;
}

#define GARBAGE_PICK(choices) (choices)[garbage_byte() % (sizeof(choices) / sizeof(choices)[0])]

static inline uint16_t garbage_field(void) {
    static const uint16_t telling[] = {
        ETHERNET_FIRST_TYPE,          ETHERNET_TYPE_VLAN,        ETHERNET_TYPE_MAC_CONTROL,
        ETHERNET_TYPE_SLOW_PROTOCOLS, ETHERNET_MAX_LENGTH_FIELD, ETHERNET_OPCODE_PAUSE,
        ETHERNET_OPCODE_PFC,          ETHERNET_OPCODE_EXTENSION,
    };
    return garbage_lies() ? garbage_word() : GARBAGE_PICK(telling);
}

static inline size_t garbage_frame_length(void) {
    enum { NEAR = 16 };
    static const uint16_t edges[] = {ETHERNET_HEADER_BYTES, ETHERNET_MIN_BYTES,
                                     ETHERNET_MAX_UNTAGGED_BYTES};
    if (garbage_lies())
        return garbage_word();
    size_t edge = GARBAGE_PICK(edges);
    return edge - NEAR / 2 + garbage_byte() % NEAR;
}

/* Only a frame's start is ever looked at, so the rest uses up no input. */
static inline void garbage_frame(uint8_t *frame, size_t length) {
    static const uint8_t destinations[][DOT3_MAC_ADDRESS_BYTES] = {
        FUZZED_ADDRESS, {0xff, 0xff, 0xff, 0xff, 0xff, 0xff}, ETHERNET_MAC_CONTROL_ADDRESS, {0}};
    uint8_t start[ETHERNET_HEADER_BYTES + ETHERNET_TAG_BYTES] = {0};
    memcpy(start, GARBAGE_PICK(destinations), DOT3_MAC_ADDRESS_BYTES);
    for (size_t at = ETHERNET_TYPE_OFFSET; at < sizeof start && at < length; at += sizeof(uint16_t))
        ethernet_write16(start + at, garbage_field());
    memset(frame, garbage.stuck_at, length);
    memcpy(frame, start, length < sizeof start ? length : sizeof start);
}

static inline void garbage_begin(const uint8_t *data, size_t size) {
    memset(&garbage, 0, sizeof garbage);
    garbage.data = data;
    garbage.left = size;
    garbage.stuck_at = garbage_byte();
}

/* Buses */

static inline void garbage_use_bus(size_t bytes) {
    garbage.bus_bytes += (uint32_t)bytes;
    REQUIRE(garbage.bus_bytes <= MOST_BUS_BYTES_PER_CALL);
}

/* Copies, so that the sanitizer checks that all of them are there. */
static inline void garbage_swallow(const uint8_t *bytes, size_t length) {
    static uint8_t sink[DOT3_FRAME_MAX_BYTES];
    REQUIRE(length <= sizeof sink);
    memcpy(sink, bytes, length);
    __asm__ volatile("" : : "r"(sink) : "memory");
}

static inline void garbage_delay_us(void *context, uint32_t microseconds) {
    (void)context;
    garbage.waited_us += microseconds;
    REQUIRE(garbage.waited_us <= MOST_WAIT_US_PER_CALL);
}

static inline void garbage_select(void *context, bool selected) {
    (void)context;
    REQUIRE(selected != garbage.selected);
    garbage.selected = selected;
}

/* What a fuzzer knows of its SPI chip. */
typedef struct {
    size_t command_bytes; /* nothing of meaning comes back while these go out */
    /* Each fills in a plausible answer, or returns false to have garbage. */
    bool (*read_register)(const uint8_t *command, uint8_t *value, size_t length);
    bool (*read_buffer)(uint8_t *bytes, size_t length);
} garbage_spi_chip;

static inline void garbage_transfer(void *context, const uint8_t *out, uint8_t *in, size_t length) {
    enum { MOST_GARBAGE_BYTES = 6 };
    const garbage_spi_chip *chip = context;
    REQUIRE(garbage.selected && length > 0);
    garbage_use_bus(length);
    if (out)
        garbage_swallow(out, length);
    if (!in)
        return;
    memset(in, garbage.stuck_at, length);
    if (out) {
        in += chip->command_bytes;
        length -= chip->command_bytes;
    }
    if (!garbage_lies() &&
        (out ? chip->read_register(out, in, length) : chip->read_buffer(in, length)))
        return;
    if (length == ETHERNET_HEADER_BYTES) {
        garbage_frame(in, length);
        return;
    }
    for (size_t at = 0; at < length && at < MOST_GARBAGE_BYTES; at++)
        in[at] = garbage_byte();
}

static inline dot3_spi garbage_spi(garbage_spi_chip *chip) {
    return (dot3_spi){chip, garbage_select, garbage_transfer, garbage_delay_us};
}

/* Calls */

static inline uint32_t sum_of(const dot3_port *port, unsigned first, unsigned last) {
    uint32_t sum = 0;
    for (unsigned counter = first; counter <= last; counter++)
        sum += port->counters[counter];
    return sum;
}

static inline void call_poll(dot3_port *port) {
    enum { HOURS_MS = 5 * 3600 * 1000 };
    port->now_ms += garbage_byte() == UINT8_MAX ? HOURS_MS : DOT3_TIMING_TICK_MILLISECONDS;
    port->ops->poll(port, port->now_ms);
}

static inline void call_phy_read(dot3_port *port) {
    int32_t value = port->ops->phy_read(port, garbage_byte() % PHY_REGISTERS);
    REQUIRE(value >= DOT3_PHY_NO_ANSWER && value <= UINT16_MAX);
}

static inline void call_phy_write(dot3_port *port) {
    uint8_t reg = garbage_byte() & 1 ? MII_ANAR : MII_BMCR;
    port->ops->phy_write(port, reg, garbage_word());
}

static inline void call_phy_mode(dot3_port *port) {
    uint32_t mode = port->ops->phy_mode(port);
    REQUIRE(mode == DOT3_MODE_NONE || (port->abilities & 1u << (mode - 1)));
}

static inline void call_configure_mac(dot3_port *port) {
    uint32_t flags = garbage_byte();
    uint32_t mode = garbage_byte() % (DOT3_MODE_FULL100 + 1);
    dot3_port_configure_mac(port, flags, mode, garbage_byte());
}

static inline void call_test(dot3_port *port) {
    uint32_t answer = dot3_port_test(port, garbage_byte() % (DOT3_TEST_COMMAND_ABORT + 1));
    REQUIRE((answer & UINT8_MAX) <= DOT3_TEST_STATE_LOOPBACK_ERROR);
    REQUIRE((answer >> DOT3_TEST_ANSWER_FAULT_SHIFT & UINT8_MAX) <= DOT3_CABLE_FAULT_SHORT);
}

static inline void call_transmit(dot3_port *port) {
    enum { LONGEST_OFFERED = 2048 };
    uint8_t buffer[LONGEST_OFFERED];
    size_t length = garbage_frame_length() % LONGEST_OFFERED;
    uint8_t *frame = buffer + sizeof buffer - length; /* so that a read past its end is caught */
    garbage_frame(frame, length);
    uint32_t octets = port->counters[DOT3_COUNTER_OUT_OCTETS];
    uint32_t packets = sum_of(port, DOT3_COUNTER_OUT_UNICAST, DOT3_COUNTER_OUT_BROADCAST);
    uint32_t losses = sum_of(port, DOT3_COUNTER_OUT_DISCARDS, DOT3_COUNTER_EXCESSIVE_DEFERRALS);

    bool is_packet = length >= ETHERNET_HEADER_BYTES &&
                     ethernet_read16(frame + ETHERNET_TYPE_OFFSET) != ETHERNET_TYPE_MAC_CONTROL;

    bool sent = dot3_port_transmit(port, frame, length);
    REQUIRE(sent == (port->counters[DOT3_COUNTER_OUT_OCTETS] != octets));
    REQUIRE(sum_of(port, DOT3_COUNTER_OUT_UNICAST, DOT3_COUNTER_OUT_BROADCAST) - packets ==
            is_packet);
    /* No frame is lost without a trace. */
    REQUIRE(sent ||
            sum_of(port, DOT3_COUNTER_OUT_DISCARDS, DOT3_COUNTER_EXCESSIVE_DEFERRALS) != losses);
}

static inline void call_receive(dot3_port *port) {
    uint8_t frame[DOT3_FRAME_MAX_BYTES];
    uint32_t packets = sum_of(port, DOT3_COUNTER_IN_UNICAST, DOT3_COUNTER_IN_BROADCAST);
    size_t length = dot3_port_receive(port, frame);
    packets = sum_of(port, DOT3_COUNTER_IN_UNICAST, DOT3_COUNTER_IN_BROADCAST) - packets;
    REQUIRE(packets == (length > 0));
    if (length == 0)
        return;
    REQUIRE(length >= ETHERNET_MIN_BYTES && !ethernet_is_too_long(frame, length));
    REQUIRE(port->mac.flags & DOT3_MAC_FLAG_RECEIVE);
    REQUIRE(ethernet_read16(frame + ETHERNET_TYPE_OFFSET) != ETHERNET_TYPE_MAC_CONTROL);
}

static inline void check_counters(const dot3_port *port) {
    for (unsigned counter = 0; counter < DOT3_PORT_LIMIT_COUNTERS; counter++) {
        unsigned bit =
            counter < DOT3_COUNTER_COLLISION_HISTOGRAM ? counter : DOT3_COUNTER_COLLISION_HISTOGRAM;
        REQUIRE(port->counters[counter] == 0 || (port->measured & DOT3_MEASURES(bit)));
    }
    /* A write past the histogram stays inside the struct, where the sanitizer does not look. */
    REQUIRE(port->counters_taken[0] == 0);
}

typedef void (*port_call)(dot3_port *port);

static inline void garbage_make_calls(dot3_port *port, const port_call *calls, size_t kinds) {
    for (unsigned made = 0; made < MOST_CALLS && garbage.left > 0; made++) {
        garbage.waited_us = garbage.bus_bytes = 0;
        calls[garbage_byte() % kinds](port);
        REQUIRE(!garbage.selected);
    }
    check_counters(port);
}

static inline void garbage_run(dot3_port *port) {
    static const port_call calls[] = {
        call_poll,          call_phy_read, call_phy_write, call_phy_mode,
        call_configure_mac, call_test,     call_transmit,  call_receive,
    };
    garbage_make_calls(port, calls, sizeof calls / sizeof calls[0]);
}

#endif
