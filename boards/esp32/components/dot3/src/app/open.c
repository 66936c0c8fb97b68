/* Loads the application from its partition. */
#include "app_board.h"

#include <stdlib.h>

#define PARTITION_LABEL "dot3_app"

#ifdef CONFIG_DOT3_ENGINE_AOT
#define ENGINE dot3_app_engine_aot
#else
#define ENGINE dot3_app_engine_wasm3
#endif

dot3_app *dot3_board_open_app(const dot3_app_record *record, const char **problem) {
    const esp_partition_t *partition = esp_partition_find_first(
        ESP_PARTITION_TYPE_DATA, ESP_PARTITION_SUBTYPE_ANY, PARTITION_LABEL);
    const size_t length = record->image_length;
    uint8_t *image = length <= DOT3_APP_IMAGE_MAX_BYTES ? malloc(length) : NULL;
    dot3_app *app = NULL;
    if (!image) {
        *problem = dot3_status_text(DOT3_START_STATUS_NO_MEMORY);
    } else if (!partition || esp_partition_read(partition, 0, image, length) != ESP_OK) {
        *problem = "the partition table needs a data partition " PARTITION_LABEL " of 24 KB";
    } else {
        const dot3_app_options options = {&ENGINE, record, image, length, dot3_board_for_app()};
        app = dot3_app_open(&options, problem);
    }
    if (!app)
        free(image);
    return app;
}
