/* What the agent needs from the board, whatever its ports are. */
#include "board.h"
#include "dot3_rp2040.h"

#include <stdio.h>
#include <string.h>

#include "crypto/mbedtls.h"
#include "pico/rand.h"
#include "pico/unique_id.h"

static dot3_mbedtls mbedtls;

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

const char *dot3_board_options(dot3_options *options) {
    *options = (dot3_options){
        .engine = dot3_board_engine,
        .config = dot3_board_config(),
        .config_length = DOT3_CONFIG_IMAGE_MAX_BYTES,
        .platform = {.random = random_bytes,
                     .log = log_line,
                     .memory_peaks = dot3_board_memory_peaks},
    };
    pico_unique_board_id_t own;
    _Static_assert(sizeof own.id == sizeof options->board_id, "a board ID has eight bytes");
    pico_get_unique_board_id(&own);
    memcpy(options->board_id, own.id, sizeof own.id);
    const char *failure = dot3_board_open_store(&options->store);
    if (failure)
        return failure;
    const dot3_network_record *network = dot3_config_find(
        options->config, options->config_length, DOT3_RECORD_KIND_NETWORK, sizeof *network);
    if (!network)
        return "no usable configuration in flash; write one with `dot3 provision`";
    if (!dot3_config_suits_board(network, options->board_id))
        return "the configuration is for another board; provision again with this board's ID";
    return NULL;
}

const char *dot3_board_open_crypto(dot3_options *options) {
    if (!mbedtls.aes_keys) {
        if (!dot3_mbedtls_init(&mbedtls))
            return dot3_status_text(DOT3_START_STATUS_NO_MEMORY);
        dot3_mbedtls_reserve(&mbedtls, options->config, options->config_length);
    }
    options->crypto = mbedtls.crypto;
    return NULL;
}

const char *dot3_rp2040_options(dot3_options *options) {
    const char *failure = dot3_board_options(options);
    return failure ? failure : dot3_board_open_crypto(options);
}

dot3_more_crypto dot3_rp2040_more_crypto(void) {
    return dot3_mbedtls_more(&mbedtls);
}
