/* What the agent needs from the board: its configuration, storage, cryptography and a log. */
#include "board.h"

#include <string.h>

#include "esp_check.h"
#include "esp_heap_caps.h"
#include "esp_mac.h"
#include "esp_partition.h"
#include "esp_random.h"
#include "freertos/FreeRTOS.h"
#include "freertos/task.h"
#include "mbedtls.h"
#include "nvs.h"
#include "nvs_flash.h"

#define PARTITION_LABEL "dot3_config"
#define STATE_NAMESPACE "dot3"
#define STATE_KEY "state"

#ifdef CONFIG_DOT3_ENGINE_AOT
#define ENGINE dot3_engine_aot
#define LEAST_STACK_BYTES 12288
#else
#define ENGINE dot3_engine_wasm3
#define LEAST_STACK_BYTES 65536 /* with no tail calls, each operation of wasm3 takes a frame */
#endif
_Static_assert(CONFIG_LWIP_TCPIP_TASK_STACK_SIZE >= LEAST_STACK_BYTES,
               "dot3 runs on lwIP's stack: set CONFIG_LWIP_TCPIP_TASK_STACK_SIZE to 65536, or to "
               "12288 with the ahead-of-time engine");

static nvs_handle_t state;
static bool state_is_open;

static int32_t read_state(void *context, uint8_t *record, size_t capacity) {
    (void)context;
    size_t length = 0;
    esp_err_t result = state_is_open ? nvs_get_blob(state, STATE_KEY, NULL, &length) : ESP_FAIL;
    if (result == ESP_ERR_NVS_NOT_FOUND)
        return 0;
    if (result == ESP_OK && length <= capacity)
        result = nvs_get_blob(state, STATE_KEY, record, &length);
    return result == ESP_OK ? (int32_t)length : -1;
}

/* NVS levels wear, and erases the old value only once the new one is whole. */
static bool write_state(void *context, const uint8_t *record, size_t length) {
    (void)context;
    return state_is_open && nvs_set_blob(state, STATE_KEY, record, length) == ESP_OK &&
           nvs_commit(state) == ESP_OK;
}

/* An NVS that does not open is left as it is: erasing it would repeat engine boots. */
static void open_state(void) {
    esp_err_t result = nvs_flash_init();
    if (result == ESP_OK)
        result = nvs_open(STATE_NAMESPACE, NVS_READWRITE, &state);
    state_is_open = result == ESP_OK;
    if (!state_is_open)
        ESP_LOGE(DOT3_TAG, "NVS does not open: %s", esp_err_to_name(result));
}

/* The bootloader seeds the generator from an analogue source at each boot. */
static void random_bytes(void *context, uint8_t *out, size_t length) {
    (void)context;
    esp_fill_random(out, length);
}

static void log_line(void *context, const char *line) {
    (void)context;
    ESP_LOGW(DOT3_TAG, "%s", line);
}

static void memory_peaks(void *context, uint32_t *heap, uint32_t *stack) {
    (void)context;
    *heap = heap_caps_get_total_size(MALLOC_CAP_DEFAULT) -
            heap_caps_get_minimum_free_size(MALLOC_CAP_DEFAULT);
    const uint32_t spare = uxTaskGetStackHighWaterMark(NULL);
    *stack =
        spare < CONFIG_LWIP_TCPIP_TASK_STACK_SIZE ? CONFIG_LWIP_TCPIP_TASK_STACK_SIZE - spare : 0;
}

static esp_err_t read_config(uint32_t image[], size_t bytes) {
    const esp_partition_t *partition = esp_partition_find_first(
        ESP_PARTITION_TYPE_DATA, ESP_PARTITION_SUBTYPE_ANY, PARTITION_LABEL);
    return partition ? esp_partition_read(partition, 0, image, bytes) : ESP_ERR_NOT_FOUND;
}

/* The board's ID is its factory MAC address and two zero bytes. */
static bool is_for_this_board(const dot3_network_record *network) {
    static const uint8_t any_board[sizeof network->board_id];
    uint8_t id[sizeof network->board_id] = {0};
    esp_efuse_mac_get_default(id);
    ESP_LOGI(DOT3_TAG, "board ID %02x%02x%02x%02x%02x%02x0000", MAC2STR(id));
    return memcmp(network->board_id, any_board, sizeof id) == 0 ||
           memcmp(network->board_id, id, sizeof id) == 0;
}

esp_err_t dot3_board_options(dot3_options *options, const dot3_network_record **network) {
    static uint32_t image[DOT3_CONFIG_IMAGE_MAX_BYTES / sizeof(uint32_t)];
    static dot3_mbedtls mbedtls;
    ESP_RETURN_ON_ERROR(read_config(image, sizeof image), DOT3_TAG,
                        "the partition table needs a data partition " PARTITION_LABEL " of 4 KB");
    *network = dot3_config_find((const uint8_t *)image, sizeof image, DOT3_RECORD_KIND_NETWORK,
                                sizeof **network);
    ESP_RETURN_ON_FALSE(*network, ESP_ERR_NOT_FOUND, DOT3_TAG,
                        "no usable configuration in flash; write one with `dot3 provision`");
    ESP_RETURN_ON_FALSE(is_for_this_board(*network), ESP_ERR_INVALID_STATE, DOT3_TAG,
                        "the configuration is for another board; provision again with this ID");
    ESP_RETURN_ON_FALSE(dot3_mbedtls_init(&mbedtls), ESP_ERR_NO_MEM, DOT3_TAG,
                        "no memory for Mbed TLS");
    open_state();
    *options = (dot3_options){
        .engine = &ENGINE,
        .config = (const uint8_t *)image,
        .config_length = sizeof image,
        .platform = {.random = random_bytes, .log = log_line, .memory_peaks = memory_peaks},
        .crypto = mbedtls.crypto,
        .store = {.read = read_state, .write = write_state},
    };
    return ESP_OK;
}
