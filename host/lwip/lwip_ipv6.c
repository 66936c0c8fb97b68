/* IPv6: a netif's addresses, and the agent's notifications. */
#include "lwip_private.h"

#include <string.h>

#include "lwip/ethip6.h"
#include "lwip/ip6.h"
#include "lwip/nd6.h"

#if LWIP_IPV6

static ip_addr_t address_on(const struct netif *netif, const uint8_t *bytes) {
    ip_addr_t address = IPADDR6_INIT(0, 0, 0, 0);
    memcpy(ip_2_ip6(&address)->addr, bytes, DOT3_IP_LIMIT_IPV6_BYTES);
    ip6_addr_assign_zone(ip_2_ip6(&address), IP6_UNKNOWN, netif);
    return address;
}

bool dot3_lwip_add_ipv6_addresses(struct netif *netif, const dot3_ipv6_record *settings) {
    const u8_t from_mac_address = 1;
    if (dot3_lwip_has_ipv6(netif))
        return true;
    const ip_addr_t fixed = address_on(netif, settings->address);
    const bool is_static = !ip6_addr_isany_val(*ip_2_ip6(&fixed));
    if (!is_static && !LWIP_IPV6_AUTOCONFIG)
        return false;
    netif->output_ip6 = ethip6_output;
    netif_set_flags(netif, NETIF_FLAG_MLD6);
    netif_set_ip6_autoconfig_enabled(netif, !is_static);
    netif_create_ip6_linklocal_address(netif, from_mac_address);
    return !is_static || netif_add_ip6_address(netif, ip_2_ip6(&fixed), NULL) == ERR_OK;
}

/* Looking the next hop up is also what makes lwIP ask for it. */
static bool awaits_neighbour(dot3_lwip_agent *binding, struct netif *netif, const ip6_addr_t *to) {
    const uint32_t name = (to->addr[2] ^ to->addr[3]) | 1;
    const u8_t *hardware_address = NULL;
    nd6_get_next_hop_addr_or_queue(netif, NULL, to, &hardware_address);
    if (!hardware_address)
        return dot3_lwip_await_hop(binding, name) != DOT3_LWIP_HOP_SILENT;
    dot3_lwip_hop_found(binding, name);
    return false;
}

bool dot3_lwip_notify_over_ipv6(dot3_lwip_agent *binding, const uint8_t *address, uint16_t port,
                                const uint8_t *data, size_t length) {
    struct netif *first = binding->netifs[0] ? binding->netifs[0] : netif_default;
    if (!first)
        return false;
    const ip_addr_t to = address_on(first, address);
    struct netif *netif = ip6_route(IP6_ADDR_ANY6, ip_2_ip6(&to));
    const ip_addr_t *source = netif ? ip6_select_source_address(netif, ip_2_ip6(&to)) : NULL;
    /* Until a router has given its prefix, only a link-local receiver could answer. */
    if (!source || (ip_addr_islinklocal(source) && !ip_addr_islinklocal(&to)))
        return false;
    if ((netif->flags & NETIF_FLAG_ETHERNET) && awaits_neighbour(binding, netif, ip_2_ip6(&to)))
        return false;
    return dot3_lwip_send(binding->pcb, netif, source, &to, port, data, length);
}

#else

bool dot3_lwip_add_ipv6_addresses(struct netif *netif, const dot3_ipv6_record *settings) {
    (void)netif;
    (void)settings;
    return false;
}

bool dot3_lwip_notify_over_ipv6(dot3_lwip_agent *binding, const uint8_t *address, uint16_t port,
                                const uint8_t *data, size_t length) {
    (void)binding, (void)address, (void)port, (void)data, (void)length;
    return false;
}

#endif
