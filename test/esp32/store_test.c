/* The ESP32's store, on a stand-in NVS and partition. Usage: store_test CASE CONFIGURATION */
#include <string.h>

#include "board.h"
#include "check.h"

#define ERASED 0xff

static _Alignas(uint32_t) uint8_t sector[DOT3_CONFIG_IMAGE_MAX_BYTES];
static esp_partition_t partition;
static unsigned sector_writes, errors_logged;
static struct {
    uint8_t blob[DOT3_LIMIT_STATE_BYTES];
    size_t length;
    esp_err_t on_init, on_write;
} nvs;

void stand_in_log(const char *tag, const char *format, ...) {
    (void)tag, (void)format;
    errors_logged++;
}

const char *esp_err_to_name(esp_err_t error) {
    (void)error;
    return "";
}

esp_err_t esp_partition_write(const esp_partition_t *to, size_t at, const void *data, size_t size) {
    CHECK(!to->encrypted && !to->readonly && at + size <= sizeof sector);
    for (size_t step = 0; step < size; step++)
        CHECK(sector[at + step] == ERASED);
    memcpy(sector + at, data, size);
    sector_writes++;
    return ESP_OK;
}

esp_err_t nvs_flash_init(void) {
    return nvs.on_init;
}

esp_err_t nvs_open(const char *name, nvs_open_mode_t mode, nvs_handle_t *handle) {
    CHECK(strcmp(name, "dot3") == 0 && mode == NVS_READWRITE);
    *handle = 1;
    return ESP_OK;
}

esp_err_t nvs_get_blob(nvs_handle_t handle, const char *key, void *out, size_t *length) {
    CHECK(handle == 1 && strcmp(key, "state") == 0);
    if (out)
        memcpy(out, nvs.blob, nvs.length);
    *length = nvs.length;
    return nvs.length > 0 ? ESP_OK : ESP_ERR_NVS_NOT_FOUND;
}

esp_err_t nvs_set_blob(nvs_handle_t handle, const char *key, const void *data, size_t length) {
    CHECK(handle == 1 && strcmp(key, "state") == 0);
    if (nvs.on_write == ESP_OK)
        memcpy(nvs.blob, data, nvs.length = length);
    return nvs.on_write;
}

esp_err_t nvs_commit(nvs_handle_t handle) {
    (void)handle;
    return ESP_OK;
}

static const char *configuration;

static void provision(void) {
    memset(sector, ERASED, sizeof sector);
    read_file(configuration, sector, sizeof sector);
}

/* As the core does: reads, and writes unless that failed. Returns what `read` did. */
static int32_t boot(void) {
    uint8_t record[DOT3_LIMIT_STATE_BYTES];
    const dot3_store store = dot3_board_open_store(&partition, sector);
    const int32_t length = store.read(store.context, record, sizeof record);
    if (length >= 0)
        store.write(store.context, (const uint8_t *)"new", 3);
    return length;
}

static void locks_once_lost(void) {
    CHECK(boot() == 0 && boot() == 3 && sector_writes == 1 && errors_logged == 0);
    nvs.length = 0;
    CHECK(boot() == -1 && boot() == -1 && errors_logged == 2);
    provision();
    CHECK(boot() == 0 && boot() == 3);
}

static void guards_released_state(void) {
    nvs.length = 20;
    CHECK(boot() == 20);
    nvs.length = 0;
    CHECK(boot() == -1);
}

static void marks_only_after_a_write(void) {
    nvs.on_write = ESP_FAIL;
    CHECK(boot() == 0 && boot() == 0 && sector_writes == 0);
    nvs.on_init = ESP_ERR_NVS_NO_FREE_PAGES;
    CHECK(boot() == -1 && errors_logged == 1);
}

static void starts_afresh(void) {
    CHECK(boot() == 0);
    nvs.length = 0;
    CHECK(boot() == 0 && sector_writes == 0);
}

static void spares_protected_partitions(void) {
    partition = (esp_partition_t){.encrypted = true};
    starts_afresh();
    nvs.length = 0;
    partition = (esp_partition_t){.readonly = true};
    starts_afresh();
}

int main(int count, char **words) {
    static const struct {
        const char *name;
        void (*run)(void);
    } cases[] = {
        {"locks_once_lost", locks_once_lost},
        {"guards_released_state", guards_released_state},
        {"marks_only_after_a_write", marks_only_after_a_write},
        {"starts_afresh", starts_afresh},
        {"spares_protected_partitions", spares_protected_partitions},
    };
    for (size_t at = 0; count > 2 && at < COUNT_OF(cases); at++) {
        if (strcmp(words[1], cases[at].name) != 0)
            continue;
        configuration = words[2];
        provision();
        cases[at].run();
        return EXIT_SUCCESS;
    }
    return EXIT_FAILURE;
}
