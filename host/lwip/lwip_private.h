/* What the files of the lwIP binding share. */
#ifndef DOT3_LWIP_PRIVATE_H
#define DOT3_LWIP_PRIVATE_H

#include "dot3_lwip.h"
#include "lwip/etharp.h"
#include "lwip/nd6.h"

/* lwip_agent.c */

/* The last one to be bound, or NULL. */
extern const dot3_lwip_agent *dot3_lwip_binding;

/* Returns false if the datagram should be tried again later. */
bool dot3_lwip_send(struct udp_pcb *pcb, struct netif *netif, const ip_addr_t *source,
                    const ip_addr_t *to, uint16_t port, const uint8_t *data, size_t length);

/* lwip_hops.c */

/* Whether a notification for this address would get as far as its next hop. If not, it asks. */
bool dot3_lwip_can_reach(struct netif *netif, const ip4_addr_t *to);

/* lwip_ipv6.c. Both fail without LWIP_IPV6. */

/* Gives an Ethernet netif a link-local address, and the record's or else those of SLAAC. Does
 * nothing to one that has IPv6 already. */
bool dot3_lwip_add_ipv6_addresses(struct netif *netif, const dot3_ipv6_record *settings);

bool dot3_lwip_notify_over_ipv6(const dot3_lwip_agent *binding, const uint8_t *address,
                                uint16_t port, const uint8_t *data, size_t length);

#if LWIP_IPV6
/* The MAC address of the next hop, or NULL. Looking it up is also what makes lwIP ask for it. */
static inline const u8_t *dot3_lwip_find_neighbour(struct netif *netif, const ip6_addr_t *to) {
    const u8_t *hardware_address = NULL;
    nd6_get_next_hop_addr_or_queue(netif, NULL, to, &hardware_address);
    return hardware_address;
}
#endif

/* lwip_mdns.c */

/* Answers as NAME.local, and announces _snmp._udp. It fails unless mdns.cmake has added lwIP's
 * responder. */
bool dot3_lwip_announce(const dot3_lwip_agent *binding, struct netif *netif);

/* Does nothing on a netif that announces no name. */
void dot3_lwip_announce_again(struct netif *netif);

/* lwip_mdns_absent.c */

/* Says which records the host `name` lacks, if the query asks for one. Returns whether that answers
 * all of it. */
bool dot3_lwip_deny_records(struct udp_pcb *pcb, struct pbuf *query, const ip_addr_t *from,
                            u16_t port, const char *name);
err_t dot3_lwip_mdns_send(struct udp_pcb *pcb, struct pbuf *packet, const ip_addr_t *to, u16_t port,
                          struct netif *netif);

/* lwip_numbers.c */

bool dot3_lwip_number(void *context, uint32_t number, bool of_ipv6, uint32_t *value);

/* lwip_way_out.c */

bool dot3_lwip_way_out_number(uint32_t number, uint32_t *value);

static inline void dot3_lwip_log(const dot3_options *options, const char *line) {
    if (options->platform.log)
        options->platform.log(options->platform.context, line);
}

static inline bool dot3_lwip_is_linked(const struct netif *netif) {
    return netif_is_up(netif) && netif_is_link_up(netif);
}

/* It is 0.0.0.0 if there is no way. */
static inline const ip4_addr_t *dot3_lwip_next_hop(const struct netif *netif,
                                                   const ip4_addr_t *to) {
    const u32_t foreign_bits =
        (to->addr ^ netif_ip4_addr(netif)->addr) & netif_ip4_netmask(netif)->addr;
    return foreign_bits && !ip4_addr_islinklocal(to) ? netif_ip4_gw(netif) : to;
}

static inline bool dot3_lwip_is_in_arp_table(struct netif *netif, const ip4_addr_t *address) {
    struct eth_addr *hardware_address;
    const ip4_addr_t *found;
    return etharp_find_addr(netif, address, &hardware_address, &found) >= 0;
}

/* Whether IPv6 has been started on it, by dot3 or by the firmware around it. */
static inline bool dot3_lwip_has_ipv6(const struct netif *netif) {
#if LWIP_IPV6
    return !ip6_addr_isinvalid(netif_ip6_addr_state(netif, 0));
#else
    (void)netif;
    return false;
#endif
}

/* The cable may be in another socket when the link comes back. */
static inline void dot3_lwip_forget_neighbours(struct netif *netif) {
    etharp_cleanup_netif(netif);
#if LWIP_IPV6
    nd6_cleanup_netif(netif);
#endif
}

#endif
