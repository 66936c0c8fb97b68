/* W5500: frames through socket 0 in MACRAW mode. */
#include "private.h"

enum {
    /* A received frame follows a length that counts itself. */
    LENGTH_BYTES = 2,
    FRAMES_PER_RECEIVE = 8,
    SIZE_READS = 4,
};

/* The chip's filter drops multicast that is not IP's, such as LLDP. So it serves only while no
 * multicast is wanted; host/agent/port.c filters in any case. */
static uint8_t wanted_socket_mode(const dot3_w5500 *chip) {
    bool unfiltered = chip->port.mac.flags & (DOT3_MAC_FLAGS_OF_GROUPS | DOT3_MAC_FLAG_PROMISCUOUS);
    return unfiltered ? SN_MR_MACRAW : SN_MR_MACRAW | SN_MR_MFEN | SN_MR_MMB;
}

static bool shows_status(dot3_w5500 *chip, uint8_t status) {
    spi_chip_wait wait = {.limit_us = BRIEF_WAIT_US};
    return !chip->command_pending && dot3_w5500_await(chip, SN_SR, status, &wait);
}

static void begin_opening(dot3_w5500 *chip) {
    chip->socket_stage = SOCKET_OPENING;
    chip->socket_is_stale = false;
    chip->socket_mode = wanted_socket_mode(chip);
    dot3_w5500_write8(chip, BLOCK_SOCKET, SN_MR, chip->socket_mode);
    dot3_w5500_write8(chip, BLOCK_SOCKET, SN_IR, SN_IR_SENDOK);
    dot3_w5500_command(chip, SN_CR_OPEN);
}

static void finish_opening(dot3_w5500 *chip) {
    chip->socket_stage = SOCKET_OPEN;
    chip->rx_read = dot3_w5500_read16(chip, BLOCK_SOCKET, SN_RX_RD);
    chip->tx_write = dot3_w5500_read16(chip, BLOCK_SOCKET, SN_TX_WR);
    dot3_w5500_check_alive(chip);
}

static bool is_open(const dot3_w5500 *chip) {
    return chip->running && chip->socket_stage == SOCKET_OPEN && !chip->socket_is_stale;
}

static bool is_idle(dot3_w5500 *chip) {
    spi_chip_wait no_wait = {.limit_us = 0};
    return dot3_w5500_await_command(chip, &no_wait);
}

bool dot3_w5500_tend_socket(dot3_w5500 *chip) {
    if (w5500_is_powered_down(chip) || !is_idle(chip))
        return false;
    if (chip->socket_stage == SOCKET_OPEN && chip->socket_is_stale) {
        chip->socket_stage = SOCKET_CLOSING;
        dot3_w5500_command(chip, SN_CR_CLOSE);
    }
    if (chip->socket_stage == SOCKET_CLOSING && shows_status(chip, SN_SR_CLOSED))
        begin_opening(chip);
    if (chip->socket_stage == SOCKET_OPENING && shows_status(chip, SN_SR_MACRAW))
        finish_opening(chip);
    return is_open(chip);
}

/* Empties both buffers. */
static void reopen_socket(dot3_w5500 *chip) {
    chip->socket_is_stale = true;
    if (dot3_w5500_check_alive(chip))
        dot3_w5500_tend_socket(chip);
}

void dot3_w5500_configure_mac(dot3_port *port) {
    dot3_w5500 *chip = w5500_of(port);
    bool initialize = (port->mac.flags & DOT3_MAC_FLAG_INITIALIZE) != 0;
    if (initialize || chip->socket_mode != wanted_socket_mode(chip))
        reopen_socket(chip);
}

/* The size can change between its two bytes, so a value counts once it is read twice. Returns 0,
 * for another try later, if it never stands still. */
static uint16_t received_bytes(dot3_w5500 *chip) {
    uint16_t previous = 0;
    for (unsigned reads = 0; reads < SIZE_READS; reads++) {
        uint16_t size = dot3_w5500_read16(chip, BLOCK_SOCKET, SN_RX_RSR);
        if (size == previous)
            return size;
        previous = size;
    }
    return 0;
}

static bool is_possible(size_t entry_bytes, size_t waiting_bytes) {
    return entry_bytes >= LENGTH_BYTES + ETHERNET_HEADER_BYTES &&
           entry_bytes <= LENGTH_BYTES + DOT3_FRAME_MAX_BYTES && entry_bytes <= waiting_bytes &&
           waiting_bytes <= BUFFER_BYTES;
}

/* Reads on after a frame's length, but no further than it takes to refuse the frame. */
static size_t read_frame(dot3_w5500 *chip, uint8_t *frame, size_t length) {
    spi_chip_transfer(&chip->spi, NULL, frame, ETHERNET_HEADER_BYTES);
    if (length < ETHERNET_MIN_BYTES || ethernet_is_too_long(frame, length) ||
        !dot3_port_accepts(&chip->port, frame))
        return 0;
    spi_chip_transfer(&chip->spi, NULL, frame + ETHERNET_HEADER_BYTES,
                      length - ETHERNET_HEADER_BYTES);
    return length;
}

static size_t take_frame(dot3_w5500 *chip, size_t waiting_bytes, uint8_t *frame) {
    uint8_t bytes[LENGTH_BYTES];
    dot3_w5500_begin_read(chip, BLOCK_RX_BUFFER, chip->rx_read);
    spi_chip_transfer(&chip->spi, NULL, bytes, sizeof bytes);
    uint16_t entry_bytes = ethernet_read16(bytes);
    bool in_step = is_possible(entry_bytes, waiting_bytes);
    size_t length = in_step ? read_frame(chip, frame, entry_bytes - LENGTH_BYTES) : 0;
    spi_chip_select(&chip->spi, false);

    if (in_step) {
        chip->rx_read += entry_bytes;
        dot3_w5500_write16(chip, BLOCK_SOCKET, SN_RX_RD, chip->rx_read);
        dot3_w5500_command(chip, SN_CR_RECV);
        return chip->running ? length : 0;
    }
    /* No later frame can be found either. A dead bus looks the same, but lost none we know of. */
    if (dot3_w5500_check_alive(chip)) {
        chip->port.counters[DOT3_COUNTER_INTERNAL_RECEIVE_ERRORS]++;
        reopen_socket(chip);
    }
    return 0;
}

size_t dot3_w5500_receive(dot3_port *port, uint8_t *frame) {
    dot3_w5500 *chip = w5500_of(port);
    for (unsigned taken = 0; taken < FRAMES_PER_RECEIVE && is_open(chip) && is_idle(chip);
         taken++) {
        size_t waiting_bytes = received_bytes(chip);
        if (waiting_bytes == 0)
            break;
        size_t length = take_frame(chip, waiting_bytes, frame);
        if (length > 0)
            return length;
    }
    return 0;
}

/* The buffer is empty, since every earlier frame has left or was flushed. Nothing says that the
 * chip pads a short frame, so we do. */
static void load_frame(dot3_w5500 *chip, const uint8_t *frame, size_t length) {
    size_t padding = length < ETHERNET_MIN_BYTES ? ETHERNET_MIN_BYTES - length : 0;
    dot3_w5500_begin_write(chip, BLOCK_TX_BUFFER, chip->tx_write);
    spi_chip_transfer(&chip->spi, frame, NULL, length);
    if (padding > 0)
        spi_chip_transfer(&chip->spi, NULL, NULL, padding);
    spi_chip_select(&chip->spi, false);
    chip->tx_write += (uint16_t)(length + padding);
    dot3_w5500_write16(chip, BLOCK_SOCKET, SN_TX_WR, chip->tx_write);
}

/* SENDOK may never come once the link has gone. */
static bool await_sent(dot3_w5500 *chip, uint32_t mode, spi_chip_wait *wait) {
    wait->limit_us = ethernet_is_full_duplex(mode) ? wait->waited_us + SPI_CHIP_FULL_DUPLEX_SEND_US
                                                   : SPI_CHIP_HALF_DUPLEX_SEND_US;
    while (!(dot3_w5500_read8(chip, BLOCK_SOCKET, SN_IR) & SN_IR_SENDOK)) {
        if (dot3_w5500_phy_mode(&chip->port) == DOT3_MODE_NONE ||
            !spi_chip_wait_more(&chip->spi, wait))
            return false;
    }
    dot3_w5500_write8(chip, BLOCK_SOCKET, SN_IR, SN_IR_SENDOK);
    return dot3_w5500_check_alive(chip);
}

/* The waits share one account, so that they do not add up in half duplex. */
static bool send_frame(dot3_w5500 *chip, const uint8_t *frame, size_t length, uint32_t mode) {
    spi_chip_wait wait = {.limit_us = COMMAND_WAIT_US};
    if (!dot3_w5500_await_command(chip, &wait))
        return false;
    load_frame(chip, frame, length);
    dot3_w5500_command(chip, SN_CR_SEND);
    wait.limit_us = wait.waited_us + COMMAND_WAIT_US;
    if (!dot3_w5500_await_command(chip, &wait))
        return false;
    spi_chip_delay_us(&chip->spi, ethernet_wire_time_us(length, mode));
    return await_sent(chip, mode, &wait);
}

bool dot3_w5500_transmit(dot3_port *port, const uint8_t *frame, size_t length) {
    dot3_w5500 *chip = w5500_of(port);
    uint32_t mode = dot3_w5500_phy_mode(port);
    if (mode == DOT3_MODE_NONE || !is_open(chip) || length > ETHERNET_MAX_UNTAGGED_BYTES) {
        port->counters[DOT3_COUNTER_OUT_DISCARDS]++;
        return false;
    }
    if (send_frame(chip, frame, length, mode))
        return true;
    port->counters[DOT3_COUNTER_INTERNAL_TRANSMIT_ERRORS]++;
    reopen_socket(chip);
    return false;
}
