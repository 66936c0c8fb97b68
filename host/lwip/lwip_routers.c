/* Keeps a link's IPv6 addresses in step with its routers.
 *
 * lwIP solicits routers three times, keeps a deprecated address for as long as it is valid even
 * when a new prefix then finds no place, and never tries a duplicate address again. */
#include "lwip_link.h"

#if LWIP_IPV6

#include <string.h>

#include "lwip/inet_chksum.h"
#include "lwip/ip6.h"
#include "lwip/prot/icmp6.h"
#include "lwip/prot/nd6.h"

#define HOP_LIMIT 255
#define OPTION_UNIT_BYTES 8
#define PREFIX_BITS 64
#define PREFIX_BYTES (PREFIX_BITS / 8)
/* While the port may be blocked, then as RFC 4861 has it, and on a network that has no router. */
#define BLOCKED_INTERVAL_S 2
#define USUAL_INTERVAL_S 4
#define PATIENT_INTERVAL_S 60
#define EAGER_S 120
#define DUPLICATE_RETRY_S 60
/* Slot 0 has the link-local address. */
#define FIRST_SLOT 1
#define NO_SLOT 0

/* Prefixes */

#if LWIP_IPV6_AUTOCONFIG

static bool is_automatic(const struct netif *netif, int slot) {
    return !ip6_addr_isinvalid(netif_ip6_addr_state(netif, slot)) &&
           !netif_ip6_addr_isstatic(netif, slot);
}

/* lwIP prefers it again when a router does. */
static void deprecate(struct netif *netif, int slot) {
    netif_ip6_addr_set_pref_life(netif, slot, 0);
    if (ip6_addr_ispreferred(netif_ip6_addr_state(netif, slot)))
        netif_ip6_addr_set_state(netif, (s8_t)slot, IP6_ADDR_DEPRECATED);
}

static int slot_with(const struct netif *netif, const struct prefix_option *option) {
    for (int slot = FIRST_SLOT; slot < LWIP_IPV6_NUM_ADDRESSES; slot++) {
        if (!ip6_addr_isinvalid(netif_ip6_addr_state(netif, slot)) &&
            memcmp(netif_ip6_addr(netif, slot)->addr, &option->prefix, PREFIX_BYTES) == 0)
            return slot;
    }
    return NO_SLOT;
}

/* An empty one, or else that of the deprecated address which would run out first. */
static int spare_slot(const struct netif *netif, uint32_t slots_to_keep) {
    int spare = NO_SLOT;
    for (int slot = FIRST_SLOT; slot < LWIP_IPV6_NUM_ADDRESSES; slot++) {
        if (ip6_addr_isinvalid(netif_ip6_addr_state(netif, slot)))
            return slot;
        if (!is_automatic(netif, slot) || netif_ip6_addr_pref_life(netif, slot) > 0 ||
            (slots_to_keep & 1u << slot))
            continue;
        if (!spare ||
            netif_ip6_addr_valid_life(netif, slot) < netif_ip6_addr_valid_life(netif, spare))
            spare = slot;
    }
    return spare;
}

/* lwIP would give an empty slot to whichever prefix comes first, deprecated or not. */
static void take_prefix(struct netif *netif, int slot, const struct prefix_option *option) {
    netif_ip6_addr_set_state(netif, (s8_t)slot, IP6_ADDR_INVALID);
    ip6_addr_t address = *netif_ip6_addr(netif, 0);
    memcpy(address.addr, &option->prefix, PREFIX_BYTES);
    ip6_addr_assign_zone(&address, IP6_UNICAST, netif);
    netif_ip6_addr_set(netif, (s8_t)slot, &address);
    netif_ip6_addr_set_valid_life(netif, slot, lwip_ntohl(option->valid_lifetime));
    netif_ip6_addr_set_pref_life(netif, slot, lwip_ntohl(option->preferred_lifetime));
    netif_ip6_addr_set_state(netif, (s8_t)slot, IP6_ADDR_TENTATIVE);
}

static bool is_preferred(const struct prefix_option *option) {
    const u32_t preferred = lwip_ntohl(option->preferred_lifetime);
    ip6_addr_t prefix;
    ip6_addr_copy_from_packed(prefix, option->prefix);
    return (option->flags & ND6_PREFIX_FLAG_AUTONOMOUS) && option->prefix_length == PREFIX_BITS &&
           preferred > 0 && preferred <= lwip_ntohl(option->valid_lifetime) &&
           !ip6_addr_islinklocal(&prefix) && !ip6_addr_ismulticast(&prefix);
}

/* Returns the next prefix that the router prefers, and moves *at past it. */
static const struct prefix_option *next_prefix(const uint8_t **at, const uint8_t *end) {
    while (end - *at >= OPTION_UNIT_BYTES) {
        const struct prefix_option *option = (const void *)*at;
        const int length = option->length * OPTION_UNIT_BYTES;
        if (length == 0 || length > end - *at)
            break;
        *at += length;
        if (option->type == ND6_OPTION_TYPE_PREFIX_INFO && length >= (int)sizeof *option &&
            is_preferred(option))
            return option;
    }
    return NULL;
}

static void follow_prefixes(dot3_lwip_link *link, u32_t router, const uint8_t *options,
                            const uint8_t *end) {
    struct netif *netif = link->netif;
    u32_t *router_of = link->routers.router_of;
    const struct prefix_option *option;
    uint32_t preferred_slots = 0;
    for (const uint8_t *at = options; (option = next_prefix(&at, end));) {
        const int slot = slot_with(netif, option);
        preferred_slots |= 1u << slot;
        router_of[slot] = router;
    }
    const bool has_new_prefix = preferred_slots & 1u << NO_SLOT;
    if (!has_new_prefix)
        return;
    /* A router that was restarted has forgotten its old prefix, and so cannot deprecate it. */
    for (int slot = FIRST_SLOT; slot < LWIP_IPV6_NUM_ADDRESSES; slot++) {
        if (is_automatic(netif, slot) && router_of[slot] == router &&
            !(preferred_slots & 1u << slot))
            deprecate(netif, slot);
    }
    for (const uint8_t *at = options; (option = next_prefix(&at, end));) {
        const int slot = slot_with(netif, option) ? NO_SLOT : spare_slot(netif, preferred_slots);
        if (slot == NO_SLOT)
            continue;
        take_prefix(netif, slot, option);
        router_of[slot] = router;
    }
}

#endif

static bool is_sound(const struct ip6_hdr *header, const uint8_t *message, u16_t length) {
    ip6_addr_t from, to;
    ip6_addr_copy_from_packed(from, header->src);
    ip6_addr_copy_from_packed(to, header->dest);
    struct pbuf view = {.payload = (void *)(uintptr_t)message, .len = length, .tot_len = length};
    return IP6H_HOPLIM(header) == HOP_LIMIT && ip6_addr_islinklocal(&from) &&
           ip6_chksum_pseudo(&view, IP6_NEXTH_ICMP6, length, &from, &to) == 0;
}

void dot3_lwip_routers_hear(dot3_lwip_link *link, const uint8_t *packet, size_t length) {
    const struct ip6_hdr *header = (const void *)packet;
    const uint8_t *message = packet + IP6_HLEN;
    const u16_t message_length = IP6H_PLEN(header);
    if (IP6H_NEXTH(header) != IP6_NEXTH_ICMP6 || message_length < sizeof(struct ra_header) ||
        IP6_HLEN + (size_t)message_length > length || message[0] != ICMP6_TYPE_RA ||
        !is_sound(header, message, message_length))
        return;
    link->routers.has_advertised = true;
#if LWIP_IPV6_AUTOCONFIG
    const struct netif *netif = link->netif;
    if (netif->ip6_autoconfig_enabled && !ip6_addr_isduplicated(netif_ip6_addr_state(netif, 0)))
        follow_prefixes(link, header->src.addr[3], message + sizeof(struct ra_header),
                        message + message_length);
#endif
}

void dot3_lwip_routers_forget(dot3_lwip_link *link) {
    link->routers.has_advertised = false;
    link->routers.soliciting_s = link->routers.wait_s = 0;
#if LWIP_IPV6_AUTOCONFIG
    for (int slot = FIRST_SLOT; slot < LWIP_IPV6_NUM_ADDRESSES; slot++) {
        if (is_automatic(link->netif, slot))
            deprecate(link->netif, slot);
    }
#endif
}

/* Solicitations */

static void solicit(struct netif *netif) {
    const u16_t length = sizeof(struct rs_header) + OPTION_UNIT_BYTES;
    struct pbuf *packet = pbuf_alloc(PBUF_IP, length, PBUF_RAM);
    if (!packet)
        return;
    struct rs_header *header = packet->payload;
    struct lladdr_option *sender = (void *)(header + 1);
    *header = (struct rs_header){.type = ICMP6_TYPE_RS};
    sender->type = ND6_OPTION_TYPE_SOURCE_LLADDR;
    sender->length = 1;
    memcpy(sender->addr, netif->hwaddr, ETH_HWADDR_LEN);
    ip6_addr_t routers;
    ip6_addr_set_allrouters_linklocal(&routers);
    ip6_addr_assign_zone(&routers, IP6_MULTICAST, netif);
    const ip6_addr_t *own = netif_ip6_addr(netif, 0);
    header->chksum = ip6_chksum_pseudo(packet, IP6_NEXTH_ICMP6, length, own, &routers);
    ip6_output_if(packet, own, &routers, HOP_LIMIT, 0, IP6_NEXTH_ICMP6, netif);
    pbuf_free(packet);
}

static uint8_t solicitation_interval_s(const dot3_lwip_link *link) {
    if (link->routers.soliciting_s >= EAGER_S)
        return PATIENT_INTERVAL_S;
    return link->is_open ? USUAL_INTERVAL_S : BLOCKED_INTERVAL_S;
}

/* Duplicates */

static void tend_duplicates(dot3_lwip_link *link) {
    dot3_lwip_routers *state = &link->routers;
    const bool tries_again = state->duplicate_s > 0 && --state->duplicate_s == 0;
    for (s8_t slot = 0; slot < LWIP_IPV6_NUM_ADDRESSES; slot++) {
        if (!ip6_addr_isduplicated(netif_ip6_addr_state(link->netif, slot)))
            continue;
        if (tries_again) {
            netif_ip6_addr_set_state(link->netif, slot, IP6_ADDR_TENTATIVE);
        } else if (state->duplicate_s == 0) {
            /* lwIP does not say who it was. */
            dot3_lwip_count_conflict(link, &(struct eth_addr){{0}});
            state->duplicate_s = DUPLICATE_RETRY_S;
        }
    }
}

void dot3_lwip_routers_count_second(dot3_lwip_link *link) {
    dot3_lwip_routers *state = &link->routers;
    tend_duplicates(link);
    if (state->has_advertised || !ip6_addr_isvalid(netif_ip6_addr_state(link->netif, 0)))
        return;
    state->soliciting_s++;
    if (state->wait_s == 0) {
        state->wait_s = solicitation_interval_s(link);
        solicit(link->netif);
    }
    state->wait_s--;
}

#else

void dot3_lwip_routers_hear(dot3_lwip_link *link, const uint8_t *packet, size_t length) {
    (void)link, (void)packet, (void)length;
}

void dot3_lwip_routers_count_second(dot3_lwip_link *link) {
    (void)link;
}

void dot3_lwip_routers_forget(dot3_lwip_link *link) {
    (void)link;
}

#endif
