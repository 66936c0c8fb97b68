#include "lwip_private.h"

#include <string.h>

#include "lwip/ip.h"

const dot3_lwip_agent *dot3_lwip_binding;

/* lwIP copies `data` only if it has to queue the datagram. */
bool dot3_lwip_send(struct udp_pcb *pcb, struct netif *netif, const ip_addr_t *source,
                    const ip_addr_t *to, uint16_t port, const uint8_t *data, size_t length) {
    struct pbuf *packet = pbuf_alloc(PBUF_RAW, (u16_t)length, PBUF_REF);
    if (!packet)
        return false;
    packet->payload = (void *)(uintptr_t)data;
    const err_t result = udp_sendto_if_src(pcb, packet, to, port, netif, source);
    pbuf_free(packet);
    /* The tick that raises linkDown runs before lwIP has heard of it, so the port refuses. */
    return result != ERR_MEM && result != ERR_IF && result != ERR_RTE;
}

/* Requests */

static uint8_t if_index_of(const dot3_lwip_agent *binding, const struct netif *netif) {
    for (uint8_t at = 0; at < DOT3_LIMIT_PORTS; at++) {
        if (binding->netifs[at] == netif)
            return at + 1;
    }
    return 0;
}

static bool is_for_many(const struct pbuf *packet) {
    return (packet->flags & (PBUF_FLAG_LLBCAST | PBUF_FLAG_LLMCAST)) ||
           ip_addr_isbroadcast(ip_current_dest_addr(), ip_current_input_netif()) ||
           ip_addr_ismulticast(ip_current_dest_addr());
}

static void put_address(dot3_address *address, const ip_addr_t *from) {
    address->is_ipv6 = IP_IS_V6(from);
#if LWIP_IPV6
    if (address->is_ipv6) {
        memcpy(address->ipv6, ip_2_ip6(from)->addr, sizeof address->ipv6);
        return;
    }
#endif
    address->ipv4 = lwip_ntohl(ip_2_ip4(from)->addr);
}

static void receive(void *context, struct udp_pcb *pcb, struct pbuf *packet, const ip_addr_t *from,
                    u16_t port) {
    dot3_lwip_agent *binding = context;
    struct netif *arrival = ip_current_input_netif();
    const bool broadcast = is_for_many(packet);
    packet = pbuf_coalesce(packet, PBUF_RAW);
    if (packet->len == packet->tot_len) {
        /* Member by member, since an initializer would call memset for each request. */
        dot3_datagram request;
        request.data = packet->payload;
        request.length = packet->len;
        request.arrival_port = if_index_of(binding, arrival);
        request.broadcast = broadcast;
        put_address(&request.source, from);
        const uint8_t *reply;
        const size_t length = dot3_agent_receive(binding->agent, &request, &reply);
        /* A manager accepts a reply only from the address that it asked. */
        if (length > 0)
            dot3_lwip_send(pcb, arrival, ip_current_dest_addr(), from, port, reply, length);
    }
    pbuf_free(packet);
}

/* Notifications */

static bool is_usable(const struct netif *netif) {
    return netif && dot3_lwip_is_linked(netif) && !ip4_addr_isany(netif_ip4_addr(netif));
}

static bool send_notification(void *context, const dot3_address *address, uint16_t port,
                              const uint8_t *data, size_t length) {
    dot3_lwip_agent *binding = context;
    if (address->is_ipv6) {
        const bool is_on = IP_IS_ANY_TYPE_VAL(binding->pcb->local_ip);
        return is_on && dot3_lwip_notify_over_ipv6(binding, address->ipv6, port, data, length);
    }
    const ip_addr_t to = IPADDR4_INIT(lwip_htonl(address->ipv4));
    /* lwIP has no route to 127.0.0.0/8, where the emulator's gateway finds trap receivers. */
    struct netif *netif = ip4_route(ip_2_ip4(&to));
    if (!netif)
        netif = netif_default;
    if (!is_usable(netif) || !dot3_lwip_can_reach(netif, ip_2_ip4(&to)))
        return false;
    return dot3_lwip_send(binding->pcb, netif, &netif->ip_addr, &to, port, data, length);
}

static uint32_t local_address(void *context) {
    (void)context;
    return netif_default ? lwip_ntohl(netif_ip4_addr(netif_default)->addr) : 0;
}

/* Start-up */

/* ESP-IDF adds an interface to lwIP only once it starts, and takes its IPv6 addresses away whenever
 * it is down. So this is asked at every tick. */
static void tend_netif(void *context) {
    dot3_lwip_agent *binding = context;
    struct netif *netif = binding->netifs[0];
    if (!netif || !netif_is_up(netif))
        return;
    /* On a netif that is not dot3's, only an empty table makes a notification wait for an answer.
     */
    if (binding->had_link && !netif_is_link_up(netif))
        dot3_lwip_forget_neighbours(netif);
    binding->had_link = netif_is_link_up(netif);
    if (binding->ipv6 && !dot3_lwip_add_ipv6_addresses(netif, binding->ipv6)) {
        dot3_lwip_log(dot3_agent_options(binding->agent),
                      "no IPv6 address: SLAAC needs LWIP_IPV6_AUTOCONFIG");
        binding->ipv6 = NULL;
    }
    if (binding->mdns && !dot3_lwip_announce(binding, netif))
        dot3_lwip_log(dot3_agent_options(binding->agent),
                      "no mDNS: it needs MDNS in dot3_add_agent, or CONFIG_DOT3_MDNS");
    binding->mdns = NULL;
}

bool dot3_lwip_agent_bind(dot3_lwip_agent *binding, dot3_agent *agent, uint16_t udp_port) {
    const dot3_options *options = dot3_agent_options(agent);
    const dot3_ipv6_record *ipv6 = DOT3_CONFIG_RECORD(options, IPV6, dot3_ipv6_record);
    if (ipv6 && !LWIP_IPV6) {
        dot3_lwip_log(options, "no IPv6: it needs LWIP_IPV6");
        ipv6 = NULL;
    }
    struct udp_pcb *pcb = udp_new_ip_type(ipv6 ? IPADDR_TYPE_ANY : IPADDR_TYPE_V4);
    if (!pcb)
        return false;
    if (udp_bind(pcb, ipv6 ? IP_ANY_TYPE : IP4_ADDR_ANY, udp_port) != ERR_OK) {
        udp_remove(pcb);
        return false;
    }
    *binding = (dot3_lwip_agent){.agent = agent,
                                 .pcb = pcb,
                                 .ipv6 = ipv6,
                                 .mdns = DOT3_CONFIG_RECORD(options, MDNS, dot3_mdns_record)};
    dot3_lwip_binding = binding;
    udp_recv(pcb, receive, binding);
    const dot3_transport transport = {.context = binding,
                                      .send = send_notification,
                                      .local_address = local_address,
                                      .poll = tend_netif};
    dot3_agent_set_transport(agent, &transport);
    return true;
}

void dot3_lwip_agent_map(dot3_lwip_agent *binding, uint8_t if_index, struct netif *netif) {
    if (if_index >= 1 && if_index <= DOT3_LIMIT_PORTS)
        binding->netifs[if_index - 1] = netif;
}
