/* Lets `dot3 push` change a board. It keeps pushed images in flash, chooses the configuration at
 * each boot, and times a trial. Its sources are in host/push, and need those in host/app. */
#ifndef DOT3_PUSH_H
#define DOT3_PUSH_H

#include "dot3_app.h"

#ifdef __cplusplus
extern "C" {
#endif

/* Of two slots: the one that runs, and the one that a push writes. */
#define DOT3_PUSH_FLASH_BYTES (2 * DOT3_PUSH_SLOT_BYTES)

/* A region of NOR flash. Offsets count from its start. Each function returns false on failure. */
typedef struct {
    const uint8_t *bytes; /* where it can be read; aligned to 4 bytes */
    void *context;
    /* Programs 256 bytes from RAM. In a page that is not erased it only clears further bits. */
    bool (*program)(void *context, uint32_t offset, const uint8_t *page);
    bool (*erase)(void *context, uint32_t offset); /* 4096 bytes */
} dot3_push_flash;

typedef struct {
    dot3_push_flash provisioned;       /* the sector that `dot3 provision` writes; never erased */
    dot3_push_flash slots;             /* `bytes` NULL: the board takes no pushes */
    const dot3_objects *objects;       /* that the firmware has in C, or NULL */
    const dot3_app_engine *app_engine; /* or NULL */
    void (*restart)(void);
} dot3_push_board;

typedef struct {
    /* Set while a pushed configuration runs. Its application's image may be empty. */
    const uint8_t *app_image;
    size_t app_image_length;

    /* The rest is private. */
    dot3_push_board board;
    dot3_platform platform;
    uint8_t board_id[DOT3_LIMIT_BOARD_ID_BYTES];
    uint32_t state; /* DOT3_PUSH_STATE_... */
    int slot;       /* that runs */
    uint64_t now_ms;
    uint64_t restart_ms; /* 0: never */
} dot3_push;

/* Once in each boot, on options that are filled in. If a pushed configuration is to run, puts it in
 * place of options->config. Returns what belongs in the agent's dot3_extensions. */
dot3_push_service dot3_push_open(dot3_push *push, const dot3_push_board *board,
                                 dot3_options *options, uint64_t now_ms);

/* Call it along with dot3_agent_poll. Restarts the board when a trial starts or runs out. */
void dot3_push_poll(dot3_push *push, uint64_t now_ms);

/* Call it if the agent or its application cannot start. On trial, it restarts the board. */
void dot3_push_fail(dot3_push *push);

#ifdef __cplusplus
}
#endif

#endif
