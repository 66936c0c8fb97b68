/* W5500: registers, buffers and socket commands over SPI. */
#include "private.h"

/* A transaction starts with the address and a control byte. */
enum { HEAD_BYTES = 3, CONTROL_BLOCK_SHIFT = 3, CONTROL_READ = 0, CONTROL_WRITE = 1 << 2 };

static uint8_t control_byte(uint8_t block, uint8_t access) {
    return (uint8_t)(block << CONTROL_BLOCK_SHIFT | access);
}

static void begin(dot3_w5500 *chip, uint16_t address, uint8_t control) {
    const uint8_t head[HEAD_BYTES] = {(uint8_t)(address >> 8), (uint8_t)address, control};
    spi_chip_select(&chip->spi, true);
    spi_chip_transfer(&chip->spi, head, NULL, sizeof head);
}

void dot3_w5500_begin_read(dot3_w5500 *chip, uint8_t block, uint16_t address) {
    begin(chip, address, control_byte(block, CONTROL_READ));
}

void dot3_w5500_begin_write(dot3_w5500 *chip, uint8_t block, uint16_t address) {
    begin(chip, address, control_byte(block, CONTROL_WRITE));
}

uint8_t dot3_w5500_read8(dot3_w5500 *chip, uint8_t block, uint8_t address) {
    const uint8_t out[] = {0, address, control_byte(block, CONTROL_READ), 0};
    uint8_t in[sizeof out];
    spi_chip_transact(&chip->spi, out, in, sizeof out);
    return in[HEAD_BYTES];
}

uint16_t dot3_w5500_read16(dot3_w5500 *chip, uint8_t block, uint8_t address) {
    const uint8_t out[] = {0, address, control_byte(block, CONTROL_READ), 0, 0};
    uint8_t in[sizeof out];
    spi_chip_transact(&chip->spi, out, in, sizeof out);
    return ethernet_read16(in + HEAD_BYTES);
}

void dot3_w5500_write8(dot3_w5500 *chip, uint8_t block, uint8_t address, uint8_t value) {
    const uint8_t out[] = {0, address, control_byte(block, CONTROL_WRITE), value};
    spi_chip_transact(&chip->spi, out, NULL, sizeof out);
}

void dot3_w5500_write16(dot3_w5500 *chip, uint8_t block, uint8_t address, uint16_t value) {
    uint8_t out[] = {0, address, control_byte(block, CONTROL_WRITE), 0, 0};
    ethernet_write16(out + HEAD_BYTES, value);
    spi_chip_transact(&chip->spi, out, NULL, sizeof out);
}

/* A chip that was reset, an absent one and a stuck bus all read otherwise than we wrote. */
bool dot3_w5500_check_alive(dot3_w5500 *chip) {
    if (chip->running && dot3_w5500_read8(chip, BLOCK_COMMON, MR) != MR_PB)
        chip->running = false;
    return chip->running;
}

bool dot3_w5500_await(dot3_w5500 *chip, uint8_t socket_register, uint8_t value,
                      spi_chip_wait *wait) {
    while (chip->running && dot3_w5500_read8(chip, BLOCK_SOCKET, socket_register) != value) {
        if (!dot3_w5500_check_alive(chip) || !spi_chip_wait_more(&chip->spi, wait))
            return false;
    }
    return chip->running;
}

bool dot3_w5500_await_command(dot3_w5500 *chip, spi_chip_wait *wait) {
    if (chip->command_pending && dot3_w5500_await(chip, SN_CR, 0, wait)) {
        chip->command_pending = false;
        chip->accepted_command = true;
    }
    return chip->running && !chip->command_pending;
}

bool dot3_w5500_command(dot3_w5500 *chip, uint8_t command) {
    spi_chip_wait wait = {.limit_us = BRIEF_WAIT_US};
    dot3_w5500_write8(chip, BLOCK_SOCKET, SN_CR, command);
    chip->command_pending = true;
    return dot3_w5500_await_command(chip, &wait);
}
