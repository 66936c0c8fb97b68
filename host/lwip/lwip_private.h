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

typedef enum {
    DOT3_LWIP_HOP_NEW,     /* nobody has asked for it yet */
    DOT3_LWIP_HOP_AWAITED, /* notifications are safer in the agent's queue than in lwIP's */
    DOT3_LWIP_HOP_SILENT,  /* it must not hold them up any longer */
} dot3_lwip_hop;

/* For a next hop whose MAC address is not known. `name` is any word but 0 that stands for it. */
dot3_lwip_hop dot3_lwip_await_hop(dot3_lwip_agent *binding, uint32_t name);
void dot3_lwip_hop_found(dot3_lwip_agent *binding, uint32_t name);

/* lwip_ipv6.c. Both fail without LWIP_IPV6. */

/* Gives an Ethernet netif a link-local address, and the record's or else those of SLAAC. Does
 * nothing to one that has IPv6 already. */
bool dot3_lwip_add_ipv6_addresses(struct netif *netif, const dot3_ipv6_record *settings);

bool dot3_lwip_notify_over_ipv6(dot3_lwip_agent *binding, const uint8_t *address, uint16_t port,
                                const uint8_t *data, size_t length);

/* lwip_mdns.c */

/* Answers as NAME.local, and announces _snmp._udp. It fails unless mdns.cmake has added lwIP's
 * responder. */
bool dot3_lwip_announce(const dot3_lwip_agent *binding, struct netif *netif);

/* lwip_numbers.c */

bool dot3_lwip_number(void *context, uint32_t number, bool of_ipv6, uint32_t *value);

static inline void dot3_lwip_log(const dot3_options *options, const char *line) {
    if (options->platform.log)
        options->platform.log(options->platform.context, line);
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

/* A switch forwards some time after the link is back. With its neighbours forgotten, notifications
 * wait for an answer, which shows that it does. */
static inline void dot3_lwip_forget_neighbours(struct netif *netif) {
    etharp_cleanup_netif(netif);
#if LWIP_IPV6
    nd6_cleanup_netif(netif);
#endif
}

#endif
