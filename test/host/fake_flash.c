#include "fake_flash.h"

#include <string.h>

#include "check.h"

#define ERASED 0xff

static bool holds(const fake_flash *flash, uint32_t offset, size_t length) {
    return offset + length <= flash->sector_count * DOT3_FLASH_SIZE_SECTOR_BYTES;
}

/* `page` is NULL for an erase. */
static bool change(fake_flash *flash, uint32_t offset, size_t length, const uint8_t *page) {
    CHECK(offset % length == 0 && holds(flash, offset, length));
    if (flash->bad_sectors >> offset / DOT3_FLASH_SIZE_SECTOR_BYTES & 1)
        return !flash->off;
    for (size_t step = 0; step < length && !flash->off; step++) {
        const size_t at = flash->backwards ? length - 1 - step : step;
        uint8_t *cell = &flash->bytes[offset + at];
        uint8_t changing = *cell ^ (page ? page[at] : ERASED);
        CHECK(!page || *cell == ERASED);
        flash->off = flash->power == 0;
        if (flash->off)
            changing &= (uint8_t)rand_r(&flash->noise);
        else if (flash->power != FAKE_FLASH_NO_CUT)
            flash->power--;
        *cell ^= changing;
    }
    return !flash->off;
}

static bool program_page(void *context, uint32_t offset, const uint8_t *page) {
    fake_flash *flash = context;
    flash->programs++;
    return change(flash, offset, DOT3_FLASH_SIZE_PAGE_BYTES, page);
}

static bool erase_sector(void *context, uint32_t offset) {
    fake_flash *flash = context;
    flash->erases[offset / DOT3_FLASH_SIZE_SECTOR_BYTES]++;
    return change(flash, offset, DOT3_FLASH_SIZE_SECTOR_BYTES, NULL);
}

void fake_flash_init(fake_flash *flash, uint32_t sector_count) {
    *flash = (fake_flash){.sector_count = sector_count};
    memset(flash->bytes, ERASED, sizeof flash->bytes);
}

dot3_store fake_flash_boot(fake_flash *flash, dot3_flash *chip) {
    *chip = (dot3_flash){.bytes = flash->bytes,
                         .length = flash->sector_count * DOT3_FLASH_SIZE_SECTOR_BYTES,
                         .context = flash,
                         .program = program_page,
                         .erase = erase_sector};
    flash->power = FAKE_FLASH_NO_CUT;
    flash->off = false;
    return dot3_flash_store(chip);
}
