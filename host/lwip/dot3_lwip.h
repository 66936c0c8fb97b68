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

/* Follows the link and takes at most one frame: LLDP's for the port's agent, any other for lwIP.
 * Returns whether there was one. */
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
    /* Set this to NULL after binding, if the netif's IPv6 addresses are yours to give. */
    const dot3_ipv6_record *ipv6;
    const dot3_mdns_record *mdns; /* until it has been started */
} dot3_lwip_agent;

/* Answers requests on `udp_port`, and becomes the agent's transport. It does so over IPv6 too if
 * the configuration asks for that. */
bool dot3_lwip_agent_bind(dot3_lwip_agent *binding, dot3_agent *agent, uint16_t udp_port);

/* After binding, says which netif is the port `if_index`. Requests that arrive on another netif are
 * out of band: a Set from there is never undone.
 *
 * Once the netif of port 1 is up, it gets what the configuration asks for: IPv6 addresses, unless
 * it has some, and a name by mDNS. The log says if lwIP was built without either. */
void dot3_lwip_agent_map(dot3_lwip_agent *binding, uint8_t if_index, struct netif *netif);

/* For dot3_options: the state of the netifs that the last binding has mapped. The counters need
 * MIB2_STATS, and a few LWIP_STATS_LARGE. */
dot3_ip_stack dot3_lwip_ip_stack(void);

/* All of it for a board with one port: starts the agent, binds it to the configuration's UDP port,
 * and maps the netif. `options` have been through dot3_choose_config. Returns NULL, having set
 * binding->agent, or else the problem. */
const char *dot3_lwip_start(dot3_lwip_agent *binding, const dot3_options *options, dot3_port *port,
                            struct netif *netif, uint64_t now_ms);

#ifdef __cplusplus
}
#endif

#endif
