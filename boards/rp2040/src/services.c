/* What the agent needs from the board, whatever its ports are. */
#include "board.h"
#include "dot3_rp2040.h"

#include <stdio.h>
#include <string.h>

#include "crypto/mbedtls.h"
#include "dot3_lwip.h"
#include "hardware/watchdog.h"
#include "pico/rand.h"
#include "pico/unique_id.h"

/* For the log's last line to leave. */
#define RESTART_DELAY_MS 10

/* The SDK seeds it from an oscillator's jitter and the time, among others. */
static void random_bytes(void *context, uint8_t *out, size_t length) {
    (void)context;
    for (size_t at = 0; at < length; at += sizeof(uint64_t)) {
        const uint64_t bits = get_rand_64();
        memcpy(out + at, &bits, MIN(sizeof bits, length - at));
    }
}

static void log_line(void *context, const char *line) {
    (void)context;
    printf("dot3: %s\n", line);
}

static void restart(void *context) {
    (void)context;
    watchdog_reboot(0, 0, RESTART_DELAY_MS);
    for (;;)
        tight_loop_contents();
}

const char *dot3_board_options(dot3_options *options, const dot3_app_engine *app_engine) {
    static dot3_mbedtls mbedtls;
    *options = (dot3_options){
        .engine = dot3_board_engine,
        .platform = {.random = random_bytes,
                     .log = log_line,
                     .memory_peaks = dot3_board_memory_peaks,
                     .restart = restart},
        .crypto = dot3_mbedtls_crypto(&mbedtls),
        .ip = dot3_lwip_ip_stack(),
        .app = {.engine = app_engine},
    };
    pico_unique_board_id_t own;
    _Static_assert(sizeof own.id == sizeof options->board_id, "a board ID has eight bytes");
    pico_get_unique_board_id(&own);
    memcpy(options->board_id, own.id, sizeof own.id);
    const char *failure = dot3_board_open_flash(options);
    if (failure)
        return failure;
    const uint32_t status = dot3_choose_config(options);
    dot3_board_trim_heap();
    return status == DOT3_START_STATUS_OK ? NULL : dot3_status_text(status);
}

/* Which pins are free beside ports of the program's own is not known, so no application runs. */
const char *dot3_rp2040_options(dot3_options *options) {
    return dot3_board_options(options, NULL);
}
