/* The rows of a table that has an index of its own. Generated code calls these; your own calls the
 * typed functions of dot3_objects.h. */
#ifndef DOT3_ROWS_H
#define DOT3_ROWS_H

#include "dot3.h"

#ifdef __cplusplus
extern "C" {
#endif

/* The arcs that name a row. It starts zeroed. */
typedef struct {
    uint32_t arcs[DOT3_LIMIT_ARCS];
    size_t count; /* may pass the limit, and no row then has this index */
    size_t taken;
} dot3_index;

void dot3_index_put(dot3_index *index, uint32_t arc);
void dot3_index_put_octets(dot3_index *index, const void *octets, size_t count);
void dot3_index_put_address(dot3_index *index, uint32_t address);

/* These take the parts back, in the same order. */
uint32_t dot3_index_take(dot3_index *index);
/* Returns how many there were, up to `most`. */
size_t dot3_index_take_octets(dot3_index *index, void *octets, size_t most);
uint32_t dot3_index_take_address(dot3_index *index);

#define DOT3_ROWS_WORDS(capacity, most_arcs)                                                       \
    (((capacity) + DOT3_ROW_LIMIT_SPARE) * (DOT3_ROW_LIMIT_HEAD_WORDS + (most_arcs)))

/* A row's number lasts as long as the row, and a little longer, for a notification of its end. */
typedef struct {
    uint16_t capacity; /* at most DOT3_ROW_LIMIT_ROWS */
    uint16_t most_arcs;
    uint32_t *words; /* DOT3_ROWS_WORDS of them, zeroed */
    /* The rest starts zeroed. */
    uint16_t count;
    uint16_t next_slot;
    uint16_t last_found;
} dot3_rows;

/* False if there is no room. A row that is there already stays. */
bool dot3_rows_add(dot3_rows *rows, const dot3_index *index);
bool dot3_rows_remove(dot3_rows *rows, const dot3_index *index);
void dot3_rows_clear(dot3_rows *rows);
/* The row with this index, or 0. */
uint32_t dot3_rows_find(dot3_rows *rows, const dot3_index *index);

/* For the callbacks of dot3_objects. */
bool dot3_rows_open(const dot3_rows *rows, uint32_t row, dot3_index *index);
int32_t dot3_rows_read(const dot3_rows *rows, uint32_t row, uint8_t *value);
uint32_t dot3_rows_seek(dot3_rows *rows, const uint8_t *value, size_t length);

/* A board with threads sets this, to run each add, remove and find in the agent's thread. */
extern void (*dot3_rows_run)(void (*work)(void *context), void *context);

#ifdef __cplusplus
}
#endif

#endif
