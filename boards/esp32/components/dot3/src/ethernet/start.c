/* Starts the board's own Ethernet, and moves its frames. */
#include "parts.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "esp_check.h"
#include "esp_event.h"
#include "esp_task_wdt.h"
#include "freertos/FreeRTOS.h"
#include "freertos/task.h"
#include "lwip/def.h"

#define IDLE_MS 10
#define PASSES_PER_REST 32

static esp_netif_t *netif;
static dot3_port *port;

typedef struct {
    uint8_t *bytes; /* from malloc */
    size_t length;
} arrival;

static void poll_and_receive(void *context) {
    static uint8_t frame[DOT3_FRAME_MAX_BYTES];
    arrival *next = context;
    dot3_board_poll_agent();
    next->length = dot3_port_receive(port, frame);
    if (next->length == 0 || dot3_agent_take_frame(dot3_esp32_agent(), port, frame, next->length))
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
        if (next.length == 0)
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

/* With no serial cable, a user finds the board by this name among the router's leases. */
static void name_host(const uint8_t *mac) {
    char name[sizeof "dot3-000000"];
    snprintf(name, sizeof name, "dot3-%02x%02x%02x", mac[3], mac[4], mac[5]);
    esp_netif_set_hostname(netif, name);
}

static esp_err_t start(dot3_board_plan *plan, const dot3_objects *objects) {
    ESP_RETURN_ON_ERROR(dot3_board_configure(plan, objects), DOT3_TAG, "not configured");
    ESP_RETURN_ON_ERROR(create_netif(plan->network), DOT3_TAG, "no network");
    ESP_RETURN_ON_ERROR(dot3_board_open_port(netif, plan->network->mac_address, &port), DOT3_TAG,
                        "no port");
    name_host(port->address);
    return dot3_board_start_agent(plan, port);
}

esp_err_t dot3_esp32_start(const dot3_objects *objects) {
    ESP_RETURN_ON_FALSE(!dot3_esp32_netif(), ESP_ERR_INVALID_STATE, DOT3_TAG, "started already");
    dot3_board_plan plan = {.owns_interface = true, .serve = serve};
    return dot3_board_started(&plan, start(&plan, objects));
}
