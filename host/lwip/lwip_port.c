#include "lwip_private.h"

#include <string.h>

#include "../drivers/ethernet.h"
#include "lwip/dhcp.h"
#include "lwip/etharp.h"
#include "netif/ethernet.h"

#define ETHERNET_MTU 1500

static err_t transmit(struct netif *netif, struct pbuf *packet) {
    dot3_lwip_port *interface = netif->state;
    const u16_t length = packet->tot_len - ETH_PAD_SIZE;
    const uint8_t *frame = pbuf_get_contiguous(packet, interface->frame, sizeof interface->frame,
                                               length, ETH_PAD_SIZE);
    if (!frame) {
        interface->port->counters[DOT3_COUNTER_OUT_DISCARDS]++;
        return ERR_BUF;
    }
    return dot3_port_transmit(interface->port, frame, length) ? ERR_OK : ERR_IF;
}

static err_t describe(struct netif *netif) {
    const dot3_lwip_port *interface = netif->state;
    netif->name[0] = 'e';
    netif->name[1] = 'n';
    netif->mtu = ETHERNET_MTU;
    netif->flags = NETIF_FLAG_BROADCAST | NETIF_FLAG_ETHARP | NETIF_FLAG_ETHERNET;
    netif->hwaddr_len = DOT3_MAC_ADDRESS_BYTES;
    memcpy(netif->hwaddr, interface->port->address, DOT3_MAC_ADDRESS_BYTES);
    netif->output = etharp_output;
    netif->linkoutput = transmit;
    return ERR_OK;
}

bool dot3_lwip_port_add(dot3_lwip_port *interface, dot3_port *port) {
    interface->port = port;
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

static bool is_known_protocol(const dot3_lwip_port *interface) {
    const uint16_t type = ethernet_read16(interface->frame + ETHERNET_TYPE_OFFSET);
    if (type == ETHTYPE_IPV6)
        return dot3_lwip_has_ipv6(&interface->netif);
    return type == ETHTYPE_IP || type == ETHTYPE_ARP ||
           (ETHARP_SUPPORT_VLAN && type == ETHTYPE_VLAN);
}

static void deliver(dot3_lwip_port *interface, u16_t length) {
    uint32_t *counters = interface->port->counters;
    if (!is_known_protocol(interface)) {
        counters[DOT3_COUNTER_IN_UNKNOWN_PROTOCOLS]++;
        return;
    }
    struct pbuf *packet = pbuf_alloc(PBUF_RAW, length + ETH_PAD_SIZE, PBUF_POOL);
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

static void follow_link(struct netif *netif, bool up) {
    if (up == netif_is_link_up(netif))
        return;
    if (up) {
        netif_set_link_up(netif);
    } else {
        netif_set_link_down(netif);
        dot3_lwip_forget_neighbours(netif);
    }
}

bool dot3_lwip_port_poll(dot3_lwip_port *interface) {
    dot3_agent *agent = interface->port->agent;
    follow_link(&interface->netif, interface->port->mac.mode != DOT3_MODE_NONE);
    const size_t length = dot3_port_receive(interface->port, interface->frame);
    if (length == 0)
        return false;
    if (!agent || !dot3_agent_take_frame(agent, interface->port, interface->frame, length))
        deliver(interface, (u16_t)length);
    return true;
}
