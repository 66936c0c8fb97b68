/* dot3 on lwIP's raw API, IPv4. Call these where lwIP may be called.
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

#ifdef __cplusplus
}
#endif

#endif
