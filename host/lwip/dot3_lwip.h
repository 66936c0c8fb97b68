/* dot3 on lwIP's raw API. Call these where lwIP may be called.
 *
 * The two halves stand alone: firmware that already has a netif needs only dot3_lwip_agent. */
#ifndef DOT3_LWIP_H
#define DOT3_LWIP_H

#include "dot3.h"
#include "lwip/netif.h"
#include "lwip/udp.h"
#include "lwip_link_state.h"

#ifdef __cplusplus
extern "C" {
#endif

/* A port as a network interface */

typedef struct {
    struct netif netif;
    dot3_lwip_link link;
    uint8_t frame[DOT3_FRAME_MAX_BYTES]; /* in either direction: lwIP is given a copy */
} dot3_lwip_port;

/* Adds the netif, up and without an address. It becomes the default if there is none.
 * Call it before dot3_agent_start: it adds the counters that it keeps to `port->measured`. */
bool dot3_lwip_port_add(dot3_lwip_port *interface, dot3_port *port);

/* Gives the netif the network record's static address, or else starts DHCP. NULL asks DHCP too. */
bool dot3_lwip_port_configure(dot3_lwip_port *interface, const dot3_network_record *network);

/* Follows the link, watches the way out, and takes at most one frame: a neighbour's for the port's
 * agent, any other for lwIP. Returns whether there was one. The agent's first port is on the
 * configuration's VLAN. */
bool dot3_lwip_port_poll(dot3_lwip_port *interface);

/* For netif_set_hostname: the mDNS name, or else one made from system.name or from the MAC address.
 * With no serial cable, a user finds the board by it among the leases. */
const char *dot3_lwip_host_name(const dot3_options *options, const uint8_t *mac_address);

/* For LWIP_HOOK_DHCP_APPEND_OPTIONS: adds a client identifier, which some servers insist on. */
struct dhcp_msg;
void dot3_lwip_add_client_id(struct netif *netif, struct dhcp_msg *message, u16_t *options_length);

/* The agent on a UDP port */

typedef struct {
    dot3_agent *agent;
    struct udp_pcb *pcb;
    struct netif *netifs[DOT3_LIMIT_PORTS]; /* by ifIndex - 1 */
    /* Set this to NULL after binding, if the netif's IPv6 addresses are yours to give. */
    const dot3_ipv6_record *ipv6;
    const dot3_mdns_record *mdns; /* until it has been started */
    bool had_link;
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
