#include "dot3_lwip.h"

#include "lwip/etharp.h"
#include "lwip/ip.h"
#include "lwip/sys.h"

/* How long a notification waits for ARP. A dead target must not hold up the others for ever. */
#define RESOLVE_PATIENCE_MS 3000u
/* For this long, a next hop that did not answer is not waited for again. */
#define RESOLVE_MEMORY_MS 60000u

/* lwIP copies `data` only if it has to queue the datagram. */
static err_t send_from(struct udp_pcb *pcb, struct netif *netif, const ip_addr_t *source,
                       const ip_addr_t *to, uint16_t port, const uint8_t *data, size_t length) {
    struct pbuf *packet = pbuf_alloc(PBUF_RAW, (u16_t)length, PBUF_REF);
    if (!packet)
        return ERR_MEM;
    packet->payload = (void *)(uintptr_t)data;
    const err_t result = udp_sendto_if_src(pcb, packet, to, port, netif, source);
    pbuf_free(packet);
    return result;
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

static void receive(void *context, struct udp_pcb *pcb, struct pbuf *packet, const ip_addr_t *from,
                    u16_t port) {
    dot3_lwip_agent *binding = context;
    struct netif *arrival = ip_current_input_netif();
    const bool broadcast = is_for_many(packet);
    packet = pbuf_coalesce(packet, PBUF_RAW);
    if (packet->len == packet->tot_len) {
        const dot3_datagram request = {
            .data = packet->payload,
            .length = packet->len,
            .source_address = lwip_ntohl(ip_2_ip4(from)->addr),
            .arrival_port = if_index_of(binding, arrival),
            .broadcast = broadcast,
        };
        const uint8_t *reply;
        const size_t length = dot3_agent_receive(binding->agent, &request, &reply);
        /* A manager accepts a reply only from the address that it asked. */
        if (length > 0)
            send_from(pcb, arrival, ip_current_dest_addr(), from, port, reply, length);
    }
    pbuf_free(packet);
}

/* Notifications */

static bool is_usable(const struct netif *netif) {
    return netif && netif_is_up(netif) && netif_is_link_up(netif) &&
           !ip4_addr_isany(netif_ip4_addr(netif));
}

/* The entry for `hop`, or else the one that can best be spared. */
static dot3_lwip_resolution *resolution_for(dot3_lwip_agent *binding, const ip4_addr_t *hop) {
    const uint32_t now = sys_now();
    dot3_lwip_resolution *spare = binding->resolutions;
    for (size_t at = 0; at < LWIP_ARRAYSIZE(binding->resolutions); at++) {
        dot3_lwip_resolution *entry = &binding->resolutions[at];
        if (entry->address.addr == hop->addr)
            return entry;
        const bool older = now - entry->asked_ms > now - spare->asked_ms;
        if (entry->address.addr == IPADDR_ANY || (spare->address.addr != IPADDR_ANY && older))
            spare = entry;
    }
    return spare;
}

/* lwIP keeps only the last datagram for an unresolved address. Until ARP has its answer,
 * notifications are safer in the agent's queue. */
static bool awaits_arp(dot3_lwip_agent *binding, struct netif *netif, const ip4_addr_t *to) {
    if (!(netif->flags & NETIF_FLAG_ETHARP) || ip4_addr_isbroadcast(to, netif) ||
        ip4_addr_ismulticast(to))
        return false;
    const uint32_t foreign_bits =
        (to->addr ^ netif_ip4_addr(netif)->addr) & netif_ip4_netmask(netif)->addr;
    const ip4_addr_t *hop = foreign_bits ? netif_ip4_gw(netif) : to;
    if (hop->addr == IPADDR_ANY)
        return false;

    dot3_lwip_resolution *entry = resolution_for(binding, hop);
    const bool asked = entry->address.addr == hop->addr;
    struct eth_addr *hardware_address;
    const ip4_addr_t *found;
    if (etharp_find_addr(netif, hop, &hardware_address, &found) >= 0) {
        if (asked)
            entry->address.addr = IPADDR_ANY;
        return false;
    }
    if (!asked || sys_now() - entry->asked_ms >= RESOLVE_MEMORY_MS) {
        *entry = (dot3_lwip_resolution){.address = *hop, .asked_ms = sys_now()};
        etharp_query(netif, hop, NULL);
    }
    return sys_now() - entry->asked_ms < RESOLVE_PATIENCE_MS;
}

static bool send_notification(void *context, uint32_t address, uint16_t port, const uint8_t *data,
                              size_t length) {
    dot3_lwip_agent *binding = context;
    const ip_addr_t to = IPADDR4_INIT(lwip_htonl(address));
    /* lwIP has no route to 127.0.0.0/8, where the emulator's gateway finds trap receivers. */
    struct netif *netif = ip4_route(ip_2_ip4(&to));
    if (!netif)
        netif = netif_default;
    if (!is_usable(netif) || awaits_arp(binding, netif, ip_2_ip4(&to)))
        return false;
    const err_t result = send_from(binding->pcb, netif, &netif->ip_addr, &to, port, data, length);
    /* The tick that raises linkDown runs before lwIP has heard of it, so the port refuses. */
    return result != ERR_MEM && result != ERR_IF;
}

static uint32_t local_address(void *context) {
    (void)context;
    return netif_default ? lwip_ntohl(netif_ip4_addr(netif_default)->addr) : 0;
}

bool dot3_lwip_agent_bind(dot3_lwip_agent *binding, dot3_agent *agent, uint16_t udp_port) {
    *binding = (dot3_lwip_agent){.agent = agent, .pcb = udp_new_ip_type(IPADDR_TYPE_V4)};
    if (!binding->pcb)
        return false;
    if (udp_bind(binding->pcb, IP4_ADDR_ANY, udp_port) != ERR_OK) {
        udp_remove(binding->pcb);
        return false;
    }
    udp_recv(binding->pcb, receive, binding);
    const dot3_transport transport = {
        .context = binding, .send = send_notification, .local_address = local_address};
    dot3_agent_set_transport(agent, &transport);
    return true;
}

void dot3_lwip_agent_map(dot3_lwip_agent *binding, uint8_t if_index, struct netif *netif) {
    if (if_index >= 1 && if_index <= DOT3_LIMIT_PORTS)
        binding->netifs[if_index - 1] = netif;
}
