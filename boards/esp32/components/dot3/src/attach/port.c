/* Shows the samples of the user's driver to the core, as a port with clause 22 registers. */
#include "parts.h"

#include "clause22.h"
#include "esp_check.h"

static dot3_link_sample shown;
static uint32_t losses_shown;

static void poll_port(dot3_port *observed, uint32_t now_ms) {
    (void)now_ms;
    dot3_board_latest_sample(&shown);
    observed->counters[DOT3_COUNTER_SYMBOL_ERRORS] = shown.symbol_errors;
}

/* The link bit latches low, as a PHY's does. */
static uint16_t read_status(void) {
    const bool steady = shown.mode != DOT3_MODE_NONE && losses_shown == shown.link_losses;
    losses_shown = shown.link_losses;
    if (!steady)
        return 0;
    return BMSR_LINK | (shown.control & BMCR_AUTONEG ? BMSR_AUTONEG_COMPLETE : 0);
}

static int32_t phy_read(dot3_port *observed, uint8_t reg) {
    (void)observed;
    switch (reg) {
    case MII_BMCR:
        return shown.control;
    case MII_BMSR:
        return read_status();
    case MII_ANAR:
        return shown.advertised;
    case MII_ANLPAR:
        return shown.partner;
    case MII_ANER:
        return shown.expansion;
    default:
        return 0;
    }
}

static uint32_t phy_mode(dot3_port *observed) {
    (void)observed;
    return shown.mode;
}

static void ignore_write(dot3_port *observed, uint8_t reg, uint16_t value) {
    (void)observed;
    (void)reg;
    (void)value;
}

static void ignore_settings(dot3_port *observed) {
    (void)observed;
}

esp_err_t dot3_board_observe(esp_eth_handle_t ethernet, esp_netif_t *netif, dot3_port **observed) {
    static const dot3_port_ops ops = {
        .poll = poll_port,
        .phy_read = phy_read,
        .phy_write = ignore_write,
        .phy_mode = phy_mode,
        .configure_mac = ignore_settings,
    };
    static dot3_port port = {
        .ops = &ops,
        .description = "Ethernet under the application's own ESP-IDF driver",
        .capabilities = DOT3_CAPABILITY_OBSERVED,
        .chip = DOT3_CHIP_OTHER,
        .max_frame = DOT3_MAX_FRAME_UNKNOWN,
    };
    ESP_RETURN_ON_ERROR(esp_eth_ioctl(ethernet, ETH_CMD_G_MAC_ADDR, port.address), DOT3_TAG,
                        "the driver has no MAC address");
    ESP_RETURN_ON_ERROR(dot3_board_start_sampling(ethernet, netif, &port), DOT3_TAG,
                        "cannot watch the driver");
    *observed = &port;
    return ESP_OK;
}
