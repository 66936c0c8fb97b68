/* Sends a reply at once, even if lwIP has yet to learn the MAC address of its next hop.
 *
 * lwIP would keep only the last of the replies that wait for that address. So they go back to the
 * station that brought the request, while lwIP asks. */
#include "lwip_link.h"

#include <string.h>

#include "lwip/ethip6.h"
#include "lwip/ip.h"
#include "netif/ethernet.h"

#define ETHERNET_MTU 1500

static err_t send_back(dot3_lwip_link *link, struct pbuf *packet, u16_t type) {
    const struct eth_addr *own = (const void *)link->netif->hwaddr;
    return ethernet_output(link->netif, packet, own, &link->sender, type);
}

/* The answer serves for the rest of the tick, which keeps it out of the time of a request. */
static bool is_known(dot3_lwip_link *link, const ip4_addr_t *hop) {
    if (hop->addr != link->checked_hop) {
        link->checked_hop = hop->addr;
        link->is_checked_hop_known = dot3_lwip_is_in_arp_table(link->netif, hop);
        if (!link->is_checked_hop_known)
            etharp_request(link->netif, hop);
    }
    return link->is_checked_hop_known;
}

static err_t send_ipv4(struct netif *netif, struct pbuf *packet, const ip4_addr_t *to) {
    dot3_lwip_link *link = dot3_lwip_link_of(netif);
    const bool is_reply = ip_current_input_netif() == netif && !ip_current_is_v6() &&
                          to->addr == ip4_current_src_addr()->addr;
    /* RFC 3927: from a link-local address, every host counts as a neighbour. */
    const bool is_near = dot3_lwip_is_link_local(link);
    const ip4_addr_t *hop = is_near ? to : dot3_lwip_next_hop(netif, to);
    if (is_reply && !ip4_addr_isany(hop) && !is_known(link, hop))
        return send_back(link, packet, ETHTYPE_IP);
    if (is_near && !ip4_addr_ismulticast(to) && !ip4_addr_isbroadcast(to, netif))
        return etharp_query(netif, to, packet);
    return etharp_output(netif, packet, to);
}

#if LWIP_IPV6
static err_t send_ipv6(struct netif *netif, struct pbuf *packet, const ip6_addr_t *to) {
    const bool is_reply = ip_current_input_netif() == netif && ip_current_is_v6() &&
                          memcmp(to->addr, ip6_current_src_addr()->addr, sizeof to->addr) == 0;
    if (is_reply && !dot3_lwip_find_neighbour(netif, to))
        return send_back(dot3_lwip_link_of(netif), packet, ETHTYPE_IPV6);
    return ethip6_output(netif, packet, to);
}
#endif

/* ESP-IDF sets a netif up anew each time that it starts it, so this is done at every tick. */
void dot3_lwip_tend_replies(dot3_lwip_link *link) {
    struct netif *netif = link->netif;
    link->checked_hop = IPADDR_ANY;
    netif->output = send_ipv4;
    if (link->vlan && link->port->max_frame == DOT3_MAX_FRAME_BASE)
        netif->mtu = ETHERNET_MTU - ETHERNET_TAG_BYTES;
#if LWIP_IPV6
    netif->output_ip6 = send_ipv6;
#if LWIP_ND6_ALLOW_RA_UPDATES
    netif->mtu6 = LWIP_MIN(netif->mtu6, netif->mtu);
#endif
#endif
}
