/* Loads the application from its partition, or from a push. */
#include "app_board.h"

#include <stdlib.h>

#define PARTITION_LABEL "dot3_app"

#ifdef CONFIG_DOT3_ENGINE_AOT
#define ENGINE dot3_app_engine_aot
#else
#define ENGINE dot3_app_engine_wasm3
#endif

const dot3_app_engine *const dot3_board_app_engine = &ENGINE;

static dot3_app *open_image(const dot3_app_record *record, const uint8_t *image, size_t length,
                            const char **problem) {
    const dot3_app_options options = {&ENGINE, record, image, length, dot3_board_for_app()};
    return dot3_app_open(&options, problem);
}

dot3_app *dot3_board_open_app(const dot3_app_record *record, const char **problem) {
    const dot3_push *push = &dot3_board_push;
    if (push->app_image)
        return open_image(record, push->app_image, push->app_image_length, problem);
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
        app = open_image(record, image, length, problem);
    }
    if (!app)
        free(image);
    return app;
}
