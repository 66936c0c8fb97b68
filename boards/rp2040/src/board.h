/* What the parts of the RP2040 and RP2350 support know of each other. */
#ifndef DOT3_RP2040_BOARD_H
#define DOT3_RP2040_BOARD_H

#include "dot3_push.h"

/* One file in boards/ defines this. */
typedef struct {
    dot3_pins_record pins; /* unless the configuration has its own */
    uint32_t driven_pins;  /* a bit for each other GPIO that the chip drives */
    /* The SPI clock that the chip needs. 0 is no limit. */
    uint32_t least_spi_hertz;
    uint32_t most_spi_hertz;
    dot3_port *(*open_port)(const dot3_spi *spi, const uint8_t address[DOT3_MAC_ADDRESS_BYTES]);
} dot3_board_definition;
extern const dot3_board_definition dot3_board;

/* CMake writes these from build.c.in. */
extern const char dot3_board_label[];
extern const dot3_engine *const dot3_board_engine;
extern uint32_t dot3_board_stack[];
extern const size_t dot3_board_stack_bytes; /* with its guard; 0 when the SDK's stack is used */

/* The least that the RP2040's MPU can protect as one whole region. */
#define DOT3_STACK_GUARD_BYTES 256
void dot3_board_guard_stack(void);

/* Resets the chip, if its reset pin is wired. False when the processor has no such pins. */
bool dot3_board_open_spi(dot3_spi *bus, const dot3_pins_record *pins);

/* `pins` are the configuration's own, or NULL. */
dot3_app_board dot3_board_for_app(const dot3_pins_record *pins);

const uint8_t *dot3_board_config(void);
const uint8_t *dot3_board_app_image(void);
/* Returns NULL, or why the flash that dot3 keeps cannot be used. */
const char *dot3_board_open_store(dot3_store *store);
/* Leaves the regions empty if the firmware reaches into them. */
void dot3_board_open_push_flash(dot3_push_board *board);

/* The two halves of dot3_rp2040_options. */
const char *dot3_board_options(dot3_options *options);
const char *dot3_board_open_crypto(dot3_options *options);

void dot3_board_memory_peaks(void *context, uint32_t *heap, uint32_t *stack);

struct netif;
void dot3_board_log_changes(dot3_port *port, const struct netif *netif);

#endif
