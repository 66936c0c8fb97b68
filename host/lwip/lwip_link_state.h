/* What dot3 remembers of a link whose frames pass through its hands. No program needs to read it.
 */
#ifndef DOT3_LWIP_LINK_STATE_H
#define DOT3_LWIP_LINK_STATE_H

#include "dot3.h"
#include "lwip/netif.h"
#include "lwip/prot/ethernet.h"

/* IPv4 addresses in these structs are in network order, and 0 is none. */

/* A neighbour that is asked by ARP until it answers. */
typedef struct {
    u32_t address;
    uint32_t last_ms; /* of the last question, or of its answer */
    uint8_t unanswered;
    bool has_answered;
} dot3_lwip_hop;

typedef struct {
    ip4_addr_t address, netmask, gateway;
    u32_t server, last_heard_server;
    uint32_t seconds, age_s, renew_at_s, rebind_at_s, retry_s;
    uint32_t asking_s; /* for how long a server's answer has been missing */
    uint32_t home_s;   /* for how long `is_home` has held */
    bool is_asking;
    /* These two count from the time when the link came up. */
    bool is_confirmed; /* a server has granted it */
    bool is_home;      /* a host of the lease's network has been heard */
} dot3_lwip_lease;

typedef struct {
    u32_t announced;
    uint32_t conflicts;
    u32_t disputed; /* since the last second */
    struct eth_addr rival;
    uint16_t claimed_s, defended_s; /* these count down */
} dot3_lwip_claim;

typedef struct {
    u32_t address; /* the one that is probed for, or in use */
    uint8_t probes, losses, wait_s;
    bool is_lost;
} dot3_lwip_link_local;

typedef struct {
    uint32_t soliciting_s;
    uint8_t wait_s, duplicate_s; /* these count down */
    bool has_advertised;
#if LWIP_IPV6
    u32_t router_of[LWIP_IPV6_NUM_ADDRESSES]; /* the last word of the router's address */
#endif
} dot3_lwip_routers;

typedef struct dot3_lwip_link {
    struct dot3_lwip_link *next;
    struct netif *netif;
    dot3_port *port;
    uint8_t *frame; /* DOT3_FRAME_MAX_BYTES, in which a frame gets its tag */
    const dot3_options *options;
    uint32_t tended_ms, second_ms, link_losses;
    uint16_t vlan;
    bool takes_link_local;
    bool is_open; /* the switch has forwarded a frame since the link came up */
    bool has_reported;
    struct eth_addr sender; /* of the last frame */
    u32_t checked_hop;      /* in this tick */
    bool is_checked_hop_known;
    dot3_lwip_hop gateway;
    uint8_t gateway_state;
    dot3_lwip_lease lease;
    dot3_lwip_claim claim;
    dot3_lwip_link_local link_local;
    dot3_lwip_routers routers;
} dot3_lwip_link;

#endif
