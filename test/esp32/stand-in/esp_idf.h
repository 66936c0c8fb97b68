/* Stands in for every ESP-IDF header that dot3 includes. Names, types, signatures and constants are
 * ESP-IDF's, from 5.3 to 6.0. A struct has only the members that dot3 uses, in no special order. */
#pragma once
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define ESP_IDF_VERSION_VAL(major, minor, patch) ((major) << 16 | (minor) << 8 | (patch))
#ifndef ESP_IDF_VERSION
#define ESP_IDF_VERSION ESP_IDF_VERSION_VAL(5, 3, 0)
#endif

#include "idf_constants.h"
#include "idf_types.h"

#include "idf_functions.h"

/* sdkconfig.h, for the WT32-ETH01 */
#define CONFIG_DOT3_PHY_ADDRESS 1
#define CONFIG_DOT3_MDC_GPIO 23
#define CONFIG_DOT3_MDIO_GPIO 18
#define CONFIG_DOT3_CLOCK_OUT_GPIO -1
#define CONFIG_DOT3_POWER_GPIO 16
#define CONFIG_ETH_DMA_RX_BUFFER_NUM 10
#define CONFIG_LWIP_TCPIP_TASK_STACK_SIZE 12288
#define CONFIG_ESP_TASK_WDT_EN 1

/* What ESP-IDF has as macros or inline functions */

__attribute__((format(printf, 2, 3))) void stand_in_log(const char *, const char *, ...);
#define ESP_LOGI stand_in_log
#define ESP_LOGW stand_in_log
#define ESP_LOGE stand_in_log
#define ESP_RETURN_ON_FALSE(test, error, ...)                                                      \
    do {                                                                                           \
        if (!(test))                                                                               \
            return stand_in_log(__VA_ARGS__), error;                                               \
    } while (0)
#define ESP_RETURN_ON_ERROR(call, ...)                                                             \
    do {                                                                                           \
        const esp_err_t returned = (call);                                                         \
        ESP_RETURN_ON_FALSE(returned == ESP_OK, returned, __VA_ARGS__);                            \
    } while (0)

#define ESP_TASK_TCPIP_STACK (CONFIG_LWIP_TCPIP_TASK_STACK_SIZE + 512)
#define pdMS_TO_TICKS(milliseconds) ((TickType_t)(milliseconds))
BaseType_t xTaskCreate(TaskFunction_t, const char *, uint32_t, void *, UBaseType_t, TaskHandle_t *);
QueueHandle_t xQueueCreate(UBaseType_t, UBaseType_t);
BaseType_t xQueueOverwrite(QueueHandle_t, const void *);
SemaphoreHandle_t xSemaphoreCreateBinary(void);
SemaphoreHandle_t xSemaphoreCreateBinaryStatic(StaticSemaphore_t *);
BaseType_t xSemaphoreGive(SemaphoreHandle_t);
BaseType_t xSemaphoreTake(SemaphoreHandle_t, TickType_t);
void vSemaphoreDelete(SemaphoreHandle_t);

#define MAC2STR(a) (a)[0], (a)[1], (a)[2], (a)[3], (a)[4], (a)[5]
#define IPSTR "%d.%d.%d.%d"
#define STAND_IN_OCTET(address, at) ((const uint8_t *)&(address)->addr)[at]
#define IP2STR(a)                                                                                  \
    STAND_IN_OCTET(a, 0), STAND_IN_OCTET(a, 1), STAND_IN_OCTET(a, 2), STAND_IN_OCTET(a, 3)
#define ESP_NETIF_DEFAULT_ETH() {0}
#define ETH_ESP32_EMAC_DEFAULT_CONFIG() {0}
#define ETH_MAC_DEFAULT_CONFIG() {0}
#define ETH_DEFAULT_CONFIG(given_mac, given_phy) {.mac = given_mac, .phy = given_phy}
