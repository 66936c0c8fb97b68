/* IPv6: a netif's addresses, and the agent's notifications. */
#include "lwip_link.h"

#include <string.h>

#include "lwip/ethip6.h"
#include "lwip/ip6.h"
#include "lwip/priv/nd6_priv.h"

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
#if LWIP_IPV6_AUTOCONFIG
    netif_set_ip6_autoconfig_enabled(netif, !is_static);
#endif
    netif_create_ip6_linklocal_address(netif, from_mac_address);
    return !is_static || netif_add_ip6_address(netif, ip_2_ip6(&fixed), NULL) == ERR_OK;
}

/* Whether the next hop has answered lately. If not, lwIP asks it within a second. */
static bool neighbour_answers(struct netif *netif, const ip6_addr_t *to) {
    const u8_t *hardware_address = dot3_lwip_find_neighbour(netif, to);
    for (size_t at = 0; at < LWIP_ND6_NUM_NEIGHBORS; at++) {
        struct nd6_neighbor_cache_entry *known = &neighbor_cache[at];
        if (known->lladdr != hardware_address)
            continue;
        if (known->state == ND6_DELAY)
            known->counter.delay_time = 1;
        return known->state == ND6_REACHABLE;
    }
    return false;
}

/* The address that is being checked may be the only one that the router still serves. */
static bool awaits_address(const struct netif *netif) {
    for (int at = 0; at < LWIP_IPV6_NUM_ADDRESSES; at++) {
        if (ip6_addr_istentative(netif_ip6_addr_state(netif, at)))
            return true;
    }
    return false;
}

bool dot3_lwip_notify_over_ipv6(const dot3_lwip_agent *binding, const uint8_t *address,
                                uint16_t port, const uint8_t *data, size_t length) {
    struct netif *first = binding->netifs[0] ? binding->netifs[0] : netif_default;
    if (!first)
        return false;
    const ip_addr_t to = address_on(first, address);
    struct netif *netif = ip6_route(IP6_ADDR_ANY6, ip_2_ip6(&to));
    const ip_addr_t *source = netif ? ip6_select_source_address(netif, ip_2_ip6(&to)) : NULL;
    /* Until a router has given its prefix, only a link-local receiver could answer. */
    if (!source || (ip_addr_islinklocal(source) && !ip_addr_islinklocal(&to)))
        return false;
    const dot3_lwip_link *link = dot3_lwip_link_of(netif);
    if ((link && dot3_lwip_link_was_lost(link)) || awaits_address(netif))
        return false;
    const bool has_next_hop = (netif->flags & NETIF_FLAG_ETHERNET) && !ip_addr_ismulticast(&to);
    if (has_next_hop && !neighbour_answers(netif, ip_2_ip6(&to)))
        return false;
    return dot3_lwip_send(binding->pcb, netif, source, &to, port, data, length);
}

#else

bool dot3_lwip_add_ipv6_addresses(struct netif *netif, const dot3_ipv6_record *settings) {
    (void)netif;
    (void)settings;
    return false;
}

bool dot3_lwip_notify_over_ipv6(const dot3_lwip_agent *binding, const uint8_t *address,
                                uint16_t port, const uint8_t *data, size_t length) {
    (void)binding, (void)address, (void)port, (void)data, (void)length;
    return false;
}

#endif
