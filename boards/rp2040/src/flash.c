/* The sectors of the configuration, the journal, the application and pushes.
 * tools/firmware/flash-image.ts has the same map. */
#include "board.h"

#include <string.h>

#include "hardware/flash.h"
#include "pico/bootrom.h"
#include "pico/flash.h"
#include "storage/flash_journal.h"

#define CONFIG_OFFSET 0x1f0000u
#define JOURNAL_OFFSET (CONFIG_OFFSET + FLASH_SECTOR_SIZE)
#define JOURNAL_SECTORS 8u
#define JOURNAL_END (JOURNAL_OFFSET + JOURNAL_SECTORS * FLASH_SECTOR_SIZE)
#define APP_OFFSET JOURNAL_END
/* Only a configuration with an admin makes the board write here. */
#define SLOTS_OFFSET (CONFIG_OFFSET - DOT3_PUSH_FLASH_BYTES)
/* How long to wait for the other core, if it runs, to leave the flash alone. */
#define LOCKOUT_TIMEOUT_MS 500

_Static_assert(APP_OFFSET + DOT3_APP_IMAGE_MAX_BYTES <= PICO_FLASH_SIZE_BYTES,
               "dot3 needs 2 MB of flash");

extern const uint8_t __flash_binary_end[];

typedef struct {
    uint32_t offset;
    const uint8_t *page; /* NULL erases the sector */
} flash_change;

static void apply(void *argument) {
    const flash_change *change = argument;
    if (change->page)
        flash_range_program(change->offset, change->page, FLASH_PAGE_SIZE);
    else
        flash_range_erase(change->offset, FLASH_SECTOR_SIZE);
}

/* The context is the offset of a region. */
static bool program_page(void *context, uint32_t offset, const uint8_t *page) {
    flash_change change = {.offset = (uintptr_t)context + offset, .page = page};
    return flash_safe_execute(apply, &change, LOCKOUT_TIMEOUT_MS) == PICO_OK;
}

static bool erase_sector(void *context, uint32_t offset) {
    return program_page(context, offset, NULL);
}

static bool read_bytes(void *context, uint32_t offset, uint8_t *data, size_t length) {
    memcpy(data, (const void *)(XIP_BASE + (uintptr_t)context + offset), length);
    return true;
}

const uint8_t *dot3_board_config(void) {
    return (const uint8_t *)(XIP_BASE + CONFIG_OFFSET);
}

const uint8_t *dot3_board_app_image(void) {
    return (const uint8_t *)(XIP_BASE + APP_OFFSET);
}

/* In a partition, reads are moved to where the partition starts, and writes are not. */
static bool is_in_partition(void) {
#if PICO_RP2040
    return false;
#else
    const uintptr_t last = XIP_BASE + JOURNAL_END - 1;
    return (uintptr_t)rom_flash_runtime_to_storage_addr(last) != last;
#endif
}

const char *dot3_board_open_store(dot3_store *store) {
    static dot3_flash_journal journal;
    if ((uintptr_t)__flash_binary_end > XIP_BASE + CONFIG_OFFSET)
        return "the firmware overlaps the flash that holds dot3's configuration";
    if (is_in_partition())
        return "the flash has a partition table; erase it, and copy the image again";
    const dot3_flash flash = {
        .context = (void *)JOURNAL_OFFSET,
        .sector_count = JOURNAL_SECTORS,
        .read = read_bytes,
        .program = program_page,
        .erase = erase_sector,
    };
    dot3_flash_journal_init(&journal, &flash);
    *store = journal.store;
    return NULL;
}

static dot3_push_flash region_at(uintptr_t offset) {
    return (dot3_push_flash){(const uint8_t *)(XIP_BASE + offset), (void *)offset, program_page,
                             erase_sector};
}

void dot3_board_open_push_flash(dot3_push_board *board) {
    if ((uintptr_t)__flash_binary_end > XIP_BASE + SLOTS_OFFSET)
        return;
    board->provisioned = region_at(CONFIG_OFFSET);
    board->slots = region_at(SLOTS_OFFSET);
}
