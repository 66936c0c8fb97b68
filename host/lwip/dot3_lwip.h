/* dot3 on lwIP's raw API. Call these where lwIP may be called.
 *
 * The two halves stand alone: firmware that already has a netif needs only dot3_lwip_agent. */
#ifndef DOT3_LWIP_H
#define DOT3_LWIP_H

#include "dot3.h"
#include "lwip/netif.h"
#include "lwip/udp.h"

#ifdef __cplusplus
extern "C" {
#endif

/* A port as a network interface */

typedef struct {
    struct netif netif;
    dot3_port *port;
    uint8_t frame[DOT3_FRAME_MAX_BYTES]; /* in either direction: lwIP is given a copy */
} dot3_lwip_port;

/* Adds the netif, up and without an address. It becomes the default if there is none.
 * Call it before dot3_agent_start: it adds the counters that it keeps to `port->measured`. */
bool dot3_lwip_port_add(dot3_lwip_port *interface, dot3_port *port);

/* Gives the netif the network record's static address, or else starts DHCP. NULL asks DHCP too. */
bool dot3_lwip_port_configure(dot3_lwip_port *interface, const dot3_network_record *network);

/* Follows the link and hands lwIP at most one frame. Returns whether there was one. */
bool dot3_lwip_port_poll(dot3_lwip_port *interface);

/* The same, but LLDP's frames go to the agent. */
bool dot3_lwip_port_serve(dot3_lwip_port *interface, dot3_agent *agent);

/* The agent on a UDP port */

/* A next hop that a notification waits for. */
typedef struct {
    ip4_addr_t address;
    uint32_t asked_ms;
} dot3_lwip_resolution;

typedef struct {
    dot3_agent *agent;
    struct udp_pcb *pcb;
    struct netif *netifs[DOT3_LIMIT_PORTS]; /* by ifIndex - 1 */
    dot3_lwip_resolution resolutions[DOT3_CONFIG_IMAGE_MAX_TARGETS];
} dot3_lwip_agent;

/* Answers requests on `udp_port`, and becomes the agent's transport. */
bool dot3_lwip_agent_bind(dot3_lwip_agent *binding, dot3_agent *agent, uint16_t udp_port);

/* After binding, says which netif is the port `if_index`. Requests that arrive on another
 * netif are out of band: a Set from there is never undone. */
void dot3_lwip_agent_map(dot3_lwip_agent *binding, uint8_t if_index, struct netif *netif);

/* For dot3_extensions, before binding: the state of the netifs that will be mapped. The counters
 * need MIB2_STATS, and a few LWIP_STATS_LARGE. */
dot3_ip_stack dot3_lwip_ip_stack(dot3_lwip_agent *binding);

/* IPv6. Both fail without LWIP_IPV6. */

/* Gives an Ethernet netif a link-local address, and the record's or else those of SLAAC. Does
 * nothing to one that has IPv6 already. */
bool dot3_lwip_start_ipv6(struct netif *netif, const dot3_ipv6_record *settings);

/* After binding: requests and notifications travel over IPv6 too. */
bool dot3_lwip_agent_add_ipv6(dot3_lwip_agent *binding);

/* mDNS */

typedef struct {
    const dot3_mdns_record *record; /* NULL if the configuration has none */
    bool over_ipv6;
    uint16_t udp_port;
    uint8_t board_id[DOT3_LIMIT_BOARD_ID_BYTES];
    dot3_platform platform; /* for its log */
} dot3_lwip_mdns;

dot3_lwip_mdns dot3_lwip_mdns_of(const dot3_options *options, uint16_t udp_port);

/* Answers as NAME.local, and announces _snmp._udp. Call it once, with a record. It fails unless
 * mdns.cmake has added lwIP's responder. */
bool dot3_lwip_start_mdns(struct netif *netif, const dot3_lwip_mdns *settings);

#ifdef __cplusplus
}
#endif

#endif
