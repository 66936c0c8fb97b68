/* Passes a link's frames, with their VLAN tags, and gives the link's other parts their turns. */
#include "lwip_link.h"

#include <stdio.h>
#include <string.h>

#include "lwip/igmp.h"
#include "lwip/mld6.h"
#include "lwip/prot/iana.h"

#define VLAN_ID_BITS 0x0fff
#define GROUP_BIT 0x01
#define MS_PER_SECOND 1000
#define LINE_BYTES 96

static dot3_lwip_link *links;

void dot3_lwip_link_init(dot3_lwip_link *link, struct netif *netif, dot3_port *port,
                         uint8_t *frame) {
    *link = (dot3_lwip_link){.next = links, .netif = netif, .port = port, .frame = frame};
    links = link;
}

dot3_lwip_link *dot3_lwip_link_of(const struct netif *netif) {
    dot3_lwip_link *link = links;
    while (link && link->netif != netif)
        link = link->next;
    return link;
}

void dot3_lwip_log_address(const dot3_lwip_link *link, const char *format, u32_t address) {
    char line[LINE_BYTES];
    snprintf(line, sizeof line, format, ip4addr_ntoa(&(ip4_addr_t){address}));
    dot3_lwip_log(link->options, line);
}

/* Out */

bool dot3_lwip_link_send(dot3_lwip_link *link, const uint8_t *frame, size_t length) {
    if (!link->vlan || length > ETHERNET_MAX_UNTAGGED_BYTES)
        return dot3_port_transmit(link->port, frame, length);
    uint8_t *tag = link->frame + ETHERNET_TYPE_OFFSET;
    memmove(tag + ETHERNET_TAG_BYTES, frame + ETHERNET_TYPE_OFFSET, length - ETHERNET_TYPE_OFFSET);
    memmove(link->frame, frame, ETHERNET_TYPE_OFFSET);
    ethernet_write16(tag, ETHERNET_TYPE_VLAN);
    ethernet_write16(tag + sizeof(uint16_t), link->vlan);
    return dot3_port_transmit(link->port, link->frame, length + ETHERNET_TAG_BYTES);
}

void dot3_lwip_send_arp(dot3_lwip_link *link, u32_t sender, u32_t target) {
    uint8_t frame[ETHERNET_HEADER_BYTES + SIZEOF_ETHARP_HDR] = {0};
    memset(frame, UINT8_MAX, ETH_HWADDR_LEN);
    memcpy(frame + ETH_HWADDR_LEN, link->port->address, ETH_HWADDR_LEN);
    ethernet_write16(frame + ETHERNET_TYPE_OFFSET, ETHTYPE_ARP);
    struct etharp_hdr *message = (void *)(frame + ETHERNET_HEADER_BYTES);
    message->hwtype = PP_HTONS(LWIP_IANA_HWTYPE_ETHERNET);
    message->proto = PP_HTONS(ETHTYPE_IP);
    message->hwlen = ETH_HWADDR_LEN;
    message->protolen = sizeof sender;
    message->opcode = PP_HTONS(ARP_REQUEST);
    memcpy(&message->shwaddr, link->port->address, ETH_HWADDR_LEN);
    memcpy(&message->sipaddr, &sender, sizeof sender);
    memcpy(&message->dipaddr, &target, sizeof target);
    dot3_lwip_link_send(link, frame, sizeof frame);
}

/* In */

/* The last octet differs soonest, and spares most requests the call. */
static bool is_own(const dot3_lwip_link *link, const uint8_t *mac) {
    const uint8_t *own = link->port->address;
    return mac[ETH_HWADDR_LEN - 1] == own[ETH_HWADDR_LEN - 1] && !memcmp(mac, own, ETH_HWADDR_LEN);
}

/* Returns whether lwIP should get it. */
static bool hear_arp(dot3_lwip_link *link, const uint8_t *frame) {
    const struct etharp_hdr *message = (const void *)(frame + ETHERNET_HEADER_BYTES);
    if (message->proto != PP_HTONS(ETHTYPE_IP) || message->hwlen != ETH_HWADDR_LEN)
        return true;
    dot3_lwip_arp arp = {.sender_mac = message->shwaddr,
                         .is_reply = message->opcode == PP_HTONS(ARP_REPLY),
                         .is_broadcast = frame[0] & GROUP_BIT};
    /* Some routers answer a probe in the name of the host that sent it. */
    if (is_own(link, arp.sender_mac.addr))
        return false;
    memcpy(&arp.sender, &message->sipaddr, sizeof arp.sender);
    memcpy(&arp.target, &message->dipaddr, sizeof arp.target);
    dot3_lwip_lease_hear(link, arp.sender, arp.target);
    dot3_lwip_hops_hear(link, &arp);
    return dot3_lwip_link_local_hear(link, &arp) || dot3_lwip_claims_hear(link, &arp);
}

/* A tag of VLAN 0 only gives a priority. */
static uint16_t vlan_of(const uint8_t *frame) {
    return ethernet_is_tagged(frame) ? ethernet_read16(frame + ETHERNET_HEADER_BYTES) & VLAN_ID_BITS
                                     : 0;
}

static size_t refuse(dot3_lwip_link *link) {
    link->port->counters[DOT3_COUNTER_IN_UNKNOWN_PROTOCOLS]++;
    return 0;
}

size_t dot3_lwip_link_take(dot3_lwip_link *link, uint8_t *frame, size_t length) {
    dot3_port *port = link->port;
    if (port->agent && dot3_agent_take_frame(port->agent, port, frame, length))
        return 0;
    if (vlan_of(frame) != link->vlan)
        return ETHARP_SUPPORT_VLAN && !link->vlan ? length : refuse(link);
    if (ethernet_is_tagged(frame)) {
        uint8_t *tag = frame + ETHERNET_TYPE_OFFSET;
        length -= ETHERNET_TAG_BYTES;
        memmove(tag, tag + ETHERNET_TAG_BYTES, length - ETHERNET_TYPE_OFFSET);
    }

    const uint16_t type = ethernet_read16(frame + ETHERNET_TYPE_OFFSET);
    const bool is_ipv6 = type == ETHTYPE_IPV6 && dot3_lwip_has_ipv6(link->netif);
    if (type != ETHTYPE_IP && type != ETHTYPE_ARP && !is_ipv6)
        return refuse(link);
    /* A loop brings the board's own frames back, and it would take itself for a rival. */
    const uint8_t *sender = frame + ETH_HWADDR_LEN;
    if (is_own(link, sender) || (sender[0] & GROUP_BIT))
        return 0;
    link->is_open = true;
    memcpy(&link->sender, sender, ETH_HWADDR_LEN);
    if (type == ETHTYPE_ARP)
        return hear_arp(link, frame) ? length : 0;
    const uint8_t *packet = frame + ETHERNET_HEADER_BYTES;
    if (is_ipv6)
        dot3_lwip_routers_hear(link, packet, length - ETHERNET_HEADER_BYTES);
    else if (link->lease.is_asking)
        dot3_lwip_lease_hear_packet(link, packet, length - ETHERNET_HEADER_BYTES);
    return length;
}

/* In time */

static void configure(dot3_lwip_link *link) {
    const dot3_options *options = dot3_agent_options(link->port->agent);
    link->options = options;
    link->second_ms = link->port->now_ms;
    if (options->ports[0] != link->port)
        return;
    const dot3_vlan_record *vlan = DOT3_CONFIG_RECORD(options, VLAN, dot3_vlan_record);
    link->vlan = vlan ? vlan->id : 0;
    link->takes_link_local = DOT3_CONFIG_RECORD(options, MDNS, dot3_mdns_record) != NULL;
}

static void forget_network(dot3_lwip_link *link) {
    link->link_losses = link->port->link_losses;
    link->is_open = false;
    link->has_reported = false;
    link->claim.announced = IPADDR_ANY;
    dot3_lwip_hops_forget(link);
    dot3_lwip_lease_doubt(link);
    dot3_lwip_routers_forget(link);
}

/* lwIP says all this when the link comes up, while spanning tree still blocks the port. */
static void report_again(dot3_lwip_link *link) {
    link->has_reported = true;
    link->claim.announced = IPADDR_ANY;
    link->routers.wait_s = 0;
#if LWIP_IGMP
    if (link->netif->flags & NETIF_FLAG_IGMP)
        igmp_report_groups(link->netif);
#endif
#if LWIP_IPV6 && LWIP_IPV6_MLD
    mld6_report_groups(link->netif);
#endif
    dot3_lwip_announce_again(link->netif);
}

static void count_second(dot3_lwip_link *link) {
    link->second_ms += MS_PER_SECOND;
    dot3_lwip_lease_count_second(link);
    if (!dot3_lwip_is_linked(link->netif))
        return;
    dot3_lwip_link_local_count_second(link);
    dot3_lwip_claims_count_second(link);
    if (dot3_lwip_has_ipv6(link->netif))
        dot3_lwip_routers_count_second(link);
}

void dot3_lwip_link_tend(dot3_lwip_link *link) {
    const dot3_port *port = link->port;
    if (port->now_ms == link->tended_ms && link->options && !dot3_lwip_link_was_lost(link))
        return;
    link->tended_ms = port->now_ms;
    if (!link->options && port->agent)
        configure(link);
    if (!link->options)
        return;
    if (dot3_lwip_link_was_lost(link))
        forget_network(link);
    dot3_lwip_tend_replies(link);
    dot3_lwip_lease_follow(link);
    if (port->now_ms - link->second_ms >= MS_PER_SECOND)
        count_second(link);
    if (!dot3_lwip_is_linked(link->netif))
        return;
    if (link->is_open && !link->has_reported)
        report_again(link);
    dot3_lwip_tend_gateway(link);
}
