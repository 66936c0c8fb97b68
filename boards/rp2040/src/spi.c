#include "board.h"

#include <stdio.h>

#include "hardware/gpio.h"
#include "hardware/spi.h"
#include "pico/time.h"

/* Both Ethernet chips take 20 MHz. */
#define DEFAULT_SPI_HERTZ 20000000u
/* Less than the gap between any two clocks near 8 MHz that the divider can make. */
#define SEARCH_STEP_HERTZ 100000u
/* The ENC28J60 needs chip select held for 210 ns after the last clock. Enough up to 200 MHz. */
#define SELECT_HOLD_CYCLES 42
#define SELECT_IDLE_CYCLES 10
#define RESET_PULSE_MS 2
#define RESET_RECOVERY_MS 10

static spi_inst_t *controller;
static uint select_pin;

static void select_chip(void *context, bool selected) {
    (void)context;
    busy_wait_at_least_cycles(selected ? SELECT_IDLE_CYCLES : SELECT_HOLD_CYCLES);
    gpio_put(select_pin, !selected);
}

static void transfer(void *context, const uint8_t *out, uint8_t *in, size_t length) {
    (void)context;
    if (out && in) {
        spi_write_read_blocking(controller, out, in, length);
    } else if (out) {
        spi_write_blocking(controller, out, length);
    } else if (in) {
        spi_read_blocking(controller, 0, in, length);
    } else {
        for (uint8_t discarded; length > 0; length--)
            spi_read_blocking(controller, 0, &discarded, 1);
    }
}

static void delay_us(void *context, uint32_t microseconds) {
    (void)context;
    sleep_us(microseconds);
}

/* The level is set before the direction, so that the pin does not glitch. */
static void open_output(uint pin, bool level) {
    gpio_init(pin);
    gpio_put(pin, level);
    gpio_set_dir(pin, GPIO_OUT);
}

/* The SDK rounds down, from a system clock that the application may have changed. So ask for more
 * until the clock that it gives is enough for the chip. Returns that clock. */
static uint start_controller(uint asked) {
    const uint least = dot3_board.least_spi_hertz;
    const uint most = dot3_board.most_spi_hertz ? dot3_board.most_spi_hertz : asked;
    asked = MIN(MAX(asked, least), most);
    uint given = spi_init(controller, asked);
    while (given < least && asked < most) {
        asked = MIN(asked + SEARCH_STEP_HERTZ, most);
        given = spi_set_baudrate(controller, asked);
    }
    return given;
}

static bool exists(const dot3_pins_record *pins) {
    return pins->spi < NUM_SPIS && pins->miso < NUM_BANK0_GPIOS && pins->cs < NUM_BANK0_GPIOS &&
           pins->sck < NUM_BANK0_GPIOS && pins->mosi < NUM_BANK0_GPIOS &&
           (pins->reset < NUM_BANK0_GPIOS || pins->reset == DOT3_PIN_NONE);
}

bool dot3_board_open_spi(dot3_spi *bus, const dot3_pins_record *pins) {
    if (!exists(pins))
        return false;
    controller = pins->spi == 0 ? spi0 : spi1;
    select_pin = pins->cs;
    open_output(select_pin, true);
    const uint hertz = start_controller(pins->spi_hertz ? pins->spi_hertz : DEFAULT_SPI_HERTZ);
    printf("dot3: SPI clock %u Hz\n", hertz);
    gpio_set_function(pins->miso, GPIO_FUNC_SPI);
    gpio_set_function(pins->sck, GPIO_FUNC_SPI);
    gpio_set_function(pins->mosi, GPIO_FUNC_SPI);
    if (pins->reset != DOT3_PIN_NONE) {
        open_output(pins->reset, false);
        sleep_ms(RESET_PULSE_MS);
        gpio_put(pins->reset, true);
    }
    /* Without a reset pin, this covers the chip's start after power-on. */
    sleep_ms(RESET_RECOVERY_MS);
    *bus = (dot3_spi){.select = select_chip, .transfer = transfer, .delay_us = delay_us};
    return true;
}
