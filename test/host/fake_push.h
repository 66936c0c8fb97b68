/* A fake board with flash for pushes, and a manager that sends them. */
#ifndef DOT3_TEST_FAKE_PUSH_H
#define DOT3_TEST_FAKE_PUSH_H

#include "fake_board.h"

/* Of every boot, since the fake board's random bytes are all 1. */
#define FAKE_SESSION 0x01010101
#define FAKE_NO_CUT UINT32_MAX
#define FAKE_NO_REPLY UINT32_MAX

/* What a power cut leaves of the operation that it falls in. */
enum { TEAR_NOTHING, TEAR_FIRST_HALF, TEAR_LAST_HALF, TEAR_SOME_BITS, TEAR_ALL, TEAR_KINDS };

typedef struct {
    _Alignas(uint32_t) uint8_t provisioned[DOT3_CONFIG_IMAGE_MAX_BYTES];
    uint8_t slots[DOT3_PUSH_FLASH_BYTES];
    uint32_t operations;
    uint32_t cut_at; /* the number of an operation, from 0 */
    uint32_t tear;
    bool off;
    uint32_t worn_sectors; /* a mask of the slots': these report success and change nothing */
} fake_push_flash;

typedef struct {
    fake_board board;
    fake_push_flash flash;
    dot3_agent *agent;
    const dot3_app_engine *app_engine;
    bool restart_asked;
} fake_push;

/* The board has the sector of this image, erased slots, and no stored state. */
void fake_push_init(fake_push *fake, const uint8_t *config, size_t length);
/* As by cable: only the sector changes. */
void fake_push_provision(fake_push *fake, const uint8_t *config, size_t length);
/* Stops any agent, restores the power and starts. Returns a DOT3_START_STATUS_... */
uint32_t fake_push_boot(fake_push *fake);
void fake_push_run(fake_push *fake, uint32_t milliseconds);
/* The options that the agent runs with. */
const dot3_options *fake_push_options(const fake_push *fake);
/* A DOT3_PUSH_STATE_... */
uint32_t fake_push_state(const fake_push *fake);
bool fake_push_runs(const fake_push *fake, const uint8_t *config, size_t length);

/* Sets dot3PushRequest as a user with SHA-1 and privacy, and returns the error-status. The engine
 * ID is `engine`. */
uint32_t fake_push_set(fake_push *fake, const char *user, const uint8_t *value, size_t length);
/* Takes a step, with its piece of the image if it is one, under the image's ticket. */
uint32_t fake_push_step(fake_push *fake, const char *user, dot3_push_request request,
                        const uint8_t *image, size_t length);

#endif
