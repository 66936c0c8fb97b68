/* What the files of the lwIP binding share. */
#ifndef DOT3_LWIP_PRIVATE_H
#define DOT3_LWIP_PRIVATE_H

#include "dot3_lwip.h"
#include "lwip/etharp.h"
#include "lwip/nd6.h"

/* lwip_agent.c */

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

/* lwip_numbers.c */

bool dot3_lwip_number(void *context, uint32_t number, bool of_ipv6, uint32_t *value);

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
