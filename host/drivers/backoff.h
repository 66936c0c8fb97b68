/* Spaces out the restarts of a chip that keeps failing. */
#ifndef DOT3_BACKOFF_H
#define DOT3_BACKOFF_H

#include <stdbool.h>
#include <stdint.h>

enum {
    DOT3_BACKOFF_FIRST_PAUSE_MS = 250,
    DOT3_BACKOFF_LONGEST_PAUSE_MS = 30000,
    /* A chip that has needed no restart for this long starts with a clean record. */
    DOT3_BACKOFF_FORGET_MS = 2 * DOT3_BACKOFF_LONGEST_PAUSE_MS,
};

/* Starts zeroed. */
typedef struct {
    uint32_t restarted_ms;
    uint32_t pause_ms;
} dot3_backoff;

/* Ask at each poll while the chip needs a restart, and restart it if the answer is true. The first
 * comes at once, and each one doubles the pause before the next. */
static inline bool dot3_backoff_take_turn(dot3_backoff *backoff, uint32_t now_ms) {
    uint32_t elapsed_ms = now_ms - backoff->restarted_ms;
    if (elapsed_ms < backoff->pause_ms)
        return false;
    if (backoff->pause_ms == 0 || elapsed_ms >= DOT3_BACKOFF_FORGET_MS)
        backoff->pause_ms = DOT3_BACKOFF_FIRST_PAUSE_MS;
    else if (backoff->pause_ms < DOT3_BACKOFF_LONGEST_PAUSE_MS / 2)
        backoff->pause_ms *= 2;
    else
        backoff->pause_ms = DOT3_BACKOFF_LONGEST_PAUSE_MS;
    backoff->restarted_ms = now_ms;
    return true;
}

#endif
