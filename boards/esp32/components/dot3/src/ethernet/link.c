/* Takes the link that the core has found to the MAC, to lwIP and to ESP-IDF's events.
 *
 * On ETHERNET_EVENT_DISCONNECTED, esp_netif drops the DHCP lease. A change of mode or a test must
 * not cost the board its address, so a short loss is told only to lwIP, which keeps the lease and
 * has the server confirm it. */
#include "parts.h"

#include "esp_log.h"
#include "esp_netif_net_stack.h"
#include "ethernet.h"
#include "lwip/timeouts.h"

/* Longer than a reset of the PHY or a cable test, with the negotiation that follows. */
#define GRACE_MS 10000

static bool is_announced;

static void announce_loss(void *unused) {
    (void)unused;
    is_announced = false;
    dot3_board_report(ETH_STATE_LINK, ETH_LINK_DOWN);
}

static void lose_link(struct netif *interface, esp_eth_mac_t *mac) {
    ESP_LOGI(DOT3_TAG, "link down");
    mac->stop(mac);
    netif_set_link_down(interface);
    dot3_lwip_forget_neighbours(interface);
    sys_timeout(GRACE_MS, announce_loss, NULL);
}

static void gain_link(struct netif *interface, esp_eth_mac_t *mac, uint32_t mode) {
    const bool fast = mode >= DOT3_MODE_HALF100, full = ethernet_is_full_duplex(mode);
    ESP_LOGI(DOT3_TAG, "link up, %d Mb/s %s duplex", fast ? 100 : 10, full ? "full" : "half");
    sys_untimeout(announce_loss, NULL);
    dot3_board_report(ETH_STATE_SPEED, fast ? ETH_SPEED_100M : ETH_SPEED_10M);
    dot3_board_report(ETH_STATE_DUPLEX, full ? ETH_DUPLEX_FULL : ETH_DUPLEX_HALF);
    if (!is_announced) {
        is_announced = dot3_board_report(ETH_STATE_LINK, ETH_LINK_UP) == ESP_OK;
        return;
    }
    mac->start(mac);
    if (netif_is_up(interface))
        netif_set_link_up(interface);
}

void dot3_board_set_link(esp_netif_t *netif, esp_eth_mac_t *mac, uint32_t mode) {
    struct netif *interface = esp_netif_get_netif_impl(netif);
    if (mode == DOT3_MODE_NONE)
        lose_link(interface, mac);
    else
        gain_link(interface, mac, mode);
}
