/* A dot3_store on NOR flash: wear-levelled, and safe against a power cut at any moment.
 * docs/stored-state.md has the format. */
#ifndef DOT3_FLASH_JOURNAL_H
#define DOT3_FLASH_JOURNAL_H

#include "dot3.h"

#ifdef __cplusplus
extern "C" {
#endif

#define DOT3_FLASH_PAGE_BYTES 256
#define DOT3_FLASH_SECTOR_BYTES 4096

/* A region of flash. Offsets count from its start. Each function returns false on failure. */
typedef struct {
    void *context;
    uint32_t sector_count; /* at least 2; more spread the wear */
    bool (*read)(void *context, uint32_t offset, uint8_t *data, size_t length);
    /* Programs one whole, erased page. `page` is in RAM. */
    bool (*program)(void *context, uint32_t offset, const uint8_t *page);
    bool (*erase)(void *context, uint32_t offset); /* one sector */
} dot3_flash;

typedef struct {
    dot3_store store; /* for dot3_options */
    dot3_flash flash;
} dot3_flash_journal;

/* Copies *flash. It neither touches the flash nor allocates. */
void dot3_flash_journal_init(dot3_flash_journal *journal, const dot3_flash *flash);

#ifdef __cplusplus
}
#endif

#endif
