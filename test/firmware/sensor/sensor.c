/* Uses what sensor drivers use. Each object shows a result that only the real work can give. */
#include <math.h>

#include "dot3_objects.h"
#include "dot3_rp2040.h"
#include "hardware/dma.h"
#include "hardware/pio.h"
#include "hardware/uart.h"
#include "mirror.pio.h"
#include "pico/stdlib.h"

#define UART_TX_PIN 4
#define UART_RX_PIN 5
#define UART_BAUD 9600
#define FIRST_LAMP_PIN 6
#define LAMPS (0xfu << FIRST_LAMP_PIN)

static uint machine;
static uint channel;
static uint32_t word;
static int32_t received;

void dot3_application_start(dot3_agent *agent) {
    (void)agent;
    machine = pio_claim_unused_sm(pio0, true);
    const uint offset = pio_add_program(pio0, &mirror_program);
    const pio_sm_config program = mirror_program_get_default_config(offset);
    pio_sm_init(pio0, machine, offset, &program);
    pio_sm_set_enabled(pio0, machine, true);
    channel = dma_claim_unused_channel(true);

    uart_init(uart1, UART_BAUD);
    gpio_set_function(UART_TX_PIN, GPIO_FUNC_UART);
    gpio_set_function(UART_RX_PIN, GPIO_FUNC_UART);
    gpio_init_mask(LAMPS);
    gpio_set_dir_out_masked(LAMPS);
}

/* Answers each byte with the next, and shows the byte's low bits, but for one, on the lamps. */
void dot3_application_poll(dot3_agent *agent) {
    (void)agent;
    if (!uart_is_readable(uart1))
        return;
    received = uart_getc(uart1);
    uart_putc_raw(uart1, received + 1);
    gpio_put_masked(LAMPS, received << FIRST_LAMP_PIN);
    gpio_xor_mask(1u << FIRST_LAMP_PIN);
}

/* The word goes through the PIO program, and DMA brings it back. */
bool dot3_set_mirrored(uint32_t value) {
    dma_channel_config transfer = dma_channel_get_default_config(channel);
    channel_config_set_read_increment(&transfer, false);
    channel_config_set_dreq(&transfer, pio_get_dreq(pio0, machine, false));
    dma_channel_configure(channel, &transfer, &word, &pio0->rxf[machine], 1, true);
    pio_sm_put_blocking(pio0, machine, value);
    dma_channel_wait_for_finish_blocking(channel);
    return true;
}

bool dot3_get_mirrored(uint32_t *value) {
    *value = word;
    return true;
}

/* In floats and doubles, as a thermistor's or a barometer's formula is. */
bool dot3_get_computed(int32_t *value) {
    *value = (int32_t)(-1000.0f * logf((float)received) + 0.25 * pow(received, 2.5));
    return true;
}
