/* What the first port's link knows of the board's way out, as DOT3-AGENT-MIB names it. */
#include "lwip_link.h"

#include <string.h>

static bool give(uint32_t *value, uint32_t number, bool is_known) {
    *value = number;
    return is_known;
}

/* Three octets of it, from `first` on. */
static bool give_rival(uint32_t *value, const dot3_lwip_claim *claim, size_t first) {
    static const struct eth_addr nobody;
    memcpy(value, claim->rival.addr + first, ETH_HWADDR_LEN / 2);
    return memcmp(&claim->rival, &nobody, sizeof nobody) != 0;
}

bool dot3_lwip_way_out_number(uint32_t number, uint32_t *value) {
    const dot3_lwip_link *link =
        dot3_lwip_binding ? dot3_lwip_link_of(dot3_lwip_binding->netifs[0]) : NULL;
    if (!link)
        return false;
    const dot3_lwip_lease *lease = &link->lease;
    const dot3_lwip_claim *claim = &link->claim;
    const bool has_lease = lease->address.addr && !dot3_lwip_is_link_local(link);
    const bool has_gateway = link->gateway.address && !dot3_lwip_is_link_local(link);
    switch (number) {
    case DOT3_IP_NUMBER_DHCP_STATE:
        return give(value, dot3_lwip_lease_state(link), true);
    case DOT3_IP_NUMBER_DHCP_SERVER:
        return give(value, lease->server, has_lease && lease->server);
    case DOT3_IP_NUMBER_LEASE_TIME:
        return give(value, lease->seconds, has_lease);
    case DOT3_IP_NUMBER_LEASE_LEFT:
        return give(value, lease->seconds - lease->age_s, has_lease);
    case DOT3_IP_NUMBER_GATEWAY_STATE:
        return give(value, has_gateway ? link->gateway_state : DOT3_GATEWAY_STATE_NONE, true);
    case DOT3_IP_NUMBER_GATEWAY:
        return give(value, link->gateway.address, has_gateway);
    case DOT3_IP_NUMBER_ADDRESS_STATE:
        return give(value,
                    claim->claimed_s ? DOT3_ADDRESS_STATE_CLAIMED : DOT3_ADDRESS_STATE_UNCLAIMED,
                    true);
    case DOT3_IP_NUMBER_CONFLICTS:
        return give(value, claim->conflicts, true);
    case DOT3_IP_NUMBER_RIVAL:
        return give_rival(value, claim, 0);
    case DOT3_IP_NUMBER_RIVAL_REST:
        return give_rival(value, claim, ETH_HWADDR_LEN / 2);
    default:
        return false;
    }
}
