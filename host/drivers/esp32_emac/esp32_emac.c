#include "esp32_emac.h"

#include <string.h>

#include "../ethernet.h"
#include "private.h"

enum {
    /* Each count has its overflow bit just above it, which is read as one bit more. */
    MISSED_NO_DESCRIPTOR_MASK = 0x1ffff,
    MISSED_FIFO_SHIFT = 17,
    MISSED_FIFO_MASK = 0xfff,
    CONFIG_DEFERRAL_CHECK = 1 << 4,
    FILTER_PROMISCUOUS = 1 << 0,
    FILTER_ALL_MULTICAST = 1 << 4,
    FILTER_ALL_CONTROL_FRAMES = 2 << 6,
    FLOW_CONTROL_SEND = 1 << 1,
    FLOW_CONTROL_OBEY = 1 << 2,
};

/* The first word of a transmit descriptor. The status is in a frame's last one. */
enum {
    TDES_DEFERRED = 1 << 0,
    TDES_UNDERFLOW = 1 << 1,
    TDES_EXCESSIVE_DEFERRAL = 1 << 2,
    TDES_COLLISIONS_SHIFT = 3,
    TDES_COLLISIONS_MASK = 0xf,
    TDES_EXCESSIVE_COLLISIONS = 1 << 8,
    TDES_LATE_COLLISION = 1 << 9,
    TDES_NO_CARRIER = 1 << 10,
    TDES_CARRIER_LOST = 1 << 11,
    TDES_FLUSHED = 1 << 13,
    TDES_JABBER_TIMEOUT = 1 << 14,
    TDES_LAST_SEGMENT = 1 << 29,
};

enum {
    /* Long enough for the longest frame at 10 Mb/s. One that takes longer is counted later. */
    TRANSMIT_POLL_US = 10,
    TRANSMIT_POLLS = 200,
    /* A PAUSE frame can hold the transmitter for 3.4 s at 10 Mb/s. */
    TRANSMIT_TIMEOUT_MS = 4000,
};

typedef enum { FRAME_WAITING, FRAME_SENT, FRAME_LOST } frame_fate;

/* Transmit status */

static frame_fate count_half_duplex_status(const dot3_esp32_emac *emac, uint32_t status) {
    uint32_t collisions = status >> TDES_COLLISIONS_SHIFT & TDES_COLLISIONS_MASK;
    if (status & TDES_EXCESSIVE_COLLISIONS)
        collisions = DOT3_PORT_LIMIT_HISTOGRAM_CELLS;
    else if ((status & TDES_LATE_COLLISION) && collisions == 0)
        collisions = 1;
    if (collisions > 0)
        emac_count(emac, DOT3_COUNTER_COLLISION_HISTOGRAM + collisions - 1);

    if (status & TDES_LATE_COLLISION)
        emac_count(emac, DOT3_COUNTER_LATE_COLLISIONS);
    else if (status & TDES_EXCESSIVE_COLLISIONS)
        emac_count(emac, DOT3_COUNTER_EXCESSIVE_COLLISIONS);
    else if (status & TDES_EXCESSIVE_DEFERRAL)
        emac_count(emac, DOT3_COUNTER_EXCESSIVE_DEFERRALS);
    else if (status & (TDES_NO_CARRIER | TDES_CARRIER_LOST))
        emac_count(emac, DOT3_COUNTER_CARRIER_SENSE_ERRORS);
    if (status & (TDES_LATE_COLLISION | TDES_EXCESSIVE_COLLISIONS | TDES_EXCESSIVE_DEFERRAL))
        return FRAME_LOST;

    if (collisions > 1)
        emac_count(emac, DOT3_COUNTER_MULTIPLE_COLLISION_FRAMES);
    else if (collisions == 1)
        emac_count(emac, DOT3_COUNTER_SINGLE_COLLISION_FRAMES);
    else if (status & TDES_DEFERRED)
        emac_count(emac, DOT3_COUNTER_DEFERRED_TRANSMISSIONS);
    return FRAME_SENT;
}

static frame_fate count_status(const dot3_esp32_emac *emac, uint32_t status) {
    if (status & (TDES_UNDERFLOW | TDES_FLUSHED | TDES_JABBER_TIMEOUT)) {
        emac_count(emac, DOT3_COUNTER_INTERNAL_TRANSMIT_ERRORS);
        return FRAME_LOST;
    }
    /* In full duplex the carrier and collision bits mean nothing. */
    return ethernet_is_full_duplex(emac->mode) ? FRAME_SENT
                                               : count_half_duplex_status(emac, status);
}

/* The descriptor lists */

static void follow_new_lists(dot3_esp32_emac *emac) {
    emac->transmit_list.first = emac->transmit_list.next = emac_read(emac, EMAC_TRANSMIT_LIST);
    if (emac->copy)
        emac->receive_list.first = emac->receive_list.next = emac_read(emac, EMAC_RECEIVE_LIST);
    emac->in_flight = false;
    emac->needs_restart = false;
}

static void restart(dot3_esp32_emac *emac) {
    emac->driver.restart(emac->driver.context);
    follow_new_lists(emac);
}

static void restart_if_due(dot3_esp32_emac *emac) {
    if (!emac->needs_restart || !dot3_backoff_take_turn(&emac->restarts, emac->mac.port->now_ms))
        return;
    emac_count(emac, DOT3_COUNTER_CHIP_RESETS);
    restart(emac);
}

static frame_fate give_up(dot3_esp32_emac *emac) {
    emac_count(emac, DOT3_COUNTER_INTERNAL_TRANSMIT_ERRORS);
    emac->in_flight = false;
    emac->needs_restart = true;
    restart_if_due(emac);
    return FRAME_LOST;
}

static void begin_waiting(dot3_esp32_emac *emac) {
    emac->waiting_since_ms = emac->mac.port->now_ms;
    emac->pauses_seen = emac->mac.port->counters[DOT3_COUNTER_IN_PAUSE_FRAMES];
}

/* A partner that keeps sending PAUSE frames holds a healthy MAC for as long as it likes. */
static bool is_overdue(dot3_esp32_emac *emac) {
    const dot3_port *port = emac->mac.port;
    const bool paused_anew = port->counters[DOT3_COUNTER_IN_PAUSE_FRAMES] != emac->pauses_seen;
    if (paused_anew && (port->mac.flags & DOT3_MAC_FLAG_OBEY_PAUSE))
        begin_waiting(emac);
    return port->now_ms - emac->waiting_since_ms >= TRANSMIT_TIMEOUT_MS;
}

/* Counts the frame in flight, if the MAC has finished with it. */
static frame_fate collect(dot3_esp32_emac *emac) {
    uint32_t descriptor = emac->transmit_list.next;
    for (unsigned seen = 0; seen < MOST_DESCRIPTORS; seen++) {
        uint32_t status = emac_read(emac, descriptor);
        if (status & DESCRIPTOR_OWNED_BY_DMA)
            return is_overdue(emac) ? give_up(emac) : FRAME_WAITING;
        if (!emac_follow_link(emac, &emac->transmit_list, &descriptor))
            break;
        if (status & TDES_LAST_SEGMENT) {
            emac->transmit_list.next = descriptor;
            emac->in_flight = false;
            return count_status(emac, status);
        }
    }
    return give_up(emac);
}

static frame_fate await_frame(dot3_esp32_emac *emac) {
    frame_fate fate = collect(emac);
    for (unsigned poll = 0; fate == FRAME_WAITING && poll < TRANSMIT_POLLS; poll++) {
        emac->driver.delay_us(emac->driver.context, TRANSMIT_POLL_US);
        fate = collect(emac);
    }
    return fate;
}

/* Operations */

/* One frame is in flight at a time, so ESP-IDF never reuses a descriptor before it is read. */
static bool transmit(dot3_mac *mac, const uint8_t *frame, size_t length) {
    dot3_esp32_emac *emac = (dot3_esp32_emac *)mac;
    if (emac->mode == DOT3_MODE_NONE || (emac->in_flight && await_frame(emac) == FRAME_WAITING)) {
        emac_count(emac, DOT3_COUNTER_OUT_DISCARDS);
        return false;
    }
    /* With nothing in flight there is room for any frame, unless the list is damaged. */
    if (emac->needs_restart || !emac->driver.transmit(emac->driver.context, frame, length)) {
        give_up(emac);
        return false;
    }
    emac->in_flight = true;
    begin_waiting(emac);
    return await_frame(emac) != FRAME_LOST;
}

/* ESP-IDF has dropped the bad frames, without a trace. */
static size_t receive(dot3_mac *mac, uint8_t *frame) {
    dot3_esp32_emac *emac = (dot3_esp32_emac *)mac;
    for (unsigned taken = 0; taken < EMAC_FRAMES_PER_RECEIVE; taken++) {
        size_t length = emac->driver.receive(emac->driver.context, frame);
        /* Only frames a few bytes too long get this far, so a count of them would mislead. */
        if (!ethernet_is_too_long(frame, length))
            return length;
    }
    return 0;
}

static void poll(dot3_mac *mac) {
    dot3_esp32_emac *emac = (dot3_esp32_emac *)mac;
    uint32_t missed = emac_read(emac, EMAC_MISSED_FRAMES);
    mac->port->counters[DOT3_COUNTER_INTERNAL_RECEIVE_ERRORS] +=
        (missed & MISSED_NO_DESCRIPTOR_MASK) + (missed >> MISSED_FIFO_SHIFT & MISSED_FIFO_MASK);
    if (emac->in_flight)
        collect(emac);
    restart_if_due(emac);
}

static void set_mode(dot3_esp32_emac *emac, uint32_t mode) {
    if (emac->in_flight && collect(emac) == FRAME_WAITING)
        emac_count(emac, DOT3_COUNTER_OUT_DISCARDS);
    if (emac->mode != DOT3_MODE_NONE)
        emac->driver.set_link(emac->driver.context, DOT3_MODE_NONE);
    emac->mode = mode;
    if (mode != DOT3_MODE_NONE) {
        emac_write(emac, EMAC_CONFIG, emac_read(emac, EMAC_CONFIG) | CONFIG_DEFERRAL_CHECK);
        emac->driver.set_link(emac->driver.context, mode);
    }
    follow_new_lists(emac);
}

static void configure(dot3_mac *mac, const dot3_mac_settings *settings) {
    dot3_esp32_emac *emac = (dot3_esp32_emac *)mac;
    uint32_t flags = settings->flags;
    if (settings->mode != emac->mode)
        set_mode(emac, settings->mode);
    else if ((flags & DOT3_MAC_FLAG_INITIALIZE) && emac->mode != DOT3_MODE_NONE)
        restart(emac);

    /* dot3_port_receive filters multicast frames, and lets MAC Control have its own. */
    uint32_t filter = FILTER_ALL_MULTICAST | FILTER_ALL_CONTROL_FRAMES;
    if (flags & DOT3_MAC_FLAG_PROMISCUOUS)
        filter |= FILTER_PROMISCUOUS;
    emac_write(emac, EMAC_FILTER, filter);

    uint32_t flow_control = 0;
    if (flags & DOT3_MAC_FLAG_SEND_PAUSE)
        flow_control |= FLOW_CONTROL_SEND;
    if (flags & DOT3_MAC_FLAG_OBEY_PAUSE)
        flow_control |= FLOW_CONTROL_OBEY;
    emac_write(emac, EMAC_FLOW_CONTROL, flow_control);
}

void dot3_esp32_emac_init(dot3_esp32_emac *emac, const dot3_esp32_driver *driver) {
    static const uint8_t measured[] = {
        DOT3_COUNTER_INTERNAL_RECEIVE_ERRORS,   DOT3_COUNTER_INTERNAL_TRANSMIT_ERRORS,
        DOT3_COUNTER_LATE_COLLISIONS,           DOT3_COUNTER_EXCESSIVE_COLLISIONS,
        DOT3_COUNTER_CARRIER_SENSE_ERRORS,      DOT3_COUNTER_SINGLE_COLLISION_FRAMES,
        DOT3_COUNTER_MULTIPLE_COLLISION_FRAMES, DOT3_COUNTER_DEFERRED_TRANSMISSIONS,
        DOT3_COUNTER_EXCESSIVE_DEFERRALS,       DOT3_COUNTER_COLLISION_HISTOGRAM,
        DOT3_COUNTER_UNKNOWN_OPCODES,           DOT3_COUNTER_IN_PAUSE_FRAMES,
        DOT3_COUNTER_OUT_PAUSE_FRAMES,
    };
    memset(emac, 0, sizeof *emac);
    emac->driver = *driver;
    emac->mac = (dot3_mac){
        .poll = poll,
        .configure = configure,
        .transmit = transmit,
        .receive = receive,
        .measured = DOT3_MEASURED_BY_HOST,
        .capabilities = DOT3_CAPABILITY_PAUSE | DOT3_CAPABILITY_PROMISCUOUS,
    };
    for (size_t at = 0; at < sizeof measured; at++)
        emac->mac.measured |= DOT3_MEASURES(measured[at]);
}
