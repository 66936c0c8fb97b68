/* LLDP's and CDP's frames, through the user's own driver. No other frame is touched. */
#include "parts.h"

#include "esp_idf_version.h"
#include "ethernet.h"
#include "lwip/tcpip.h"

static esp_eth_handle_t driver;
static const dot3_port *port;
static netif_input_fn usual_input;

static bool transmit(dot3_port *observed, const uint8_t *frame, size_t length) {
    (void)observed;
    return esp_eth_transmit(driver, (void *)(uintptr_t)frame, length) == ESP_OK;
}

/* In lwIP's task */
static err_t take_frame(struct pbuf *frame, struct netif *interface) {
    (void)interface;
    dot3_agent_take_frame(dot3_esp32_agent(), port, frame->payload, frame->len);
    pbuf_free(frame);
    return ERR_OK;
}

/* In the driver's task */
static err_t sort_frame(struct pbuf *frame, struct netif *interface) {
    if (ethernet_is_discovery(frame->payload, frame->len))
        return tcpip_inpkt(frame, interface, take_frame);
    return usual_input(frame, interface);
}

void dot3_board_add_lldp(esp_eth_handle_t ethernet, dot3_port *observed) {
    static dot3_port_ops ops;
    driver = ethernet;
    port = observed;
    ops = *observed->ops;
    ops.transmit = transmit;
    observed->ops = &ops;
#if ESP_IDF_VERSION >= ESP_IDF_VERSION_VAL(5, 5, 0)
    /* Earlier drivers let every group through. */
    uint8_t lldp_address[] = ETHERNET_LLDP_ADDRESS;
    uint8_t cdp_address[] = ETHERNET_CDP_ADDRESS;
    esp_eth_ioctl(driver, ETH_CMD_ADD_MAC_FILTER, lldp_address);
    esp_eth_ioctl(driver, ETH_CMD_ADD_MAC_FILTER, cdp_address);
#endif
}

void dot3_board_tend_lldp(struct netif *interface) {
    if (!port || !interface->input || interface->input == sort_frame)
        return;
    usual_input = interface->input;
    interface->input = sort_frame;
}
