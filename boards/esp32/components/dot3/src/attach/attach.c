/* Adds the agent to Ethernet that the user runs. */
#include "parts.h"

#include "esp_check.h"
#include "esp_netif_net_stack.h"
#include "freertos/FreeRTOS.h"
#include "freertos/task.h"

/* Requests take their time from the last poll, and sysUpTime counts hundredths of a second. */
#define POLL_MS 10

static void tend_and_poll(void *unused) {
    (void)unused;
    dot3_board_tend_lldp(esp_netif_get_netif_impl(dot3_esp32_netif()));
    dot3_board_poll_agent();
}

static void serve(void *unused) {
    (void)unused;
    const TickType_t rest = pdMS_TO_TICKS(POLL_MS);
    for (;;) {
        dot3_board_run_in_lwip(tend_and_poll, NULL);
        vTaskDelay(rest > 0 ? rest : 1);
    }
}

static bool is_driven_by(esp_netif_t *netif, void *ethernet) {
    return esp_netif_get_io_driver(netif) == ethernet;
}

static esp_err_t attach(dot3_board_plan *plan, esp_eth_handle_t ethernet, esp_netif_t *netif,
                        const dot3_objects *objects) {
    ESP_RETURN_ON_ERROR(dot3_board_configure(plan, objects), DOT3_TAG, "not configured");
    if (plan->network->address != 0)
        ESP_LOGW(DOT3_TAG, "the configuration's address is not used: the interface is yours");
    if (DOT3_CONFIG_RECORD(&plan->options, VLAN, dot3_vlan_record))
        ESP_LOGW(DOT3_TAG, "the configuration's VLAN is not used: the interface is yours");
    if (DOT3_CONFIG_RECORD(&plan->options, APP, dot3_app_record))
        ESP_LOGW(
            DOT3_TAG,
            "no application runs: dot3 does not know the pins of Ethernet that it only watches");
    dot3_board_use_netif(netif);
    dot3_port *port;
    ESP_RETURN_ON_ERROR(dot3_board_observe(ethernet, netif, &port), DOT3_TAG, "no port");
    if (DOT3_CONFIG_RECORD(&plan->options, LLDP, dot3_lldp_record))
        dot3_board_add_lldp(ethernet, port);
    return dot3_board_start_agent(plan, port);
}

esp_err_t dot3_esp32_attach(esp_eth_handle_t ethernet, const dot3_objects *objects) {
    ESP_RETURN_ON_FALSE(ethernet, ESP_ERR_INVALID_ARG, DOT3_TAG, "the Ethernet handle is NULL");
    ESP_RETURN_ON_FALSE(!dot3_esp32_netif(), ESP_ERR_INVALID_STATE, DOT3_TAG, "started already");
    /* With no interface lwIP may not be running, and a search would need it. */
    esp_netif_t *netif =
        esp_netif_get_nr_of_ifs() > 0 ? esp_netif_find_if(is_driven_by, ethernet) : NULL;
    ESP_RETURN_ON_FALSE(netif, ESP_ERR_INVALID_STATE, DOT3_TAG,
                        "the Ethernet handle has no interface: call esp_netif_attach first");
    dot3_board_plan plan = {.serve = serve};
    return dot3_board_started(&plan, attach(&plan, ethernet, netif, objects));
}
