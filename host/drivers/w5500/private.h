/* The W5500's registers, and what the parts of its driver share. */
#ifndef DOT3_W5500_PRIVATE_H
#define DOT3_W5500_PRIVATE_H

#include "../clause22.h"
#include "../ethernet.h"
#include "../spi_chip.h"
#include "w5500.h"

/* Socket n's blocks follow socket 0's at steps of four. */
enum {
    BLOCK_COMMON = 0,
    BLOCK_SOCKET = 1,
    BLOCK_TX_BUFFER = 2,
    BLOCK_RX_BUFFER = 3,
    BLOCKS_PER_SOCKET = 4,
};

/* The common block */
enum { MR = 0x00, SHAR = 0x09, PHYCFGR = 0x2e, VERSIONR = 0x39 };
enum { MR_RST = 1 << 7, MR_PB = 1 << 4 };
enum { VERSIONR_W5500 = 0x04 };
enum {
    PHYCFGR_RUN = 1 << 7, /* RST, which is active low */
    PHYCFGR_OPMD = 1 << 6,
    PHYCFGR_OPMDC_SHIFT = 3,
    PHYCFGR_DPX = 1 << 2,
    PHYCFGR_SPD = 1 << 1,
    PHYCFGR_LNK = 1 << 0,
    PHYCFGR_STATUS = PHYCFGR_DPX | PHYCFGR_SPD | PHYCFGR_LNK,
};
enum {
    OPMDC_10_HALF = 0,
    OPMDC_10_FULL = 1,
    OPMDC_100_HALF = 2,
    OPMDC_100_FULL = 3,
    OPMDC_POWER_DOWN = 6,
    OPMDC_NEGOTIATE_ALL = 7,
};

/* A socket's block */
enum {
    SN_MR = 0x00,
    SN_CR = 0x01,
    SN_IR = 0x02,
    SN_SR = 0x03,
    SN_RXBUF_SIZE = 0x1e, /* SN_TXBUF_SIZE follows */
    SN_TX_WR = 0x24,
    SN_RX_RSR = 0x26,
    SN_RX_RD = 0x28,
};
enum { SN_MR_MFEN = 1 << 7, SN_MR_MMB = 1 << 5, SN_MR_MACRAW = 0x04 };
enum { SN_CR_OPEN = 0x01, SN_CR_CLOSE = 0x10, SN_CR_SEND = 0x20, SN_CR_RECV = 0x40 };
enum { SN_IR_SENDOK = 1 << 4 };
enum { SN_SR_CLOSED = 0x00, SN_SR_MACRAW = 0x42 };

enum { SOCKETS = 8, BUFFER_KILOBYTES = 16, BUFFER_BYTES = BUFFER_KILOBYTES * 1024 };

enum {
    /* What outlasts this is left for a later call to finish. */
    BRIEF_WAIT_US = 2000,
    /* For a caller that cannot come back later. ESP-IDF allows a command as long. */
    COMMAND_WAIT_US = 100000,
};

enum { SOCKET_CLOSING, SOCKET_OPENING, SOCKET_OPEN };

static inline dot3_w5500 *w5500_of(dot3_port *port) {
    return (dot3_w5500 *)port;
}

/* The chip then accepts no socket command. */
static inline bool w5500_is_powered_down(const dot3_w5500 *chip) {
    return (chip->bmcr & BMCR_POWER_DOWN) != 0;
}

/* bus.c. A check that fails clears chip->running, and a poll restarts the chip. */
/* These two leave the chip selected, for the caller to go on from `address`. */
void dot3_w5500_begin_read(dot3_w5500 *chip, uint8_t block, uint16_t address);
void dot3_w5500_begin_write(dot3_w5500 *chip, uint8_t block, uint16_t address);
uint8_t dot3_w5500_read8(dot3_w5500 *chip, uint8_t block, uint8_t address);
uint16_t dot3_w5500_read16(dot3_w5500 *chip, uint8_t block, uint8_t address);
void dot3_w5500_write8(dot3_w5500 *chip, uint8_t block, uint8_t address, uint8_t value);
void dot3_w5500_write16(dot3_w5500 *chip, uint8_t block, uint8_t address, uint16_t value);
bool dot3_w5500_check_alive(dot3_w5500 *chip);
bool dot3_w5500_await(dot3_w5500 *chip, uint8_t socket_register, uint8_t value,
                      spi_chip_wait *wait);
/* Returns whether the last command has been accepted, which may be before it is carried out. Until
 * then the socket must not be written. */
bool dot3_w5500_await_command(dot3_w5500 *chip, spi_chip_wait *wait);
/* Gives a command, and waits briefly for the chip to accept it. */
bool dot3_w5500_command(dot3_w5500 *chip, uint8_t command);

/* phy.c */
void dot3_w5500_apply_phy(dot3_w5500 *chip);
int32_t dot3_w5500_phy_read(dot3_port *port, uint8_t reg);
void dot3_w5500_phy_write(dot3_port *port, uint8_t reg, uint16_t value);
uint32_t dot3_w5500_phy_mode(dot3_port *port);

/* socket.c */
/* Takes the socket towards open, as far as brief waits allow. Returns whether it is ready. */
bool dot3_w5500_tend_socket(dot3_w5500 *chip);
void dot3_w5500_configure_mac(dot3_port *port);
size_t dot3_w5500_receive(dot3_port *port, uint8_t *frame);
bool dot3_w5500_transmit(dot3_port *port, const uint8_t *frame, size_t length);

#endif
