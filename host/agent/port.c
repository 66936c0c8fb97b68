/* The part of the MAC that is the same for every chip: switches, address filter, length checks,
 * MAC Control, and the counting of good frames. */
#include "../drivers/ethernet.h"

enum {
    /* A flood of unwanted frames must not keep the caller's main loop from its other work. */
    FRAMES_PER_RECEIVE = 8,
    SLOW_PROTOCOL_WINDOW_MS = 1000,
    GROUP_BIT = 0x01,
    IPV6_GROUPS = 0x3333,
};

/* The counters of one direction. */
typedef struct {
    uint8_t octets, unicast, multicast, broadcast, pause, pfc, extension;
} direction;

static const direction inbound = {
    .octets = DOT3_COUNTER_IN_OCTETS,
    .unicast = DOT3_COUNTER_IN_UNICAST,
    .multicast = DOT3_COUNTER_IN_MULTICAST,
    .broadcast = DOT3_COUNTER_IN_BROADCAST,
    .pause = DOT3_COUNTER_IN_PAUSE_FRAMES,
    .pfc = DOT3_COUNTER_IN_PFC_FRAMES,
    .extension = DOT3_COUNTER_IN_EXTENSION_FRAMES,
};

static const direction outbound = {
    .octets = DOT3_COUNTER_OUT_OCTETS,
    .unicast = DOT3_COUNTER_OUT_UNICAST,
    .multicast = DOT3_COUNTER_OUT_MULTICAST,
    .broadcast = DOT3_COUNTER_OUT_BROADCAST,
    .pause = DOT3_COUNTER_OUT_PAUSE_FRAMES,
    .pfc = DOT3_COUNTER_OUT_PFC_FRAMES,
    .extension = DOT3_COUNTER_OUT_EXTENSION_FRAMES,
};

static const uint8_t broadcast_address[] = {0xff, 0xff, 0xff, 0xff, 0xff, 0xff};
static const uint8_t mac_control_address[] = ETHERNET_MAC_CONTROL_ADDRESS;
static const uint8_t lldp_address[] = ETHERNET_LLDP_ADDRESS;
static const uint8_t cdp_address[] = ETHERNET_CDP_ADDRESS;

/* From the last octet, where addresses differ soonest. */
static bool is_addressed_to(const uint8_t *frame, const uint8_t *address) {
    for (int octet = DOT3_MAC_ADDRESS_BYTES - 1; octet >= 0; octet--) {
        if (frame[octet] != address[octet])
            return false;
    }
    return true;
}

static uint16_t type_of(const uint8_t *frame) {
    return ethernet_read16(frame + ETHERNET_TYPE_OFFSET);
}

static bool measures(const dot3_port *port, unsigned counter) {
    return (port->measured & DOT3_MEASURES(counter)) != 0;
}

bool dot3_port_accepts(const dot3_port *port, const uint8_t header[ETHERNET_HEADER_BYTES]) {
    uint32_t flags = port->mac.flags;
    if (!(flags & DOT3_MAC_FLAG_RECEIVE))
        return false;
    if (flags & DOT3_MAC_FLAG_PROMISCUOUS)
        return true;
    if (!(header[0] & GROUP_BIT))
        return is_addressed_to(header, port->address);
    if ((flags & DOT3_MAC_FLAG_MULTICAST) || is_addressed_to(header, broadcast_address))
        return true;
    if ((flags & DOT3_MAC_FLAG_LLDP) &&
        (is_addressed_to(header, lldp_address) || is_addressed_to(header, cdp_address)))
        return true;
    if ((flags & DOT3_MAC_FLAG_IPV6) && ethernet_read16(header) == IPV6_GROUPS)
        return true;
    /* MAC Control listens on its own address, whatever its client has asked for. */
    return type_of(header) == ETHERNET_TYPE_MAC_CONTROL &&
           is_addressed_to(header, mac_control_address);
}

static void count_packet(dot3_port *port, const direction *way, const uint8_t *frame) {
    if (!(frame[0] & GROUP_BIT))
        port->counters[way->unicast]++;
    else if (is_addressed_to(frame, broadcast_address))
        port->counters[way->broadcast]++;
    else
        port->counters[way->multicast]++;
}

/* Returns whether the port supports the frame's opcode. */
static bool count_control_frame(dot3_port *port, const direction *way, const uint8_t *frame) {
    uint16_t opcode = ethernet_read16(frame + ETHERNET_HEADER_BYTES);
    unsigned counter;
    if (opcode == ETHERNET_OPCODE_PAUSE)
        counter = way->pause;
    else if (opcode == ETHERNET_OPCODE_PFC)
        counter = way->pfc;
    else if (opcode == ETHERNET_OPCODE_EXTENSION)
        counter = way->extension;
    else
        return false;

    if (!measures(port, counter))
        return false;
    /* Flow control exists only in full duplex. */
    if (opcode == ETHERNET_OPCODE_EXTENSION || ethernet_is_full_duplex(port->mac.mode))
        port->counters[counter]++;
    return true;
}

/* Returns whether the length or type field is sound, having counted the error if not. */
static bool check_length_field(dot3_port *port, const uint8_t *frame, size_t length) {
    size_t tag_bytes = ethernet_is_tagged(frame) ? ETHERNET_TAG_BYTES : 0;
    size_t field = ethernet_read16(frame + ETHERNET_TYPE_OFFSET + tag_bytes);
    if (field >= ETHERNET_FIRST_TYPE)
        return true;
    if (field > ETHERNET_MAX_LENGTH_FIELD) {
        port->counters[DOT3_COUNTER_OUT_OF_RANGE_LENGTH_FIELDS]++;
        return false;
    }
    size_t data_bytes = length - ETHERNET_HEADER_BYTES - tag_bytes;
    /* A bridge may have tagged a frame that was already padded. */
    bool may_be_padded = length <= ETHERNET_MIN_BYTES + tag_bytes;
    if (field == data_bytes || (field < data_bytes && may_be_padded))
        return true;
    port->counters[DOT3_COUNTER_IN_RANGE_LENGTH_ERRORS]++;
    return false;
}

/* Counts a received frame, and returns whether it is for the MAC's client. */
static bool admit(dot3_port *port, const uint8_t *frame, size_t length) {
    bool runt = length < ETHERNET_MIN_BYTES;
    if (runt || !dot3_port_accepts(port, frame) || !check_length_field(port, frame, length))
        return false;

    port->counters[inbound.octets] += (uint32_t)length + ETHERNET_FCS_BYTES;
    if (type_of(frame) != ETHERNET_TYPE_MAC_CONTROL) {
        count_packet(port, &inbound, frame);
        return true;
    }
    if (!count_control_frame(port, &inbound, frame) && measures(port, DOT3_COUNTER_UNKNOWN_OPCODES))
        port->counters[DOT3_COUNTER_UNKNOWN_OPCODES]++;
    return false;
}

size_t dot3_port_receive(dot3_port *port, uint8_t frame[DOT3_FRAME_MAX_BYTES]) {
    for (unsigned taken = 0; taken < FRAMES_PER_RECEIVE; taken++) {
        size_t length = port->ops->receive(port, frame);
        if (length == 0 || admit(port, frame, length))
            return length;
    }
    return 0;
}

/* The limit is meant for each subtype. One allowance for them all keeps every subtype within it. */
static bool take_slow_protocol_turn(dot3_port *port) {
    bool window_over = port->now_ms - port->slow_protocol_window_ms >= SLOW_PROTOCOL_WINDOW_MS;
    if (window_over || port->slow_protocol_frames == 0) {
        port->slow_protocol_window_ms = port->now_ms;
        port->slow_protocol_frames = 0;
    }
    if (port->slow_protocol_frames >= port->mac.slow_protocol_limit)
        return false;
    port->slow_protocol_frames++;
    return true;
}

static bool may_send_control_frame(const dot3_port *port, const uint8_t *frame, size_t length) {
    if (length < ETHERNET_HEADER_BYTES + sizeof(uint16_t))
        return false;
    uint16_t opcode = ethernet_read16(frame + ETHERNET_HEADER_BYTES);
    if (opcode == ETHERNET_OPCODE_PAUSE)
        return (port->mac.flags & DOT3_MAC_FLAG_SEND_PAUSE) != 0;
    return opcode != ETHERNET_OPCODE_PFC || (port->mac.flags & DOT3_MAC_FLAG_PFC);
}

static bool may_transmit(dot3_port *port, const uint8_t *frame, size_t length) {
    if (!(port->mac.flags & DOT3_MAC_FLAG_TRANSMIT) || port->mac.mode == DOT3_MODE_NONE)
        return false;
    if (length < ETHERNET_HEADER_BYTES || ethernet_is_too_long(frame, length))
        return false;
    if (type_of(frame) == ETHERNET_TYPE_MAC_CONTROL)
        return may_send_control_frame(port, frame, length);
    return type_of(frame) != ETHERNET_TYPE_SLOW_PROTOCOLS || take_slow_protocol_turn(port);
}

bool dot3_port_transmit(dot3_port *port, const uint8_t *frame, size_t length) {
    /* RFC 2863 counts the packets that were asked for, whether or not they leave. */
    if (length >= ETHERNET_HEADER_BYTES && type_of(frame) != ETHERNET_TYPE_MAC_CONTROL)
        count_packet(port, &outbound, frame);
    if (!may_transmit(port, frame, length)) {
        port->counters[DOT3_COUNTER_OUT_DISCARDS]++;
        return false;
    }
    if (!port->ops->transmit(port, frame, length))
        return false;

    size_t padded = length < ETHERNET_MIN_BYTES ? ETHERNET_MIN_BYTES : length;
    port->counters[outbound.octets] += (uint32_t)padded + ETHERNET_FCS_BYTES;
    if (type_of(frame) == ETHERNET_TYPE_MAC_CONTROL)
        count_control_frame(port, &outbound, frame);
    return true;
}
