/* For a target, or a configuration, without the ESP32's own MAC. */
#include "board.h"

#include "esp_log.h"

esp_err_t dot3_esp32_start(const dot3_objects *objects) {
    (void)objects;
    ESP_LOGE(DOT3_TAG, "dot3_esp32_start needs the ESP32's own MAC: use dot3_esp32_attach");
    return ESP_ERR_NOT_SUPPORTED;
}
