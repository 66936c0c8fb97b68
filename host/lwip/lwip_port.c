/* A port as a netif of lwIP. */
#include "lwip_link.h"

#include <string.h>

#include "lwip/dhcp.h"
#include "lwip/ip4_frag.h"
#include "lwip/ip6_frag.h"
#include "netif/ethernet.h"

#define ETHERNET_MTU 1500

static err_t transmit(struct netif *netif, struct pbuf *packet) {
    dot3_lwip_port *interface = netif->state;
    const u16_t length = packet->tot_len - ETH_PAD_SIZE;
    const uint8_t *frame = pbuf_get_contiguous(packet, interface->frame, sizeof interface->frame,
                                               length, ETH_PAD_SIZE);
    if (!frame) {
        interface->link.port->counters[DOT3_COUNTER_OUT_DISCARDS]++;
        return ERR_BUF;
    }
    return dot3_lwip_link_send(&interface->link, frame, length) ? ERR_OK : ERR_IF;
}

static err_t describe(struct netif *netif) {
    const dot3_lwip_port *interface = netif->state;
    netif->name[0] = 'e';
    netif->name[1] = 'n';
    netif->mtu = ETHERNET_MTU;
    netif->flags = NETIF_FLAG_BROADCAST | NETIF_FLAG_ETHARP | NETIF_FLAG_ETHERNET;
    netif->hwaddr_len = DOT3_MAC_ADDRESS_BYTES;
    memcpy(netif->hwaddr, interface->link.port->address, DOT3_MAC_ADDRESS_BYTES);
    netif->output = etharp_output;
    netif->linkoutput = transmit;
    return ERR_OK;
}

bool dot3_lwip_port_add(dot3_lwip_port *interface, dot3_port *port) {
    dot3_lwip_link_init(&interface->link, &interface->netif, port, interface->frame);
    port->measured |=
        DOT3_MEASURES(DOT3_COUNTER_IN_DISCARDS) | DOT3_MEASURES(DOT3_COUNTER_IN_UNKNOWN_PROTOCOLS);
    if (!netif_add_noaddr(&interface->netif, interface, describe, ethernet_input))
        return false;
    if (!netif_default)
        netif_set_default(&interface->netif);
    netif_set_up(&interface->netif);
    return true;
}

bool dot3_lwip_port_configure(dot3_lwip_port *interface, const dot3_network_record *network) {
    if (!network || network->address == 0) {
#if LWIP_DHCP
        return dhcp_start(&interface->netif) == ERR_OK;
#else
        return false;
#endif
    }
    const ip4_addr_t address = {lwip_htonl(network->address)};
    const ip4_addr_t netmask = {lwip_htonl(network->netmask)};
    const ip4_addr_t gateway = {lwip_htonl(network->gateway)};
    netif_set_addr(&interface->netif, &address, &netmask, &gateway);
    return true;
}

static void time_out_ipv4_fragments(void) {
#if IP_REASSEMBLY
    for (int second = 0; second <= IP_REASS_MAXAGE; second++)
        ip_reass_tmr();
#endif
}

static void time_out_ipv6_fragments(void) {
#if LWIP_IPV6 && LWIP_IPV6_REASS
    for (int second = 0; second <= IPV6_REASS_MAXAGE; second++)
        ip6_reass_tmr();
#endif
}

/* Fragments that never become a datagram keep their buffers until they time out. Each version of IP
 * has a limit of its own, so together they can take all. Then those of the other version go. */
static struct pbuf *allocate(const uint8_t *frame, u16_t length) {
    struct pbuf *packet = pbuf_alloc(PBUF_RAW, length, PBUF_POOL);
    if (packet)
        return packet;
    if (ethernet_read16(frame + ETHERNET_TYPE_OFFSET) == ETHTYPE_IPV6)
        time_out_ipv4_fragments();
    else
        time_out_ipv6_fragments();
    return pbuf_alloc(PBUF_RAW, length, PBUF_POOL);
}

static void deliver(dot3_lwip_port *interface, u16_t length) {
    uint32_t *counters = interface->link.port->counters;
    struct pbuf *packet = allocate(interface->frame, length + ETH_PAD_SIZE);
    if (!packet) {
        counters[DOT3_COUNTER_IN_DISCARDS]++;
        return;
    }
    pbuf_take_at(packet, interface->frame, length, ETH_PAD_SIZE);
    if (interface->netif.input(packet, &interface->netif) != ERR_OK) {
        counters[DOT3_COUNTER_IN_DISCARDS]++;
        pbuf_free(packet);
    }
}

static void follow_link(dot3_lwip_link *link) {
    struct netif *netif = link->netif;
    const bool is_up = link->port->mac.mode != DOT3_MODE_NONE;
    if (netif_is_link_up(netif) && (!is_up || dot3_lwip_link_was_lost(link))) {
        netif_set_link_down(netif);
        dot3_lwip_forget_neighbours(netif);
    }
    if (is_up && !netif_is_link_up(netif))
        netif_set_link_up(netif);
}

bool dot3_lwip_port_poll(dot3_lwip_port *interface) {
    dot3_lwip_link *link = &interface->link;
    follow_link(link);
    dot3_lwip_link_tend(link);
    const size_t length = dot3_port_receive(link->port, interface->frame);
    if (length == 0)
        return false;
    const size_t untagged_length = dot3_lwip_link_take(link, interface->frame, length);
    if (untagged_length > 0)
        deliver(interface, (u16_t)untagged_length);
    /* At the next tick, lwIP's timer might already have ended a short lease. */
    if (link->lease.is_asking)
        dot3_lwip_lease_follow(link);
    return true;
}
