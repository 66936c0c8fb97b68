/* A link whose frames pass through dot3's hands on their way to and from lwIP: that of a
 * dot3_lwip_port, or the ESP32's own Ethernet. */
#ifndef DOT3_LWIP_LINK_H
#define DOT3_LWIP_LINK_H

#include "../drivers/ethernet.h"
#include "lwip/opt.h" /* before any header of lwip/prot, since the Pico's cc.h reads NO_SYS */
#include "lwip/prot/etharp.h"
#include "lwip_private.h"

/* For the owner of the netif: lwip_link.c */

/* `frame` has DOT3_FRAME_MAX_BYTES, and may be the one that frames are received in. */
void dot3_lwip_link_init(dot3_lwip_link *link, struct netif *netif, dot3_port *port,
                         uint8_t *frame);

/* Call it after each dot3_agent_poll, once lwIP knows whether the link is up. */
void dot3_lwip_link_tend(dot3_lwip_link *link);

/* Returns the length of the frame that lwIP should get, now without its tag, or 0. The parts that
 * hear a frame send none, since they might overwrite it. */
size_t dot3_lwip_link_take(dot3_lwip_link *link, uint8_t *frame, size_t length);

bool dot3_lwip_link_send(dot3_lwip_link *link, const uint8_t *frame, size_t length);

/* Among the parts of a link */

/* NULL for a netif that is somebody else's. */
dot3_lwip_link *dot3_lwip_link_of(const struct netif *netif);

/* A broadcast request. From no sender it is a probe, and for the sender itself an announcement. */
void dot3_lwip_send_arp(dot3_lwip_link *link, u32_t sender, u32_t target);

/* `format` has one %s, for the address. */
void dot3_lwip_log_address(const dot3_lwip_link *link, const char *format, u32_t address);

typedef struct {
    struct eth_addr sender_mac;
    u32_t sender, target;
    bool is_reply, is_broadcast;
} dot3_lwip_arp;

static inline u32_t dot3_lwip_address_of(const dot3_lwip_link *link) {
    return netif_ip4_addr(link->netif)->addr;
}

static inline bool dot3_lwip_is_link_local(const dot3_lwip_link *link) {
    return link->link_local.address && link->link_local.address == dot3_lwip_address_of(link);
}

/* The link has been lost since the last tending, though it may be back. */
static inline bool dot3_lwip_link_was_lost(const dot3_lwip_link *link) {
    return link->link_losses != link->port->link_losses;
}

/* lwip_hops.c */

void dot3_lwip_hops_hear(dot3_lwip_link *link, const dot3_lwip_arp *arp);
void dot3_lwip_hops_forget(dot3_lwip_link *link);
void dot3_lwip_tend_gateway(dot3_lwip_link *link);

/* lwip_replies.c */

void dot3_lwip_tend_replies(dot3_lwip_link *link);

/* lwip_lease.c */

void dot3_lwip_lease_hear(dot3_lwip_link *link, u32_t sender, u32_t target);
void dot3_lwip_lease_hear_packet(dot3_lwip_link *link, const uint8_t *packet, size_t length);
/* Call it soon after lwIP may have got a lease. */
void dot3_lwip_lease_follow(dot3_lwip_link *link);
void dot3_lwip_lease_count_second(dot3_lwip_link *link);
void dot3_lwip_lease_doubt(dot3_lwip_link *link);
/* Asks whether the lease still suits the network, as lwIP does when the link comes up. */
void dot3_lwip_lease_check(dot3_lwip_link *link);
/* A DOT3_DHCP_STATE_... */
uint32_t dot3_lwip_lease_state(const dot3_lwip_link *link);
/* Whether no server answers, and nothing shows that an earlier lease is good on this network. */
bool dot3_lwip_is_stranded(const dot3_lwip_link *link);
/* Whether the netif's address is static, or a lease that is good on this network. */
bool dot3_lwip_is_settled(const dot3_lwip_link *link);
/* The address that lwIP is probing for, before it takes a lease. */
u32_t dot3_lwip_offered_address(const dot3_lwip_link *link);
/* Whether lwIP itself defends the address. */
bool dot3_lwip_lease_is_defended(const dot3_lwip_link *link);

/* lwip_claims.c */

/* Returns false for a message that lwIP would mistake for a conflict. */
bool dot3_lwip_claims_hear(dot3_lwip_link *link, const dot3_lwip_arp *arp);
void dot3_lwip_count_conflict(dot3_lwip_link *link, const struct eth_addr *rival);
void dot3_lwip_claims_count_second(dot3_lwip_link *link);

/* lwip_link_local.c */

/* Returns whether the message was about the link-local address. */
bool dot3_lwip_link_local_hear(dot3_lwip_link *link, const dot3_lwip_arp *arp);
void dot3_lwip_link_local_count_second(dot3_lwip_link *link);

/* lwip_routers.c, for a netif that has IPv6 */

void dot3_lwip_routers_hear(dot3_lwip_link *link, const uint8_t *packet, size_t length);
void dot3_lwip_routers_count_second(dot3_lwip_link *link);
void dot3_lwip_routers_forget(dot3_lwip_link *link);

#endif
