/* What the configuration adds to the interface: IPv6, and a name. */
#include "network.h"

#include "esp_log.h"

static const dot3_ipv6_record *ipv6;
static dot3_lwip_mdns mdns;

void dot3_board_plan_network(const dot3_board_plan *plan, dot3_lwip_agent *binding) {
    const dot3_options *options = &plan->options;
    const dot3_ipv6_record *wanted = dot3_config_find(options->config, options->config_length,
                                                      DOT3_RECORD_KIND_IPV6, sizeof *wanted);
    if (wanted && !dot3_lwip_agent_add_ipv6(binding))
        ESP_LOGW(DOT3_TAG, "no IPv6: it needs CONFIG_LWIP_IPV6");
    else if (plan->owns_interface)
        ipv6 = wanted;
    mdns = dot3_lwip_mdns_of(options, plan->network->udp_port);
}

/* esp_netif adds the interface to lwIP only once it starts, and takes its IPv6 addresses away
 * whenever it is down. */
void dot3_board_tend_network(struct netif *interface) {
    if (!netif_is_up(interface))
        return;
    if (ipv6 && !dot3_lwip_start_ipv6(interface, ipv6)) {
        ESP_LOGW(DOT3_TAG, "no IPv6 address: SLAAC needs CONFIG_LWIP_IPV6_AUTOCONFIG");
        ipv6 = NULL;
    }
    if (mdns.record && !dot3_lwip_start_mdns(interface, &mdns))
        ESP_LOGW(DOT3_TAG, "no mDNS: it needs CONFIG_DOT3_MDNS");
    mdns.record = NULL;
}
