/* Starts the board's own Ethernet, and moves its frames. */
#include "parts.h"

#include <stdlib.h>
#include <string.h>

#include "esp_check.h"
#include "esp_event.h"
#include "esp_netif_net_stack.h"
#include "esp_task_wdt.h"
#include "freertos/FreeRTOS.h"
#include "freertos/task.h"
#include "lwip/def.h"

#define IDLE_MS 10
#define PASSES_PER_REST 32

static esp_netif_t *netif;
static dot3_port *port;
static uint8_t frame[DOT3_FRAME_MAX_BYTES];
dot3_lwip_link dot3_board_link;

typedef struct {
    uint8_t *bytes; /* from malloc */
    size_t length;
    bool has_come; /* even if it is not for lwIP */
} arrival;

static void poll_and_receive(void *context) {
    arrival *next = context;
    dot3_board_poll_agent();
    dot3_lwip_link_tend(&dot3_board_link);
    const size_t length = dot3_port_receive(port, frame);
    next->has_come = length > 0;
    next->length = length > 0 ? dot3_lwip_link_take(&dot3_board_link, frame, length) : 0;
    if (next->length == 0)
        return;
    next->bytes = malloc(next->length);
    if (next->bytes)
        memcpy(next->bytes, frame, next->length);
    else
        port->counters[DOT3_COUNTER_IN_DISCARDS]++;
}

static void feed_watchdog(void) {
#ifdef CONFIG_ESP_TASK_WDT_EN
    static bool asked, watched;
    if (!asked)
        watched = esp_task_wdt_add(NULL) == ESP_OK;
    asked = true;
    if (watched)
        esp_task_wdt_reset();
#endif
}

/* Each pass takes one frame at most, so a flood delays the tick by one request. */
static void serve(void *unused) {
    (void)unused;
    for (uint32_t pass = 0;; pass++) {
        feed_watchdog();
        arrival next = {0};
        dot3_board_run_in_lwip(poll_and_receive, &next);
        if (next.bytes)
            esp_netif_receive(netif, next.bytes, next.length, NULL);
        /* The idle task is watched too, and must get its turn. */
        if (pass % PASSES_PER_REST == 0)
            vTaskDelay(1);
        if (!next.has_come)
            dot3_board_await_frame(IDLE_MS);
    }
}

static void log_address(void *unused, esp_event_base_t base, int32_t id, void *data) {
    (void)unused;
    (void)base;
    (void)id;
    const ip_event_got_ip_t *event = data;
    ESP_LOGI(DOT3_TAG, "address " IPSTR, IP2STR(&event->ip_info.ip));
}

static esp_err_t create_netif(const dot3_network_record *network) {
    esp_event_loop_create_default(); /* the application may have one already */
    ESP_RETURN_ON_ERROR(
        esp_event_handler_register(IP_EVENT, IP_EVENT_ETH_GOT_IP, log_address, NULL), DOT3_TAG,
        "no event loop");
    const esp_netif_config_t config = ESP_NETIF_DEFAULT_ETH();
    netif = esp_netif_new(&config);
    ESP_RETURN_ON_FALSE(netif, ESP_FAIL, DOT3_TAG, "cannot create the Ethernet interface");
    dot3_board_use_netif(netif);
    if (network->address == 0)
        return ESP_OK;

    const esp_netif_ip_info_t fixed = {
        .ip = {lwip_htonl(network->address)},
        .netmask = {lwip_htonl(network->netmask)},
        .gw = {lwip_htonl(network->gateway)},
    };
    esp_netif_dhcpc_stop(netif);
    return esp_netif_set_ip_info(netif, &fixed);
}

static esp_err_t start(dot3_board_plan *plan, const dot3_objects *objects) {
    ESP_RETURN_ON_ERROR(dot3_board_configure(plan, objects), DOT3_TAG, "not configured");
    ESP_RETURN_ON_ERROR(create_netif(plan->network), DOT3_TAG, "no network");
    ESP_RETURN_ON_ERROR(dot3_board_open_port(netif, plan->network->mac_address, &port), DOT3_TAG,
                        "no port");
    dot3_lwip_link_init(&dot3_board_link, esp_netif_get_netif_impl(netif), port, frame);
    esp_netif_set_hostname(netif, dot3_lwip_host_name(&plan->options, port->address));
    return dot3_board_start_agent(plan, port);
}

esp_err_t dot3_esp32_start(const dot3_objects *objects) {
    ESP_RETURN_ON_FALSE(!dot3_esp32_netif(), ESP_ERR_INVALID_STATE, DOT3_TAG, "started already");
    dot3_board_plan plan = {.owns_interface = true, .serve = serve};
    return dot3_board_started(&plan, start(&plan, objects));
}
