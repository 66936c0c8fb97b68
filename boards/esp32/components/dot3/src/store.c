/* The stored state, as a blob in NVS.
 *
 * NVS drops what fails its checksum, and applications erase it at will. Either way it then opens
 * empty, like a new board's. So once state is stored, a mark goes into the erased last word of the
 * configuration's sector. Provisioning erases it, and that is also how a new engine ID arrives. */
#include "board.h"

#include <string.h>

#include "esp_log.h"
#include "nvs.h"
#include "nvs_flash.h"

#define STATE_NAMESPACE "dot3"
#define STATE_KEY "state"
#define READ_FAILED (-1)

#define MARK UINT32_C(0x50553344) /* "D3UP" */
#define MARK_OFFSET (DOT3_CONFIG_IMAGE_MAX_BYTES - sizeof(uint32_t))
#define ERASED UINT32_MAX

static struct {
    nvs_handle_t nvs;
    bool is_open;
    bool must_exist;
    const esp_partition_t *to_mark;
} store;

static int32_t report_absence(void) {
    if (!store.must_exist)
        return 0;
    ESP_LOGE(DOT3_TAG, "NVS has lost the stored state; provision again, with a new engine ID");
    return READ_FAILED;
}

static int32_t read_state(void *context, uint8_t *record, size_t capacity) {
    (void)context;
    if (!store.is_open)
        return READ_FAILED;
    size_t length = 0;
    esp_err_t result = nvs_get_blob(store.nvs, STATE_KEY, NULL, &length);
    if (result == ESP_ERR_NVS_NOT_FOUND)
        return report_absence();
    if (result == ESP_OK && length <= capacity)
        result = nvs_get_blob(store.nvs, STATE_KEY, record, &length);
    return result == ESP_OK ? (int32_t)length : READ_FAILED;
}

/* NVS levels wear, and erases the old value only once the new one is whole. */
static bool write_state(void *context, const uint8_t *record, size_t length) {
    (void)context;
    if (!store.is_open || nvs_set_blob(store.nvs, STATE_KEY, record, length) != ESP_OK ||
        nvs_commit(store.nvs) != ESP_OK)
        return false;
    const uint32_t mark = MARK;
    if (store.to_mark)
        esp_partition_write(store.to_mark, MARK_OFFSET, &mark, sizeof mark);
    store.to_mark = NULL;
    return true;
}

/* Without SNMPv3 users nothing rests on engine boots, so the board may start afresh. */
static void read_mark(const esp_partition_t *configuration, const uint8_t *sector) {
    dot3_image_header header;
    uint32_t mark;
    memcpy(&header, sector, sizeof header);
    memcpy(&mark, sector + MARK_OFFSET, sizeof mark);
    const bool guarded = header.length <= MARK_OFFSET &&
                         dot3_config_find(sector, header.length, DOT3_RECORD_KIND_USER, 0);
    const bool writable = !configuration->encrypted && !configuration->readonly;
    store.must_exist = guarded && mark == MARK;
    store.to_mark = guarded && writable && mark == ERASED ? configuration : NULL;
}

/* An NVS that does not open is left as it is: erasing it would repeat engine boots. */
dot3_store dot3_board_open_store(const esp_partition_t *configuration, const uint8_t *sector) {
    read_mark(configuration, sector);
    esp_err_t result = nvs_flash_init();
    if (result == ESP_OK)
        result = nvs_open(STATE_NAMESPACE, NVS_READWRITE, &store.nvs);
    store.is_open = result == ESP_OK;
    if (!store.is_open)
        ESP_LOGE(DOT3_TAG, "NVS does not open: %s", esp_err_to_name(result));
    return (dot3_store){.read = read_state, .write = write_state};
}
