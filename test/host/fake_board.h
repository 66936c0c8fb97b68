/* A deterministic board for C tests and fuzzers: three ports that are only registers, a store in
 * memory, and cryptography that anyone can forge. */
#ifndef DOT3_TEST_FAKE_BOARD_H
#define DOT3_TEST_FAKE_BOARD_H

#include "dot3.h"

#define FAKE_PORTS 3
#define FAKE_REGISTERS 32
/* Every byte of every HMAC. The cipher changes nothing. */
#define FAKE_DIGEST_BYTE 0xaa

typedef struct {
    dot3_port port;
    int32_t registers[FAKE_REGISTERS];
    uint32_t mode;
    uint32_t test_answer;
} fake_port;

typedef struct {
    dot3_options options;
    fake_port ports[FAKE_PORTS];
    dot3_port *port_list[FAKE_PORTS];
    dot3_objects objects;
    uint64_t now_ms;

    bool store_fails, network_down, crypto_fails;
    int32_t object_length;      /* what reading one of the user's objects returns */
    uint32_t object_results[2]; /* by DOT3_WRITE_PHASE_... */

    uint8_t state[DOT3_LIMIT_STATE_BYTES];
    size_t state_length;
    uint32_t state_writes;

    uint32_t traps;
    uint32_t trace; /* a hash of all that the agent did to the board */
    void (*on_notification)(const uint8_t *data, size_t length);
} fake_board;

/* Fills in board->options, which a test may then change. */
void fake_board_init(fake_board *board, const dot3_engine *engine, const uint8_t *config,
                     size_t config_length);
dot3_agent *fake_board_start(fake_board *board, uint32_t *status);
void fake_board_run(fake_board *board, dot3_agent *agent, uint32_t milliseconds);
void fake_board_trace(fake_board *board, const void *data, size_t length);

/* Over v2c, with the community `public`. */
size_t fake_board_read_all(dot3_agent *agent);
uint32_t fake_board_engine_boots(dot3_agent *agent);

#endif
