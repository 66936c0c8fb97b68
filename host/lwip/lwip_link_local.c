/* An address in 169.254.0.0/16 for a board that gets no lease (RFC 3927).
 *
 * lwIP's AutoIP needs its conflict detection, which ESP-IDF replaces by default, and cannot be left
 * off until a configuration asks for it. */
#include "lwip_link.h"

#include "../agent/crc32.h"

#define FIRST_ADDRESS 0xa9fe0100u
#define ADDRESSES 0xfe00u
#define NETMASK 0xffff0000u
#define PROBES 3
/* After so many, the board tries only one address in a minute. */
#define MOST_QUICK_LOSSES 10
#define SLOW_WAIT_S 60

/* A board always starts with the same one, and goes on in an order of its own. */
static u32_t next_address(const dot3_lwip_link *link) {
    const struct {
        struct eth_addr mac;
        uint16_t last;
    } seed = {*(const struct eth_addr *)link->port->address,
              (uint16_t)lwip_ntohl(link->link_local.address)};
    return lwip_htonl(FIRST_ADDRESS + dot3_crc32((const uint8_t *)&seed, sizeof seed) % ADDRESSES);
}

bool dot3_lwip_link_local_hear(dot3_lwip_link *link, const dot3_lwip_arp *arp) {
    dot3_lwip_link_local *state = &link->link_local;
    const bool is_in_use = dot3_lwip_is_link_local(link);
    if (!is_in_use && state->probes == 0)
        return false;
    const bool probes_too = !is_in_use && !arp->sender && arp->is_broadcast;
    if (state->address != (probes_too ? arp->target : arp->sender))
        return false;
    state->is_lost = true;
    return true;
}

static void give_way(dot3_lwip_link *link) {
    dot3_lwip_link_local *state = &link->link_local;
    if (dot3_lwip_is_link_local(link))
        netif_set_addr(link->netif, IP4_ADDR_ANY4, IP4_ADDR_ANY4, IP4_ADDR_ANY4);
    state->address = next_address(link);
    state->is_lost = false;
    state->probes = 0;
    if (state->losses < MOST_QUICK_LOSSES)
        state->losses++;
    else
        state->wait_s = SLOW_WAIT_S;
}

void dot3_lwip_link_local_count_second(dot3_lwip_link *link) {
    dot3_lwip_link_local *state = &link->link_local;
    if (state->is_lost)
        give_way(link);
    if (!link->takes_link_local || !dot3_lwip_is_stranded(link) || dot3_lwip_is_link_local(link)) {
        state->probes = 0;
        return;
    }
    if (!state->address)
        state->address = next_address(link);
    if (state->wait_s > 0) {
        state->wait_s--;
    } else if (state->probes++ < PROBES) {
        dot3_lwip_send_arp(link, IPADDR_ANY, state->address);
    } else {
        const ip4_addr_t address = {state->address}, netmask = {PP_HTONL(NETMASK)};
        netif_set_addr(link->netif, &address, &netmask, IP4_ADDR_ANY4);
        state->losses = 0;
    }
}
