/* Chooses what runs, and serves the core's commands. sim/pushes.ts is this file's twin. */
#include "dot3_push.h"

#include <string.h>

#include "image.h"
#include "slots.h"

#define MS_PER_SECOND 1000

static void log_line(const dot3_push *push, const char *line) {
    if (push->platform.log)
        push->platform.log(push->platform.context, line);
}

static dot3_push_parts running_parts(const dot3_push *push) {
    return dot3_push_parts_of(dot3_slot_image(&push->board, push->slot));
}

static int spare_slot(const dot3_push *push) {
    return push->slot == 0 ? 1 : 0;
}

static void restart_soon(dot3_push *push) {
    push->state = DOT3_PUSH_STATE_RESTARTING;
    push->restart_ms = push->now_ms + DOT3_PUSH_LIMIT_RESTART_MILLISECONDS;
}

static uint32_t describe(const dot3_push *push, uint8_t *ticket, size_t length) {
    if (push->slot != DOT3_NO_SLOT && length == DOT3_PUSH_LIMIT_TICKET_BYTES)
        memcpy(ticket, running_parts(push).contents->ticket, length);
    return push->state;
}

static bool end_trial(dot3_push *push, uint32_t command) {
    if (command == DOT3_PUSH_COMMAND_GO_BACK) {
        restart_soon(push);
        return true;
    }
    if (command != DOT3_PUSH_COMMAND_KEEP || !dot3_slot_mark_kept(&push->board, push->slot))
        return false;
    push->state = DOT3_PUSH_STATE_KEPT;
    push->restart_ms = 0;
    log_line(push, "the pushed configuration is confirmed");
    return true;
}

static bool use_spare_slot(dot3_push *push, uint32_t command, uint32_t offset, uint8_t *data,
                           size_t length) {
    const int slot = spare_slot(push);
    switch (command) {
    case DOT3_PUSH_COMMAND_WRITE:
        return offset % DOT3_PUSH_LIMIT_PIECE_BYTES == 0 && length <= DOT3_PUSH_LIMIT_PIECE_BYTES &&
               dot3_slot_write(&push->board, slot, offset, data, length);
    case DOT3_PUSH_COMMAND_READ:
        memcpy(data, dot3_slot_image(&push->board, slot) + offset, length);
        return true;
    case DOT3_PUSH_COMMAND_START:
        if (!dot3_slot_stamp(&push->board, slot))
            return false;
        restart_soon(push);
        return true;
    default:
        return false;
    }
}

static uint32_t refusal_of(bool succeeded) {
    return succeeded ? DOT3_PUSH_REFUSAL_NONE : DOT3_PUSH_REFUSAL_STORAGE;
}

static uint32_t serve(void *context, uint32_t command, uint32_t number, uint8_t *data,
                      size_t length) {
    dot3_push *push = context;
    if (command == DOT3_PUSH_COMMAND_DESCRIBE)
        return describe(push, data, length);
    /* On trial the other slot is the way back, and nothing may touch it. */
    if (push->state == DOT3_PUSH_STATE_ON_TRIAL)
        return refusal_of(end_trial(push, command));
    if (push->state == DOT3_PUSH_STATE_UNAVAILABLE || push->state == DOT3_PUSH_STATE_RESTARTING)
        return DOT3_PUSH_REFUSAL_UNAVAILABLE;
    if (number > DOT3_PUSH_IMAGE_MAX_BYTES || length > DOT3_PUSH_IMAGE_MAX_BYTES - number)
        return DOT3_PUSH_REFUSAL_TOO_LARGE;
    if (command == DOT3_PUSH_COMMAND_CHECK)
        return dot3_push_check_image(push, dot3_slot_image(&push->board, spare_slot(push)), number);
    return refusal_of(use_spare_slot(push, command, number, data, length));
}

/* The mark comes first, so that whatever goes wrong, the next boot does not try it again. */
static bool may_try(const dot3_push_board *board, int slot) {
    return !dot3_slot_was_tried(board, slot) &&
           dot3_push_image_is_whole(dot3_slot_image(board, slot)) &&
           dot3_slot_mark_tried(board, slot);
}

static void choose_slot(dot3_push *push) {
    const dot3_slot_finding found = dot3_slots_find(&push->board);
    push->slot = found.kept;
    push->state = found.kept == DOT3_NO_SLOT ? DOT3_PUSH_STATE_PROVISIONED : DOT3_PUSH_STATE_KEPT;
    if (found.newer == DOT3_NO_SLOT)
        return;
    if (!may_try(&push->board, found.newer)) {
        push->state = DOT3_PUSH_STATE_WENT_BACK;
        log_line(push, "the last push was not confirmed, or is damaged; the one before it runs");
        return;
    }
    push->slot = found.newer;
    push->state = DOT3_PUSH_STATE_ON_TRIAL;
    const uint32_t seconds = running_parts(push).contents->trial_seconds;
    push->restart_ms =
        push->now_ms + DOT3_PUSH_LIMIT_RESTART_MILLISECONDS + seconds * MS_PER_SECOND;
    log_line(push, "a pushed configuration is on trial");
}

dot3_push_service dot3_push_open(dot3_push *push, const dot3_push_board *board,
                                 dot3_options *options, uint64_t now_ms) {
    *push = (dot3_push){.board = *board,
                        .platform = options->platform,
                        .state = DOT3_PUSH_STATE_UNAVAILABLE,
                        .slot = DOT3_NO_SLOT,
                        .now_ms = now_ms};
    memcpy(push->board_id, options->board_id, sizeof push->board_id);
    if (dot3_slots_exist(board))
        choose_slot(push);
    if (push->slot != DOT3_NO_SLOT) {
        const dot3_push_parts parts = running_parts(push);
        options->config = parts.config;
        options->config_length = parts.contents->config_length;
        push->app_image = parts.app;
        push->app_image_length = parts.app_length;
    }
    return (dot3_push_service){push, serve};
}

void dot3_push_poll(dot3_push *push, uint64_t now_ms) {
    push->now_ms = now_ms;
    if (push->restart_ms != 0 && now_ms >= push->restart_ms)
        push->board.restart();
}

void dot3_push_fail(dot3_push *push) {
    if (push->state == DOT3_PUSH_STATE_ON_TRIAL)
        push->board.restart();
}
