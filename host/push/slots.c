/* Each step of a slot's life programs a page of its own, so a power cut leaves it done or not. */
#include "slots.h"

#include <string.h>

#include "../storage/flash_journal.h"
#include "image.h"

#define SLOT_COUNT 2
#define ERASED 0xff

_Static_assert(DOT3_PUSH_SLOT_IMAGE_OFFSET + DOT3_PUSH_IMAGE_MAX_BYTES <= DOT3_PUSH_SLOT_BYTES,
               "an image fits a slot");
_Static_assert(DOT3_FLASH_SECTOR_BYTES % DOT3_PUSH_LIMIT_PIECE_BYTES == 0,
               "a piece lies in one sector");

static uint32_t start_of(int slot) {
    return (uint32_t)slot * DOT3_PUSH_SLOT_BYTES;
}

static bool is_erased(const uint8_t *bytes, size_t length) {
    for (size_t at = 0; at < length; at++) {
        if (bytes[at] != ERASED)
            return false;
    }
    return true;
}

static bool erase(const dot3_push_flash *flash, uint32_t offset) {
    return flash->erase(flash->context, offset) &&
           is_erased(flash->bytes + offset, DOT3_FLASH_SECTOR_BYTES);
}

/* The bytes lie in one page, whose others stay as they are. */
static bool program(const dot3_push_flash *flash, uint32_t offset, const void *bytes,
                    size_t length) {
    const uint32_t within = offset % DOT3_FLASH_PAGE_BYTES;
    uint8_t page[DOT3_FLASH_PAGE_BYTES];
    memcpy(page, flash->bytes + offset - within, sizeof page);
    memcpy(page + within, bytes, length);
    return flash->program(flash->context, offset - within, page) &&
           memcmp(flash->bytes + offset, bytes, length) == 0;
}

static bool put_mark(const dot3_push_flash *flash, uint32_t offset) {
    const uint32_t mark = DOT3_PUSH_SLOT_MARK;
    return program(flash, offset, &mark, sizeof mark);
}

static bool has_mark(const dot3_push_flash *flash, uint32_t offset) {
    const uint32_t mark = DOT3_PUSH_SLOT_MARK;
    return memcmp(flash->bytes + offset, &mark, sizeof mark) == 0;
}

/* 0 if the slot has no stamp. */
static uint32_t sequence_of(const dot3_push_board *board, int slot) {
    dot3_push_stamp stamp;
    memcpy(&stamp, board->slots.bytes + start_of(slot), sizeof stamp);
    const bool is_whole = stamp.magic == DOT3_PUSH_SLOT_STAMP_MAGIC &&
                          stamp.version == DOT3_PUSH_SLOT_VERSION &&
                          stamp.sequence == ~stamp.inverted_sequence;
    return is_whole ? stamp.sequence : 0;
}

bool dot3_slots_exist(const dot3_push_board *board) {
    if (!board->slots.bytes)
        return false;
    const dot3_image_header *provisioned = (const void *)board->provisioned.bytes;
    return provisioned->length <= DOT3_PUSH_SLOT_CLAIM_OFFSET;
}

const uint8_t *dot3_slot_image(const dot3_push_board *board, int slot) {
    return board->slots.bytes + start_of(slot) + DOT3_PUSH_SLOT_IMAGE_OFFSET;
}

dot3_slot_finding dot3_slots_find(const dot3_push_board *board) {
    dot3_slot_finding found = {DOT3_NO_SLOT, DOT3_NO_SLOT};
    if (!has_mark(&board->provisioned, DOT3_PUSH_SLOT_CLAIM_OFFSET))
        return found;
    const int newest = sequence_of(board, 1) > sequence_of(board, 0);
    for (int age = 0; age < SLOT_COUNT && found.kept == DOT3_NO_SLOT; age++) {
        const int slot = (newest + age) % SLOT_COUNT;
        if (sequence_of(board, slot) == 0)
            break;
        const bool is_whole = dot3_push_image_is_whole(dot3_slot_image(board, slot));
        if (is_whole && has_mark(&board->slots, start_of(slot) + DOT3_PUSH_SLOT_KEPT_OFFSET))
            found.kept = slot;
        else if (slot == newest)
            found.newer = slot;
    }
    return found;
}

/* A mark that was cut short counts. */
bool dot3_slot_was_tried(const dot3_push_board *board, int slot) {
    return !is_erased(board->slots.bytes + start_of(slot) + DOT3_PUSH_SLOT_TRIED_OFFSET,
                      sizeof(uint32_t));
}

/* What was pushed before the last provisioning must be gone before the mark is back. */
static bool claim(const dot3_push_board *board) {
    if (!has_mark(&board->provisioned, DOT3_PUSH_SLOT_CLAIM_OFFSET)) {
        for (int slot = 0; slot < SLOT_COUNT; slot++) {
            if (!erase(&board->slots, start_of(slot)))
                return false;
        }
    }
    /* Even if it is there: a power cut may have left it weak. */
    return put_mark(&board->provisioned, DOT3_PUSH_SLOT_CLAIM_OFFSET);
}

bool dot3_slot_write(const dot3_push_board *board, int slot, uint32_t offset, const uint8_t *piece,
                     size_t length) {
    const uint32_t at = start_of(slot) + DOT3_PUSH_SLOT_IMAGE_OFFSET + offset;
    if (offset == 0 && !(claim(board) && erase(&board->slots, start_of(slot))))
        return false;
    if (at % DOT3_FLASH_SECTOR_BYTES == 0 && !erase(&board->slots, at))
        return false;
    for (uint32_t done = 0; done < length; done += DOT3_FLASH_PAGE_BYTES) {
        const size_t left = length - done;
        const size_t part = left < DOT3_FLASH_PAGE_BYTES ? left : DOT3_FLASH_PAGE_BYTES;
        if (!program(&board->slots, at + done, piece + done, part))
            return false;
    }
    return true;
}

bool dot3_slot_stamp(const dot3_push_board *board, int slot) {
    const uint32_t sequence = sequence_of(board, !slot) + 1;
    const dot3_push_stamp stamp = {DOT3_PUSH_SLOT_STAMP_MAGIC, DOT3_PUSH_SLOT_VERSION, sequence,
                                   ~sequence};
    return program(&board->slots, start_of(slot), &stamp, sizeof stamp);
}

bool dot3_slot_mark_tried(const dot3_push_board *board, int slot) {
    return put_mark(&board->slots, start_of(slot) + DOT3_PUSH_SLOT_TRIED_OFFSET);
}

bool dot3_slot_mark_kept(const dot3_push_board *board, int slot) {
    return put_mark(&board->slots, start_of(slot) + DOT3_PUSH_SLOT_KEPT_OFFSET);
}
