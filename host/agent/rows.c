/* Rows lie in slots, which are used in turn so that a removed row stays readable for a while. A
 * second list has the slots in the order of their indexes. */
#include "dot3_rows.h"

#include <string.h>

#define ADDRESS_OCTETS 4
#define BITS_PER_OCTET 8
/* A row's number is its slot's, from 1, and above that a count of the slot's uses. */
#define SLOT_BITS 10
#define SLOT_MASK ((1u << SLOT_BITS) - 1)

_Static_assert(DOT3_ROW_LIMIT_ROWS + DOT3_ROW_LIMIT_SPARE < SLOT_MASK,
               "a row's number has 16 bits");

typedef struct __attribute__((may_alias)) {
    uint16_t row;
    uint16_t ordered; /* not this slot's: the slot at this position of the order */
    uint16_t count;   /* of arcs; 0 in a slot that holds nothing */
    uint16_t in_use;
    uint32_t arcs[];
} slot;

_Static_assert(sizeof(slot) == DOT3_ROW_LIMIT_HEAD_WORDS * sizeof(uint32_t), "a slot's head");

void (*dot3_rows_run)(void (*work)(void *context), void *context);

void dot3_index_put(dot3_index *index, uint32_t arc) {
    if (index->count < DOT3_LIMIT_ARCS)
        index->arcs[index->count] = arc;
    index->count++;
}

void dot3_index_put_octets(dot3_index *index, const void *octets, size_t count) {
    for (size_t at = 0; at < count; at++)
        dot3_index_put(index, ((const uint8_t *)octets)[at]);
}

void dot3_index_put_address(dot3_index *index, uint32_t address) {
    for (int left = ADDRESS_OCTETS - 1; left >= 0; left--)
        dot3_index_put(index, (uint8_t)(address >> left * BITS_PER_OCTET));
}

uint32_t dot3_index_take(dot3_index *index) {
    return index->taken < index->count ? index->arcs[index->taken++] : 0;
}

size_t dot3_index_take_octets(dot3_index *index, void *octets, size_t most) {
    size_t count = 0;
    while (count < most && index->taken < index->count)
        ((uint8_t *)octets)[count++] = (uint8_t)dot3_index_take(index);
    return count;
}

uint32_t dot3_index_take_address(dot3_index *index) {
    uint32_t address = 0;
    for (int left = ADDRESS_OCTETS; left > 0; left--)
        address = address << BITS_PER_OCTET | dot3_index_take(index);
    return address;
}

static size_t slot_count(const dot3_rows *rows) {
    return rows->capacity + DOT3_ROW_LIMIT_SPARE;
}

static slot *slot_at(const dot3_rows *rows, size_t number) {
    return (slot *)(rows->words + number * (DOT3_ROW_LIMIT_HEAD_WORDS + rows->most_arcs));
}

static slot *slot_in_order(const dot3_rows *rows, size_t position) {
    return slot_at(rows, slot_at(rows, position)->ordered);
}

/* Whether the row at a position comes before the `count` arcs at `arcs`, which need no alignment.
 */
static bool is_before(const dot3_rows *rows, size_t position, const uint8_t *arcs, size_t count) {
    const slot *row = slot_in_order(rows, position);
    for (size_t at = 0; at < row->count && at < count; at++) {
        uint32_t arc;
        memcpy(&arc, arcs + at * sizeof arc, sizeof arc);
        if (row->arcs[at] != arc)
            return row->arcs[at] < arc;
    }
    return row->count < count;
}

/* A walk asks for the last row again or for a neighbour, so only a jump takes a whole search. */
static size_t position_from(dot3_rows *rows, const void *arcs, size_t count) {
    size_t low = 0, high = rows->count;
    const size_t last = rows->last_found < high ? rows->last_found : high;
    if (last >= 2 && is_before(rows, last - 2, arcs, count))
        low = last - 1;
    if (last + 1 < high && !is_before(rows, last + 1, arcs, count))
        high = last + 1;
    while (low < high) {
        const size_t middle = (low + high) / 2;
        if (is_before(rows, middle, arcs, count))
            low = middle + 1;
        else
            high = middle;
    }
    rows->last_found = (uint16_t)low;
    return low;
}

typedef struct {
    dot3_rows *rows;
    const dot3_index *index;
    size_t position; /* where the row is, or belongs */
    uint32_t row;
} errand;

static void find(void *context) {
    errand *asked = context;
    const dot3_index *index = asked->index;
    asked->position = position_from(asked->rows, index->arcs, index->count);
    if (asked->position == asked->rows->count)
        return;
    const slot *found = slot_in_order(asked->rows, asked->position);
    if (found->count == index->count &&
        memcmp(found->arcs, index->arcs, index->count * sizeof(uint32_t)) == 0)
        asked->row = found->row;
}

static void add(void *context) {
    errand *asked = context;
    dot3_rows *rows = asked->rows;
    find(asked);
    if (asked->row || rows->count == rows->capacity)
        return;
    size_t number = rows->next_slot;
    while (slot_at(rows, number)->in_use)
        number = (number + 1) % slot_count(rows);
    rows->next_slot = (uint16_t)((number + 1) % slot_count(rows));

    slot *made = slot_at(rows, number);
    made->row = (uint16_t)((made->row | SLOT_MASK) + 1 + number + 1);
    made->count = (uint16_t)asked->index->count;
    made->in_use = true;
    memcpy(made->arcs, asked->index->arcs, made->count * sizeof(uint32_t));
    for (size_t position = rows->count++; position > asked->position; position--)
        slot_at(rows, position)->ordered = slot_at(rows, position - 1)->ordered;
    slot_at(rows, asked->position)->ordered = (uint16_t)number;
    asked->row = made->row;
}

static void remove_row(void *context) {
    errand *asked = context;
    dot3_rows *rows = asked->rows;
    find(asked);
    if (!asked->row)
        return;
    slot_in_order(rows, asked->position)->in_use = false;
    rows->count--;
    for (size_t position = asked->position; position < rows->count; position++)
        slot_at(rows, position)->ordered = slot_at(rows, position + 1)->ordered;
}

static uint32_t run(void (*work)(void *context), dot3_rows *rows, const dot3_index *index) {
    errand asked = {.rows = rows, .index = index};
    if (index->count == 0 || index->count > rows->most_arcs || index->count > DOT3_LIMIT_ARCS)
        return 0;
    if (dot3_rows_run)
        dot3_rows_run(work, &asked);
    else
        work(&asked);
    return asked.row;
}

bool dot3_rows_add(dot3_rows *rows, const dot3_index *index) {
    return run(add, rows, index) != 0;
}

bool dot3_rows_remove(dot3_rows *rows, const dot3_index *index) {
    return run(remove_row, rows, index) != 0;
}

uint32_t dot3_rows_find(dot3_rows *rows, const dot3_index *index) {
    return run(find, rows, index);
}

void dot3_rows_clear(dot3_rows *rows) {
    for (size_t number = 0; number < slot_count(rows); number++) {
        slot_at(rows, number)->count = 0;
        slot_at(rows, number)->in_use = false;
    }
    rows->count = 0;
}

int32_t dot3_rows_read(const dot3_rows *rows, uint32_t row, uint8_t *value) {
    const size_t number = (row & SLOT_MASK) - 1;
    const slot *found = number < slot_count(rows) ? slot_at(rows, number) : NULL;
    if (!found || found->row != row || found->count == 0)
        return DOT3_OBJECT_READ_ABSENT;
    memcpy(value, found->arcs, found->count * sizeof(uint32_t));
    return (int32_t)(found->count * sizeof(uint32_t));
}

bool dot3_rows_open(const dot3_rows *rows, uint32_t row, dot3_index *index) {
    const int32_t length = dot3_rows_read(rows, row, (uint8_t *)index->arcs);
    index->count = length > 0 ? (size_t)length / sizeof(uint32_t) : 0;
    index->taken = 0;
    return length > 0;
}

uint32_t dot3_rows_seek(dot3_rows *rows, const uint8_t *value, size_t length) {
    const size_t position = position_from(rows, value, length / sizeof(uint32_t));
    return position < rows->count ? slot_in_order(rows, position)->row : 0;
}
