/* Asks next hops whether they are there: that of each notification, and the gateway.
 *
 * A link that is up proves little, since a switch may forward nothing for a minute. An answer to
 * ARP shows that frames pass both ways. Until then a notification is safer in the agent's queue,
 * which keeps the order and counts what it loses. */
#include "lwip_link.h"

#include <string.h>

#include "lwip/sys.h"

#define QUICK_QUESTIONS 8
#define QUICK_MS 500
#define SLOW_MS 2000
/* For how long an answer is believed. */
#define FOR_NOTIFICATIONS_MS 1000
#define FOR_THE_GATEWAY_MS 30000

static dot3_lwip_hop hops[DOT3_CONFIG_IMAGE_MAX_TARGETS];

static uint32_t age_of(const dot3_lwip_hop *hop) {
    return sys_now() - hop->last_ms;
}

static bool has_answered_within(const dot3_lwip_hop *hop, uint32_t milliseconds) {
    return hop->has_answered && age_of(hop) < milliseconds;
}

/* Returns whether it is time for the next question, and if so counts it. */
static bool take_turn(dot3_lwip_hop *hop) {
    const uint32_t interval_ms = hop->unanswered <= QUICK_QUESTIONS ? QUICK_MS : SLOW_MS;
    if (hop->unanswered > 0 && age_of(hop) < interval_ms)
        return false;
    hop->last_ms = sys_now();
    hop->has_answered = false;
    if (hop->unanswered <= QUICK_QUESTIONS)
        hop->unanswered++;
    return true;
}

static void hear(dot3_lwip_hop *hop, u32_t sender) {
    if (hop->address == sender && sender != IPADDR_ANY)
        *hop = (dot3_lwip_hop){.address = sender, .last_ms = sys_now(), .has_answered = true};
}

void dot3_lwip_hops_hear(dot3_lwip_link *link, const dot3_lwip_arp *arp) {
    if (!arp->is_reply)
        return;
    hear(&link->gateway, arp->sender);
    for (size_t at = 0; at < LWIP_ARRAYSIZE(hops); at++)
        hear(&hops[at], arp->sender);
}

void dot3_lwip_hops_forget(dot3_lwip_link *link) {
    memset(hops, 0, sizeof hops);
    link->gateway = (dot3_lwip_hop){0};
}

/* Notifications */

/* The entry for an address. A new one takes the place of the one that has rested longest. */
static dot3_lwip_hop *hop_for(u32_t address) {
    dot3_lwip_hop *spare = hops;
    for (dot3_lwip_hop *hop = hops; hop < hops + LWIP_ARRAYSIZE(hops); hop++) {
        if (hop->address == address)
            return hop;
        if (!hop->address || (spare->address && age_of(hop) > age_of(spare)))
            spare = hop;
    }
    *spare = (dot3_lwip_hop){.address = address};
    return spare;
}

static bool hop_answers(struct netif *netif, const ip4_addr_t *address, bool hears_arp) {
    dot3_lwip_hop *hop = hop_for(address->addr);
    const bool is_fresh = has_answered_within(hop, FOR_NOTIFICATIONS_MS);
    if ((is_fresh || !hears_arp) && dot3_lwip_is_in_arp_table(netif, address)) {
        hop->unanswered = 0;
        return true;
    }
    if (!is_fresh && take_turn(hop))
        etharp_request(netif, address);
    return false;
}

bool dot3_lwip_can_reach(struct netif *netif, const ip4_addr_t *to) {
    const dot3_lwip_link *link = dot3_lwip_link_of(netif);
    if (link && (dot3_lwip_link_was_lost(link) || dot3_lwip_is_link_local(link)))
        return false;
    const bool is_settled = !link || dot3_lwip_is_settled(link);
    if (!(netif->flags & NETIF_FLAG_ETHARP))
        return true;
    if (ip4_addr_isbroadcast(to, netif) || ip4_addr_ismulticast(to))
        return is_settled && (!link || link->is_open);
    const ip4_addr_t *hop = dot3_lwip_next_hop(netif, to);
    return !ip4_addr_isany(hop) && hop_answers(netif, hop, link != NULL) && is_settled;
}

/* The gateway */

static uint8_t state_of_gateway(const dot3_lwip_link *link) {
    if (!link->gateway.address)
        return DOT3_GATEWAY_STATE_NONE;
    if (link->gateway.has_answered)
        return DOT3_GATEWAY_STATE_ANSWERING;
    return link->gateway.unanswered > QUICK_QUESTIONS ? DOT3_GATEWAY_STATE_SILENT
                                                      : link->gateway_state;
}

void dot3_lwip_tend_gateway(dot3_lwip_link *link) {
    /* If the gateway of a lease that was set aside answers, that lease is good again. */
    const bool is_set_aside = dot3_lwip_is_link_local(link);
    const u32_t own = is_set_aside ? link->lease.address.addr : dot3_lwip_address_of(link);
    const u32_t named = is_set_aside ? link->lease.gateway.addr : netif_ip4_gw(link->netif)->addr;
    const u32_t gateway = own && named != own ? named : IPADDR_ANY;
    if (gateway != link->gateway.address) {
        link->gateway = (dot3_lwip_hop){.address = gateway};
        link->gateway_state = DOT3_GATEWAY_STATE_UNKNOWN;
    }

    const uint8_t state = state_of_gateway(link);
    const bool was_silent = link->gateway_state == DOT3_GATEWAY_STATE_SILENT;
    if (was_silent && state == DOT3_GATEWAY_STATE_ANSWERING)
        dot3_lwip_log_address(link, "the gateway %s answers again", gateway);
    if (!was_silent && state == DOT3_GATEWAY_STATE_SILENT) {
        dot3_lwip_log_address(link, "the gateway %s does not answer", gateway);
        /* The switch's port may have been put into another VLAN, with no loss of the link. */
        dot3_lwip_lease_check(link);
    }
    link->gateway_state = state;

    if (gateway && !has_answered_within(&link->gateway, FOR_THE_GATEWAY_MS) &&
        take_turn(&link->gateway))
        dot3_lwip_send_arp(link, own, gateway);
}
