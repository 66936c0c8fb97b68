/* What the parts of the RP2040 and RP2350 support know of each other. */
#ifndef DOT3_RP2040_BOARD_H
#define DOT3_RP2040_BOARD_H

#include "dot3.h"

/* CMake writes this from the board's descriptor. */
typedef struct {
    dot3_pins_record pins; /* unless the configuration has its own */
    uint32_t
        reserved_pins; /* a bit for each GPIO that is no application's, however the chip is wired */
    /* The SPI clock that the chip needs. 0 is no limit. */
    uint32_t least_spi_hertz;
    uint32_t most_spi_hertz;
    dot3_port *(*open_port)(const dot3_spi *spi, const uint8_t address[DOT3_MAC_ADDRESS_BYTES]);
} dot3_board_definition;
extern const dot3_board_definition dot3_board;

/* CMake writes these from build.c.in. */
extern const dot3_engine *const dot3_board_engine;
extern uint32_t dot3_board_stack[];
extern const size_t dot3_board_stack_bytes; /* with its guard; 0 when the SDK's stack is used */

/* The least that the RP2040's MPU can protect as one whole region. */
#define DOT3_STACK_GUARD_BYTES 256
void dot3_board_guard_stack(void);

/* Resets the chip, if its reset pin is wired. False when the processor has no such pins. */
bool dot3_board_open_spi(dot3_spi *bus, const dot3_pins_record *pins);

/* What an application reaches of the board. */
int32_t dot3_board_serve_app(void *context, const dot3_peripheral_call *call);
uint64_t dot3_board_usable_pins(const dot3_pins_record *ethernet);

/* Fills in the options that lie in flash. Returns NULL, or why that flash cannot be used. */
const char *dot3_board_open_flash(dot3_options *options);

/* dot3_rp2040_options, for a board that has this engine for applications, or NULL. */
const char *dot3_board_options(dot3_options *options, const dot3_app_engine *app_engine);

/* Gives the free end of the heap back to the system. */
void dot3_board_trim_heap(void);
void dot3_board_memory_peaks(void *context, uint32_t *heap, uint32_t *stack);

struct netif;
void dot3_board_log_changes(dot3_port *port, const struct netif *netif);

#endif
