/* The two slots for pushed images. docs/stored-state.md has the format. Private to the host. */
#ifndef DOT3_PUSH_SLOTS_H
#define DOT3_PUSH_SLOTS_H

#include "dot3_push.h"

#define DOT3_NO_SLOT (-1)

typedef struct {
    int kept;  /* the newest that was confirmed */
    int newer; /* one that was stamped after it */
} dot3_slot_finding;

/* False if the board has no slots, or its provisioned image leaves no room for the mark. */
bool dot3_slots_exist(const dot3_push_board *board);
dot3_slot_finding dot3_slots_find(const dot3_push_board *board);

/* Has room for DOT3_PUSH_IMAGE_MAX_BYTES. */
const uint8_t *dot3_slot_image(const dot3_push_board *board, int slot);
bool dot3_slot_was_tried(const dot3_push_board *board, int slot);

/* Each reads back what it has written. A slot is written from offset 0 on, in whole pieces but for
 * the last, and counts only once it is stamped. */
bool dot3_slot_write(const dot3_push_board *board, int slot, uint32_t offset, const uint8_t *piece,
                     size_t length);
bool dot3_slot_stamp(const dot3_push_board *board, int slot);
bool dot3_slot_mark_tried(const dot3_push_board *board, int slot);
bool dot3_slot_mark_kept(const dot3_push_board *board, int slot);

#endif
