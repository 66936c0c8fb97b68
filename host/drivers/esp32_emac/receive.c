/* Reads the EMAC's receive list, where a bad frame's last descriptor says what is wrong with it. */
#include "../ethernet.h"
#include "private.h"

enum { OPERATION_FORWARD_BAD_FRAMES = 1 << 7 };

enum {
    RDES_BAD_FCS = 1 << 1,
    RDES_DRIBBLE = 1 << 2,
    RDES_PHY_ERROR = 1 << 3,
    RDES_WATCHDOG = 1 << 4, /* cut off at 2048 bytes */
    RDES_LATE_COLLISION = 1 << 6,
    RDES_LAST = 1 << 8,
    RDES_FIRST = 1 << 9,
    RDES_OVERFLOW = 1 << 11,
    RDES_TRUNCATED = 1 << 14, /* the list ran out in the middle of it */
    RDES_ANY_ERROR = 1 << 15,
    RDES_LENGTH_SHIFT = 16,
    RDES_LENGTH_MASK = 0x3fff, /* with FCS */
    BUFFER_SIZE_MASK = 0x1fff,
};

typedef struct {
    uint32_t descriptors[MOST_DESCRIPTORS];
    unsigned count;
    uint32_t after;  /* the descriptor that follows them */
    uint32_t status; /* of the last one */
} arrival;

/* Returns whether the DMA has finished with the next frame. */
static bool find_arrival(dot3_esp32_emac *emac, arrival *found) {
    found->after = emac->receive_list.next;
    for (found->count = 0; found->count < MOST_DESCRIPTORS;) {
        const uint32_t descriptor = found->after;
        found->status = emac_read(emac, descriptor);
        if (found->status & DESCRIPTOR_OWNED_BY_DMA)
            return false;
        /* A frame that never got its last descriptor is passed over, as ESP-IDF does. */
        if (found->count > 0 && (found->status & RDES_FIRST)) {
            found->status = RDES_TRUNCATED;
            return true;
        }
        if (!emac_follow_link(emac, &emac->receive_list, &found->after))
            break;
        found->descriptors[found->count++] = descriptor;
        if (found->status & RDES_LAST)
            return true;
    }
    emac_count(emac, DOT3_COUNTER_INTERNAL_RECEIVE_ERRORS);
    emac->needs_restart = true;
    return false;
}

/* Returns whether the buffers hold that much. */
static bool copy_out(const dot3_esp32_emac *emac, const arrival *found, uint8_t *out,
                     size_t length) {
    for (unsigned at = 0; at < found->count && length > 0; at++) {
        const uint32_t descriptor = found->descriptors[at];
        const size_t size = emac_read(emac, descriptor + DESCRIPTOR_SIZE_OFFSET) & BUFFER_SIZE_MASK;
        const size_t part = size < length ? size : length;
        const uint32_t buffer = emac_read(emac, descriptor + DESCRIPTOR_BUFFER_OFFSET);
        emac->copy(emac->driver.context, buffer, out, part);
        out += part;
        length -= part;
    }
    return length == 0;
}

/* Returns whether the frame is good, having counted its one error if not and if it is for us. */
static bool check_status(const dot3_esp32_emac *emac, uint32_t status, const uint8_t *header,
                         size_t length) {
    /* By IEEE 802.3 a coding error or a collision fails the FCS. */
    const bool corrupt = status & (RDES_BAD_FCS | RDES_PHY_ERROR | RDES_LATE_COLLISION);
    unsigned error;
    if ((status & RDES_WATCHDOG) || ethernet_is_too_long(header, length))
        error = DOT3_COUNTER_FRAME_TOO_LONGS;
    else if (corrupt && (status & RDES_DRIBBLE))
        error = DOT3_COUNTER_ALIGNMENT_ERRORS;
    else if (corrupt)
        error = DOT3_COUNTER_FCS_ERRORS;
    else if (status & RDES_ANY_ERROR) /* a wrong IP checksum, which lwIP leaves to the MAC */
        error = DOT3_COUNTER_IN_DISCARDS;
    else
        return true;
    if (!dot3_port_accepts(emac->mac.port, header))
        return false;
    emac_count(emac, error);
    if (error == DOT3_COUNTER_IN_DISCARDS)
        emac->mac.port->counters[DOT3_COUNTER_IN_OCTETS] += (uint32_t)length + ETHERNET_FCS_BYTES;
    return false;
}

/* Returns the frame's length without FCS, or 0 if it is not one to pass on. */
static size_t read_frame(const dot3_esp32_emac *emac, const arrival *found, uint8_t *frame) {
    const uint32_t status = found->status;
    /* Neither of these has a valid length. The missed-frame register counts overflows. */
    if (status & RDES_OVERFLOW)
        return 0;
    if (status & RDES_TRUNCATED) {
        emac_count(emac, DOT3_COUNTER_INTERNAL_RECEIVE_ERRORS);
        return 0;
    }
    const size_t with_fcs = status >> RDES_LENGTH_SHIFT & RDES_LENGTH_MASK;
    if (with_fcs < ETHERNET_MIN_BYTES + ETHERNET_FCS_BYTES)
        return 0;
    const size_t length = with_fcs - ETHERNET_FCS_BYTES;
    const size_t wanted = length > DOT3_FRAME_MAX_BYTES ? ETHERNET_HEADER_BYTES : length;
    if (!copy_out(emac, found, frame, wanted)) {
        emac_count(emac, DOT3_COUNTER_INTERNAL_RECEIVE_ERRORS);
        return 0;
    }
    return check_status(emac, status, frame, length) ? length : 0;
}

static void give_back(dot3_esp32_emac *emac, const arrival *found) {
    for (unsigned at = 0; at < found->count; at++)
        emac_write(emac, found->descriptors[at], DESCRIPTOR_OWNED_BY_DMA);
    emac->receive_list.next = found->after;
    emac_write(emac, EMAC_RECEIVE_POLL, 0);
}

static size_t receive(dot3_mac *mac, uint8_t *frame) {
    dot3_esp32_emac *emac = (dot3_esp32_emac *)mac;
    if (emac->mode == DOT3_MODE_NONE || emac->needs_restart)
        return 0;
    arrival found;
    for (unsigned taken = 0; taken < EMAC_FRAMES_PER_RECEIVE && find_arrival(emac, &found);
         taken++) {
        const size_t length = read_frame(emac, &found, frame);
        give_back(emac, &found);
        if (length > 0)
            return length;
    }
    return 0;
}

void dot3_esp32_emac_take_receive_list(dot3_esp32_emac *emac, dot3_esp32_copy copy) {
    emac->copy = copy;
    emac->mac.receive = receive;
    emac->mac.measured |=
        DOT3_MEASURES(DOT3_COUNTER_ALIGNMENT_ERRORS) | DOT3_MEASURES(DOT3_COUNTER_FCS_ERRORS) |
        DOT3_MEASURES(DOT3_COUNTER_FRAME_TOO_LONGS) | DOT3_MEASURES(DOT3_COUNTER_IN_DISCARDS);
    const uint32_t mode = emac_read(emac, EMAC_OPERATION_MODE);
    emac_write(emac, EMAC_OPERATION_MODE, mode | OPERATION_FORWARD_BAD_FRAMES);
}
