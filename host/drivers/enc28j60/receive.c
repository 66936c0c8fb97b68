/* ENC28J60: the entries of the receive ring, their status vectors, and flow control. */
#include <string.h>

#include "private.h"

/* An entry is the next one's address, the status vector, and the frame with its FCS. */
enum { ENTRY_NEXT = 0, ENTRY_LENGTH = 2, ENTRY_STATUS = 4, ENTRY_HEAD_BYTES = 6 };

enum {
    ENTRIES_PER_RECEIVE = 8,
    /* Leaves room for the two full frames that may come before the partner reacts. */
    PAUSE_THRESHOLD_BYTES = RING_BYTES / 2,
    /* 210 ms, which outlasts a tick. Emptying the ring ends the pause sooner. */
    PAUSE_QUANTA = 0x1000,
};

typedef struct {
    uint16_t next;
    uint16_t length; /* with FCS */
    uint16_t status;
} entry_head;

/* An entry names its successor and its own length. In a sound ring the two agree. */
static bool is_sound(const dot3_enc28j60 *chip, const entry_head *head) {
    uint32_t entry_bytes = (ENTRY_HEAD_BYTES + head->length + 1u) & ~1u;
    uint32_t next = chip->next_entry + entry_bytes;
    if (next > RING_END)
        next -= RING_BYTES;
    return entry_bytes < RING_BYTES && next == head->next;
}

/* Nothing in a corrupt ring can be found again. A dead bus looks the same, but lost no frame that
 * we know of. */
static void abandon_ring(dot3_enc28j60 *chip, unsigned frames_lost) {
    if (!dot3_enc_stop_receiver(chip))
        return;
    chip->port.counters[DOT3_COUNTER_INTERNAL_RECEIVE_ERRORS] += frames_lost;
    dot3_enc_reset_ring(chip);
    dot3_enc_apply_mac(chip);
}

/* Returns whether the frame is good, having counted its one error if not. The vector's two bits
 * about the length field are no use: one is set for every IP frame. host/agent/port.c checks
 * instead. */
static bool check_status(dot3_port *port, const entry_head *head, const uint8_t *header) {
    unsigned error;
    if (ethernet_is_too_long(header, head->length - ETHERNET_FCS_BYTES))
        error = DOT3_COUNTER_FRAME_TOO_LONGS;
    else if ((head->status & RSV_CRC_ERROR) && (head->status & RSV_DRIBBLE))
        error = DOT3_COUNTER_ALIGNMENT_ERRORS;
    else if (head->status & RSV_CRC_ERROR)
        error = DOT3_COUNTER_FCS_ERRORS;
    else if (!(head->status & RSV_OK))
        error = DOT3_COUNTER_INTERNAL_RECEIVE_ERRORS;
    else
        return true;
    port->counters[error]++;
    return false;
}

/* Reads on after an entry's head, but no further than it takes to refuse the frame. */
static size_t read_frame(dot3_enc28j60 *chip, const entry_head *head, uint8_t *frame) {
    bool runt = head->length < ETHERNET_MIN_BYTES + ETHERNET_FCS_BYTES;
    if (runt)
        return 0;
    spi_chip_transfer(&chip->spi, NULL, frame, ETHERNET_HEADER_BYTES);
    if (!dot3_port_accepts(&chip->port, frame) || !check_status(&chip->port, head, frame))
        return 0;
    size_t length = head->length - ETHERNET_FCS_BYTES;
    spi_chip_transfer(&chip->spi, NULL, frame + ETHERNET_HEADER_BYTES,
                      length - ETHERNET_HEADER_BYTES);
    return length;
}

static size_t take_entry(dot3_enc28j60 *chip, unsigned waiting, uint8_t *frame) {
    uint8_t bytes[ENTRY_HEAD_BYTES];
    dot3_enc_begin_buffer_read(chip, chip->next_entry);
    spi_chip_transfer(&chip->spi, NULL, bytes, sizeof bytes);
    const entry_head head = {
        .next = enc_little_endian(bytes + ENTRY_NEXT),
        .length = enc_little_endian(bytes + ENTRY_LENGTH),
        .status = enc_little_endian(bytes + ENTRY_STATUS),
    };
    bool sound = is_sound(chip, &head);
    size_t length = sound ? read_frame(chip, &head, frame) : 0;
    spi_chip_select(&chip->spi, false);

    if (sound) {
        dot3_enc_free_ring_up_to(chip, head.next);
        dot3_enc_set_bits(chip, ECON2, ECON2_PKTDEC);
        dot3_enc_note_entry(chip);
    } else {
        abandon_ring(chip, waiting);
    }
    return length;
}

/* As an ordinary frame, not through EFLOCON: only that gives a status vector to count it by. */
static void send_pause(dot3_enc28j60 *chip, uint16_t quanta) {
    uint8_t frame[ETHERNET_HEADER_BYTES + 2 * sizeof(uint16_t)] = ETHERNET_MAC_CONTROL_ADDRESS;
    memcpy(frame + DOT3_MAC_ADDRESS_BYTES, chip->port.address, DOT3_MAC_ADDRESS_BYTES);
    ethernet_write16(frame + ETHERNET_TYPE_OFFSET, ETHERNET_TYPE_MAC_CONTROL);
    ethernet_write16(frame + ETHERNET_HEADER_BYTES, ETHERNET_OPCODE_PAUSE);
    ethernet_write16(frame + ETHERNET_HEADER_BYTES + sizeof(uint16_t), quanta);
    dot3_port_transmit(&chip->port, frame, sizeof frame);
}

static unsigned ring_bytes_used(dot3_enc28j60 *chip) {
    unsigned write_pointer = dot3_enc_read_pair(chip, ERXWRPT);
    return (write_pointer + RING_BYTES - chip->next_entry) % RING_BYTES;
}

/* While the ring stays too full, the pause is renewed once a tick. */
static void control_flow(dot3_enc28j60 *chip, unsigned waiting) {
    bool just_paused = chip->partner_paused && chip->paused_at_ms == chip->port.now_ms;
    if (waiting == 0 && chip->partner_paused) {
        chip->partner_paused = false;
        send_pause(chip, 0);
    } else if (waiting > 1 && !just_paused && ring_bytes_used(chip) >= PAUSE_THRESHOLD_BYTES &&
               dot3_enc_check_alive(chip)) {
        chip->partner_paused = true;
        chip->paused_at_ms = chip->port.now_ms;
        send_pause(chip, PAUSE_QUANTA);
    }
}

size_t dot3_enc_receive(dot3_port *port, uint8_t *frame) {
    dot3_enc28j60 *chip = enc_of(port);
    for (unsigned taken = 0; taken < ENTRIES_PER_RECEIVE && chip->running; taken++) {
        /* Erratum 6: EIR.PKTIF does not always show a waiting frame. The count does. */
        unsigned waiting = dot3_enc_read(chip, EPKTCNT);
        if (enc_may_pause(chip, DOT3_MAC_FLAG_SEND_PAUSE))
            control_flow(chip, waiting);
        if (waiting == 0)
            dot3_enc_note_empty_ring(chip);
        if (waiting == 0 || !chip->running)
            break;
        size_t length = take_entry(chip, waiting, frame);
        if (length > 0)
            return length;
    }
    return 0;
}
