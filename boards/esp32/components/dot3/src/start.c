/* Joins the port, the network and the agent. Whatever touches the agent or the port runs in
 * lwIP's TCP/IP task, so nothing needs a lock. */
#include "board.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "dot3_lwip.h"
#include "esp_check.h"
#include "esp_event.h"
#include "esp_netif_net_stack.h"
#include "esp_task_wdt.h"
#include "esp_timer.h"
#include "freertos/FreeRTOS.h"
#include "freertos/task.h"

#define IDLE_MS 10
#define PASSES_PER_REST 32
#define TASK_PRIORITY 5
#define TASK_STACK_BYTES 3072
#define IF_INDEX 1
#define MICROSECONDS_PER_MS 1000

#ifdef CONFIG_LWIP_TCPIP_CORE_LOCKING
#error "dot3 needs CONFIG_LWIP_TCPIP_CORE_LOCKING off, or the agent would run on any caller's stack"
#endif
#ifndef CONFIG_ESP_TASK_WDT_EN
#error "dot3 needs CONFIG_ESP_TASK_WDT_EN"
#endif

static dot3_options options;
static const dot3_network_record *network;
static esp_netif_t *netif;
static dot3_port *port;
static dot3_agent *agent;
static dot3_lwip_agent binding;

static uint8_t frame[DOT3_FRAME_MAX_BYTES];
static size_t frame_length;

static uint64_t now_ms(void) {
    return (uint64_t)esp_timer_get_time() / MICROSECONDS_PER_MS;
}

/* In the TCP/IP task */

static esp_err_t start_agent(void *unused) {
    (void)unused;
    uint32_t status;
    agent = dot3_agent_start(&options, now_ms(), &status);
    ESP_RETURN_ON_FALSE(agent, ESP_FAIL, DOT3_TAG, "%s", dot3_status_text(status));
    ESP_RETURN_ON_FALSE(dot3_lwip_agent_bind(&binding, agent, network->udp_port), ESP_FAIL,
                        DOT3_TAG, "cannot open UDP port %d", network->udp_port);
    dot3_lwip_agent_map(&binding, IF_INDEX, esp_netif_get_netif_impl(netif));
    ESP_LOGI(DOT3_TAG, "agent on UDP port %d; waiting for a link", network->udp_port);
    return ESP_OK;
}

static esp_err_t poll_agent(void *unused) {
    (void)unused;
    dot3_agent_poll(agent, now_ms());
    frame_length = dot3_port_receive(port, frame);
    return ESP_OK;
}

typedef struct {
    uint32_t notification, row;
} notice;

static esp_err_t queue_notice(void *context) {
    const notice *wanted = context;
    return agent && dot3_agent_notify(agent, wanted->notification, wanted->row) ? ESP_OK : ESP_FAIL;
}

/* In dot3's task */

static void hand_frame_to_lwip(void) {
    uint8_t *copy = malloc(frame_length);
    if (copy)
        esp_netif_receive(netif, memcpy(copy, frame, frame_length), frame_length, NULL);
}

/* Each pass takes one frame at most, so a flood delays the tick by one request. */
static void serve(void *unused) {
    (void)unused;
    const bool watched = esp_task_wdt_add(NULL) == ESP_OK;
    for (uint32_t pass = 0;; pass++) {
        if (watched)
            esp_task_wdt_reset();
        frame_length = 0;
        esp_netif_tcpip_exec(poll_agent, NULL);
        if (frame_length > 0)
            hand_frame_to_lwip();
        /* The idle task is watched too, and must get its turn. */
        if (pass % PASSES_PER_REST == 0)
            vTaskDelay(1);
        dot3_board_await_frame(IDLE_MS);
    }
}

/* Start-up */

static void log_address(void *unused, esp_event_base_t base, int32_t id, void *data) {
    (void)unused;
    (void)base;
    (void)id;
    const ip_event_got_ip_t *event = data;
    ESP_LOGI(DOT3_TAG, "address " IPSTR, IP2STR(&event->ip_info.ip));
}

static esp_err_t create_netif(void) {
    ESP_RETURN_ON_ERROR(esp_netif_init(), DOT3_TAG, "cannot start lwIP");
    esp_event_loop_create_default(); /* the application may have one already */
    ESP_RETURN_ON_ERROR(
        esp_event_handler_register(IP_EVENT, IP_EVENT_ETH_GOT_IP, log_address, NULL), DOT3_TAG,
        "no event loop");
    const esp_netif_config_t config = ESP_NETIF_DEFAULT_ETH();
    netif = esp_netif_new(&config);
    ESP_RETURN_ON_FALSE(netif, ESP_FAIL, DOT3_TAG, "cannot create the Ethernet interface");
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

esp_err_t dot3_esp32_start(const dot3_objects *objects) {
    ESP_RETURN_ON_FALSE(!netif, ESP_ERR_INVALID_STATE, DOT3_TAG, "started already");
    ESP_RETURN_ON_ERROR(dot3_board_options(&options, &network), DOT3_TAG, "not configured");
    ESP_RETURN_ON_ERROR(create_netif(), DOT3_TAG, "no network");
    ESP_RETURN_ON_ERROR(dot3_board_open_port(netif, network->mac_address, &port), DOT3_TAG,
                        "no port");
    name_host(port->address);
    options.ports = &port;
    options.port_count = 1;
    options.objects = objects;
    ESP_RETURN_ON_ERROR(esp_netif_tcpip_exec(start_agent, NULL), DOT3_TAG, "no agent");
    const BaseType_t created =
        xTaskCreate(serve, DOT3_TAG, TASK_STACK_BYTES, NULL, TASK_PRIORITY, NULL);
    return created == pdPASS ? ESP_OK : ESP_ERR_NO_MEM;
}

bool dot3_esp32_notify(uint32_t notification, uint32_t row) {
    notice wanted = {notification, row};
    return netif && esp_netif_tcpip_exec(queue_notice, &wanted) == ESP_OK;
}

esp_netif_t *dot3_esp32_netif(void) {
    return netif;
}
