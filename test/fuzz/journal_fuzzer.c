/* Fuzzes the flash journal: whatever the flash holds, a write that is cut or fails leaves the old
 * record or the new, and one that succeeds leaves the new. */
#include <string.h>

#include "agent/crc32.h"
#include "check.h"
#include "fake_flash.h"

#define SECTORS 3
#define PAGES (SECTORS * DOT3_FLASH_SIZE_SECTOR_BYTES / DOT3_FLASH_SIZE_PAGE_BYTES)
#define HEADER_BYTES 12
#define SEALED 0x80

/* An input is this, and then pages. */
typedef struct {
    uint16_t length, power;
    uint8_t backwards, bad_sectors;
} write_plan;

typedef struct {
    uint8_t place; /* its page, and SEALED for a right checksum */
    uint8_t header[HEADER_BYTES];
} page_plan;

static fake_flash flash;
static dot3_flash chip;
static dot3_store journal;

static void lay_page(const page_plan *plan) {
    uint8_t *page = flash.bytes + plan->place % SEALED % PAGES * DOT3_FLASH_SIZE_PAGE_BYTES;
    const size_t covered = DOT3_FLASH_SIZE_PAGE_BYTES - sizeof(uint32_t);
    memset(page, plan->place, DOT3_FLASH_SIZE_PAGE_BYTES);
    memcpy(page, plan->header, sizeof plan->header);
    const uint32_t checksum = dot3_crc32(page, covered);
    if (plan->place & SEALED)
        memcpy(page + covered, &checksum, sizeof checksum);
}

static int32_t read_back(uint8_t *record) {
    journal = fake_flash_boot(&flash, &chip);
    return journal.read(journal.context, record, DOT3_FLASH_SIZE_SECTOR_BYTES);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    static uint8_t old[DOT3_FLASH_SIZE_SECTOR_BYTES], new[DOT3_FLASH_SIZE_SECTOR_BYTES];
    static uint8_t found[DOT3_FLASH_SIZE_SECTOR_BYTES];
    write_plan plan;
    if (size < sizeof plan)
        return 0;
    memcpy(&plan, data, sizeof plan);
    fake_flash_init(&flash, SECTORS);
    for (size_t at = sizeof plan; at + sizeof(page_plan) <= size; at += sizeof(page_plan))
        lay_page((const page_plan *)(data + at));

    const int32_t old_length = read_back(old);
    const size_t length = plan.length % sizeof new;
    memset(new, 'n', length);
    flash.power = plan.power;
    flash.backwards = plan.backwards & 1;
    flash.bad_sectors = plan.bad_sectors;
    const bool written = journal.write(journal.context, new, length);
    const bool was_cut = flash.off;

    const int32_t found_length = read_back(found);
    const bool is_new = found_length == (int32_t)length && memcmp(found, new, length) == 0;
    const bool is_old = found_length == old_length &&
                        (old_length < 0 || memcmp(found, old, (size_t)old_length) == 0);
    CHECK(written ? is_new : is_old || (was_cut && is_new));
    return 0;
}
