/* What the parts of the ENC28J60 driver share. Errata have their numbers from DS80349C. */
#ifndef DOT3_ENC28J60_PRIVATE_H
#define DOT3_ENC28J60_PRIVATE_H

#include "../clause22.h"
#include "../ethernet.h"
#include "../spi_chip.h"
#include "enc28j60.h"
#include "registers.h"

/* The 8 KB buffer: the receive ring, then room for one frame to send and its status vector.
 * Erratum 5: the chip's write pointer may start at 0 whatever ERXST says, so the ring does too. */
enum { RING_START = 0x0000, RING_END = 0x19ff, RING_BYTES = 0x1a00, TRANSMIT_START = 0x1a00 };

/* Kept in EIE, where it does nothing while INTIE is clear. A chip that was reset, an absent one
 * and a stuck bus all read otherwise. */
enum { SIGN_OF_LIFE = EIE_PKTIE | EIE_RXERIE };

enum { HEARING_TRUSTED, HEARING_DOUBTED, HEARING_ON_PROBATION };

static inline dot3_enc28j60 *enc_of(dot3_port *port) {
    return (dot3_enc28j60 *)port;
}

static inline bool enc_is_full_duplex(const dot3_enc28j60 *chip) {
    return (chip->bmcr & BMCR_FULL_DUPLEX) != 0;
}

static inline bool enc_may_pause(const dot3_enc28j60 *chip, uint32_t mac_flag) {
    return (chip->port.mac.flags & mac_flag) && enc_is_full_duplex(chip);
}

static inline uint16_t enc_little_endian(const uint8_t *bytes) {
    return (uint16_t)(bytes[1] << 8 | bytes[0]);
}

/* bus.c. A check or wait that fails clears chip->running, and a poll restarts the chip. */
uint8_t dot3_enc_read(dot3_enc28j60 *chip, uint8_t reg);
uint16_t dot3_enc_read_pair(dot3_enc28j60 *chip, uint8_t reg);
void dot3_enc_write(dot3_enc28j60 *chip, uint8_t reg, uint8_t value);
void dot3_enc_write_pair(dot3_enc28j60 *chip, uint8_t reg, uint16_t value);
/* These two serve only the registers that are in every bank. */
void dot3_enc_set_bits(dot3_enc28j60 *chip, uint8_t reg, uint8_t bits);
void dot3_enc_clear_bits(dot3_enc28j60 *chip, uint8_t reg, uint8_t bits);
/* Leaves the chip selected, for the caller to read on from `address`. */
void dot3_enc_begin_buffer_read(dot3_enc28j60 *chip, uint16_t address);
bool dot3_enc_check_alive(dot3_enc28j60 *chip);
bool dot3_enc_await_clear(dot3_enc28j60 *chip, uint8_t reg, uint8_t bits, uint32_t limit_us);

/* ring.c */
void dot3_enc_free_ring_up_to(dot3_enc28j60 *chip, uint16_t entry);
/* Needs the receiver stopped. */
void dot3_enc_reset_ring(dot3_enc28j60 *chip);

/* mac.c */
void dot3_enc_setup_mac(dot3_enc28j60 *chip);
bool dot3_enc_stop_receiver(dot3_enc28j60 *chip);
/* Needs the receiver stopped, and starts it if the core wants it on. */
void dot3_enc_apply_mac(dot3_enc28j60 *chip);
void dot3_enc_configure_mac(dot3_port *port);

/* phy.c */
bool dot3_enc_line_is_busy(dot3_enc28j60 *chip);
void dot3_enc_apply_phy(dot3_enc28j60 *chip);
int32_t dot3_enc_phy_read(dot3_port *port, uint8_t reg);
void dot3_enc_phy_write(dot3_port *port, uint8_t reg, uint16_t value);
uint32_t dot3_enc_phy_mode(dot3_port *port);

/* overflow.c */
/* Once a poll: counts an overflow, and clears chip->running if the receiver has gone deaf. */
void dot3_enc_watch_hearing(dot3_enc28j60 *chip);
void dot3_enc_note_entry(dot3_enc28j60 *chip);
void dot3_enc_note_empty_ring(dot3_enc28j60 *chip);

/* receive.c */
size_t dot3_enc_receive(dot3_port *port, uint8_t *frame);

/* transmit.c */
bool dot3_enc_transmit(dot3_port *port, const uint8_t *frame, size_t length);

#endif
