/* The flash for `dot3 push`: the partition dot3_push, which a board may lack. */
#include "board.h"

#include "esp_system.h"
#include "storage/flash_journal.h"

#define PARTITION_LABEL "dot3_push"

dot3_push dot3_board_push;

static bool program_page(void *partition, uint32_t offset, const uint8_t *page) {
    return esp_partition_write(partition, offset, page, DOT3_FLASH_PAGE_BYTES) == ESP_OK;
}

static bool erase_sector(void *partition, uint32_t offset) {
    return esp_partition_erase_range(partition, offset, DOT3_FLASH_SECTOR_BYTES) == ESP_OK;
}

/* Encrypted flash never reads as erased, which the marks rest on. */
static bool is_usable(const esp_partition_t *partition, size_t bytes) {
    return partition && partition->size >= bytes && !partition->encrypted && !partition->readonly;
}

static bool map(const esp_partition_t *partition, size_t bytes, dot3_push_flash *region) {
    const void *start;
    esp_partition_mmap_handle_t handle;
    if (esp_partition_mmap(partition, 0, bytes, ESP_PARTITION_MMAP_DATA, &start, &handle) != ESP_OK)
        return false;
    *region = (dot3_push_flash){start, (void *)partition, program_page, erase_sector};
    return true;
}

void dot3_board_open_push(dot3_board_plan *plan, const esp_partition_t *configuration) {
    dot3_push_board board = {
        .objects = plan->options.objects,
        .app_engine = plan->owns_interface ? dot3_board_app_engine : NULL,
        .restart = esp_restart,
    };
    const esp_partition_t *slots = esp_partition_find_first(
        ESP_PARTITION_TYPE_DATA, ESP_PARTITION_SUBTYPE_ANY, PARTITION_LABEL);
    if (is_usable(slots, DOT3_PUSH_FLASH_BYTES) &&
        is_usable(configuration, DOT3_CONFIG_IMAGE_MAX_BYTES) &&
        map(configuration, DOT3_CONFIG_IMAGE_MAX_BYTES, &board.provisioned))
        map(slots, DOT3_PUSH_FLASH_BYTES, &board.slots);
    plan->push = dot3_push_open(&dot3_board_push, &board, &plan->options, dot3_board_now_ms());
}

esp_err_t dot3_board_started(esp_err_t result) {
    if (result != ESP_OK)
        dot3_push_fail(&dot3_board_push);
    return result;
}
