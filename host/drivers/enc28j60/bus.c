/* ENC28J60: registers and buffer over SPI. */
#include "private.h"

/* MAC and MII registers need the chip selected for 210 ns after the last clock. */
enum { MAC_SELECT_HOLD_US = 1 };

static void transact(dot3_enc28j60 *chip, uint8_t reg, const uint8_t *out, uint8_t *in,
                     size_t length) {
    spi_chip_select(&chip->spi, true);
    spi_chip_transfer(&chip->spi, out, in, length);
    if (reg & MAC_OR_MII)
        spi_chip_delay_us(&chip->spi, MAC_SELECT_HOLD_US);
    spi_chip_select(&chip->spi, false);
}

static void send_command(dot3_enc28j60 *chip, uint8_t command, uint8_t reg, uint8_t value) {
    const uint8_t out[] = {command | (reg & REGISTER_ADDRESS), value};
    transact(chip, reg, out, NULL, sizeof out);
}

void dot3_enc_set_bits(dot3_enc28j60 *chip, uint8_t reg, uint8_t bits) {
    send_command(chip, COMMAND_SET_BITS, reg, bits);
}

void dot3_enc_clear_bits(dot3_enc28j60 *chip, uint8_t reg, uint8_t bits) {
    send_command(chip, COMMAND_CLEAR_BITS, reg, bits);
}

static void select_bank_of(dot3_enc28j60 *chip, uint8_t reg) {
    uint8_t bank = (reg >> REGISTER_BANK_SHIFT) & ECON1_BSEL;
    if (bank == chip->bank || (reg & REGISTER_ADDRESS) >= EIE)
        return;
    uint8_t to_clear = chip->bank & (uint8_t)~bank;
    uint8_t to_set = bank & (uint8_t)~chip->bank;
    if (to_clear)
        dot3_enc_clear_bits(chip, ECON1, to_clear);
    if (to_set)
        dot3_enc_set_bits(chip, ECON1, to_set);
    chip->bank = bank;
}

uint8_t dot3_enc_read(dot3_enc28j60 *chip, uint8_t reg) {
    select_bank_of(chip, reg);
    const uint8_t out[3] = {COMMAND_READ | (reg & REGISTER_ADDRESS)};
    uint8_t in[sizeof out];
    /* MAC and MII registers answer with a dummy byte first. */
    size_t length = (reg & MAC_OR_MII) ? sizeof out : sizeof out - 1;
    transact(chip, reg, out, in, length);
    return in[length - 1];
}

uint16_t dot3_enc_read_pair(dot3_enc28j60 *chip, uint8_t reg) {
    uint8_t low = dot3_enc_read(chip, reg);
    return (uint16_t)(dot3_enc_read(chip, reg + 1) << 8 | low);
}

void dot3_enc_write(dot3_enc28j60 *chip, uint8_t reg, uint8_t value) {
    select_bank_of(chip, reg);
    send_command(chip, COMMAND_WRITE, reg, value);
}

/* Low byte first: ERXRDPT and MIWR take effect with the high one. */
void dot3_enc_write_pair(dot3_enc28j60 *chip, uint8_t reg, uint16_t value) {
    dot3_enc_write(chip, reg, (uint8_t)value);
    dot3_enc_write(chip, reg + 1, (uint8_t)(value >> 8));
}

void dot3_enc_begin_buffer_read(dot3_enc28j60 *chip, uint16_t address) {
    const uint8_t command = COMMAND_READ_BUFFER;
    dot3_enc_write_pair(chip, ERDPT, address);
    spi_chip_select(&chip->spi, true);
    spi_chip_transfer(&chip->spi, &command, NULL, 1);
}

bool dot3_enc_check_alive(dot3_enc28j60 *chip) {
    if (chip->running && dot3_enc_read(chip, EIE) != SIGN_OF_LIFE)
        chip->running = false;
    return chip->running;
}

bool dot3_enc_await_clear(dot3_enc28j60 *chip, uint8_t reg, uint8_t bits, uint32_t limit_us) {
    spi_chip_wait wait = {.limit_us = limit_us};
    while (chip->running && (dot3_enc_read(chip, reg) & bits))
        chip->running = spi_chip_wait_more(&chip->spi, &wait);
    return chip->running;
}
