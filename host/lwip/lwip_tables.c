/* lwIP's addresses, neighbours, routers and groups, read where they lie. */
#include "lwip_private.h"

#include <string.h>

#include "lwip/autoip.h"
#include "lwip/dhcp.h"
#include "lwip/etharp.h"
#include "lwip/igmp.h"
#include "lwip/mld6.h"
#include "lwip/priv/nd6_priv.h"
#include "lwip/prot/dhcp.h"

/* lwIP knows no other. */
#define IPV6_PREFIX_LENGTH 64

/* A walk over one list, which goes on to its end but writes only the entry that is wanted. */
typedef struct {
    struct netif *netif;
    uint8_t if_index;
    int32_t entries_before;
    dot3_ip_entry *wanted;
    dot3_ip_entry other;
} walk;

/* Returns the entry for the caller to fill in. */
static dot3_ip_entry *add(walk *list, const void *address, uint8_t address_bytes) {
    dot3_ip_entry *entry = list->entries_before-- == 0 ? list->wanted : &list->other;
    memcpy(entry->address, address, address_bytes);
    entry->address_bytes = address_bytes;
    entry->if_index = list->if_index;
    return entry;
}

/* IPv4 */

static dot3_ip_entry *add4(walk *list, u32_t address) {
    return add(list, &address, sizeof address);
}

static uint8_t prefix_length_of(const struct netif *netif) {
    return (uint8_t)__builtin_popcount(netif_ip4_netmask(netif)->addr);
}

static uint8_t origin_of(struct netif *netif) {
    const bool is_link_local = ip4_addr_islinklocal(netif_ip4_addr(netif));
#if LWIP_DHCP
    const struct dhcp *client = netif_dhcp_data(netif);
    if (client && client->state != DHCP_STATE_OFF)
        return is_link_local ? DOT3_IP_ORIGIN_RANDOM : DOT3_IP_ORIGIN_DHCP;
#endif
#if LWIP_AUTOIP
    if (autoip_supplied_address(netif))
        return DOT3_IP_ORIGIN_RANDOM;
#endif
    (void)is_link_local;
    return DOT3_IP_ORIGIN_MANUAL;
}

static void list_arp_table(walk *list) {
    for (size_t at = 0; at < ARP_TABLE_SIZE; at++) {
        ip4_addr_t *address;
        struct netif *netif;
        struct eth_addr *hardware;
        if (!etharp_get_entry(at, &address, &netif, &hardware) || netif != list->netif)
            continue;
        dot3_ip_entry *entry = add4(list, address->addr);
        memcpy(entry->physical_address, hardware, sizeof entry->physical_address);
        entry->status = DOT3_IP_NEIGHBOUR_STATE_UNKNOWN;
    }
}

static void list_groups4(walk *list) {
#if LWIP_IGMP
    for (struct igmp_group *group = netif_igmp_data(list->netif); group; group = group->next)
        add4(list, group->group_address.addr);
#else
    (void)list;
#endif
}

static void list_ipv4(walk *list, uint32_t which) {
    struct netif *netif = list->netif;
    const u32_t own = netif_ip4_addr(netif)->addr, gateway = netif_ip4_gw(netif)->addr;
    if (which == DOT3_IP_LIST_GROUPS)
        list_groups4(list);
    if (own == IPADDR_ANY)
        return;
    if (which == DOT3_IP_LIST_ADDRESSES) {
        dot3_ip_entry *entry = add4(list, own);
        entry->prefix_length = prefix_length_of(netif);
        entry->origin = origin_of(netif);
        entry->status = DOT3_IP_ADDRESS_STATUS_PREFERRED;
    } else if (which == DOT3_IP_LIST_NEIGHBOURS) {
        list_arp_table(list);
    } else if (which == DOT3_IP_LIST_ROUTERS && gateway != IPADDR_ANY) {
        add4(list, gateway)->lifetime_seconds = UINT32_MAX;
    } else if (which == DOT3_IP_LIST_ROUTES) {
        add4(list, own & netif_ip4_netmask(netif)->addr)->prefix_length = prefix_length_of(netif);
        if (gateway != IPADDR_ANY && netif == netif_default)
            memcpy(add4(list, IPADDR_ANY)->next_hop, &gateway, sizeof gateway);
    }
}

/* IPv6 */

#if LWIP_IPV6

static dot3_ip_entry *add6(walk *list, const ip6_addr_t *address) {
    return add(list, address->addr, sizeof address->addr);
}

static uint8_t status_of(u8_t state) {
    if (ip6_addr_isduplicated(state))
        return DOT3_IP_ADDRESS_STATUS_DUPLICATE;
    if (ip6_addr_istentative(state))
        return DOT3_IP_ADDRESS_STATUS_TENTATIVE;
    return ip6_addr_ispreferred(state) ? DOT3_IP_ADDRESS_STATUS_PREFERRED
                                       : DOT3_IP_ADDRESS_STATUS_DEPRECATED;
}

static void list_addresses6(walk *list) {
    const struct netif *netif = list->netif;
    for (int at = 0; at < LWIP_IPV6_NUM_ADDRESSES; at++) {
        const u8_t state = netif_ip6_addr_state(netif, at);
        if (ip6_addr_isinvalid(state))
            continue;
        const bool is_manual = at > 0 && netif_ip6_addr_isstatic(netif, at);
        dot3_ip_entry *entry = add6(list, netif_ip6_addr(netif, at));
        entry->prefix_length = IPV6_PREFIX_LENGTH;
        entry->origin = is_manual ? DOT3_IP_ORIGIN_MANUAL : DOT3_IP_ORIGIN_LINKLAYER;
        entry->status = status_of(state);
    }
}

static void list_neighbours6(walk *list) {
    static const uint8_t states[] = {
        [ND6_REACHABLE] = DOT3_IP_NEIGHBOUR_STATE_REACHABLE,
        [ND6_STALE] = DOT3_IP_NEIGHBOUR_STATE_STALE,
        [ND6_DELAY] = DOT3_IP_NEIGHBOUR_STATE_DELAY,
        [ND6_PROBE] = DOT3_IP_NEIGHBOUR_STATE_PROBE,
    };
    for (size_t at = 0; at < LWIP_ND6_NUM_NEIGHBORS; at++) {
        const struct nd6_neighbor_cache_entry *known = &neighbor_cache[at];
        if (known->netif != list->netif || known->state >= sizeof states || !states[known->state])
            continue;
        dot3_ip_entry *entry = add6(list, &known->next_hop_address);
        memcpy(entry->physical_address, known->lladdr, sizeof entry->physical_address);
        entry->status = states[known->state];
    }
}

static void list_routers6(walk *list) {
    for (size_t at = 0; at < LWIP_ND6_NUM_ROUTERS; at++) {
        const struct nd6_router_list_entry *router = &default_router_list[at];
        if (router->neighbor_entry && router->neighbor_entry->netif == list->netif)
            add6(list, &router->neighbor_entry->next_hop_address)->lifetime_seconds =
                router->invalidation_timer;
    }
}

/* Every node is in the first group, without joining it. */
static void list_groups6(walk *list) {
    ip6_addr_t all_nodes;
    ip6_addr_set_allnodes_linklocal(&all_nodes);
    add6(list, &all_nodes);
#if LWIP_IPV6_MLD
    for (struct mld_group *group = netif_mld6_data(list->netif); group; group = group->next)
        add6(list, &group->group_address);
#endif
}

static void list_ipv6(walk *list, uint32_t which) {
    if (which == DOT3_IP_LIST_ADDRESSES)
        list_addresses6(list);
    else if (which == DOT3_IP_LIST_NEIGHBOURS)
        list_neighbours6(list);
    else if (which == DOT3_IP_LIST_ROUTERS)
        list_routers6(list);
    else if (which == DOT3_IP_LIST_GROUPS)
        list_groups6(list);
}

#endif

static bool find_entry(void *context, uint32_t which, uint32_t position, dot3_ip_entry *entry) {
    (void)context;
    const dot3_lwip_agent *binding = dot3_lwip_binding;
    walk list = {.entries_before = (int32_t)position, .wanted = entry};
    for (uint8_t at = 0; binding && at < DOT3_LIMIT_PORTS && list.entries_before >= 0; at++) {
        list.netif = binding->netifs[at];
        list.if_index = at + 1;
        if (!list.netif)
            continue;
        list_ipv4(&list, which);
#if LWIP_IPV6
        if (dot3_lwip_has_ipv6(list.netif))
            list_ipv6(&list, which);
#endif
    }
    return list.entries_before < 0;
}

dot3_ip_stack dot3_lwip_ip_stack(void) {
    return (dot3_ip_stack){.entry = find_entry, .number = dot3_lwip_number};
}
