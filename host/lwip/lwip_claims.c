/* Announces the board's address, and notices another host that claims it (RFC 5227). */
#include "lwip_link.h"

#include <stdio.h>

#define DEFEND_INTERVAL_S 10
/* A conflict is taken to last this long after the last sign of it. */
#define CLAIMED_S 300
/* Meanwhile the board asks whether the other host is still there. */
#define PROBE_INTERVAL_S 60

void dot3_lwip_count_conflict(dot3_lwip_link *link, const struct eth_addr *rival) {
    link->claim.conflicts++;
    link->claim.claimed_s = CLAIMED_S;
    link->claim.rival = *rival;
}

bool dot3_lwip_claims_hear(dot3_lwip_link *link, const dot3_lwip_arp *arp) {
    const u32_t offered = dot3_lwip_offered_address(link);
    /* Switches that track devices send such probes to one host. A real one is broadcast. */
    if (arp->sender == IPADDR_ANY)
        return arp->is_broadcast || arp->target != offered;
    if (arp->sender == dot3_lwip_address_of(link) || arp->sender == offered) {
        dot3_lwip_count_conflict(link, &arp->sender_mac);
        link->claim.disputed = arp->sender;
    }
    return true;
}

static void log_rival(const dot3_lwip_link *link) {
    const u8_t *mac = link->claim.rival.addr;
    char format[sizeof "another host, 00:00:00:00:00:00, claims the address %s"];
    snprintf(format, sizeof format,
             "another host, %02x:%02x:%02x:%02x:%02x:%02x, claims the address %%s", mac[0], mac[1],
             mac[2], mac[3], mac[4], mac[5]);
    dot3_lwip_log_address(link, format, link->claim.disputed);
}

void dot3_lwip_claims_count_second(dot3_lwip_link *link) {
    dot3_lwip_claim *claim = &link->claim;
    /* An address from before the cable was moved may rightly be another host's. */
    const bool is_ours = dot3_lwip_is_settled(link) || dot3_lwip_is_link_local(link);
    const u32_t own = is_ours ? dot3_lwip_address_of(link) : IPADDR_ANY;
    const bool is_new = claim->announced != own;
    bool announces = is_new;

    if (claim->defended_s > 0) {
        claim->defended_s--;
    } else if (claim->disputed) {
        log_rival(link);
        claim->defended_s = DEFEND_INTERVAL_S;
        announces |= claim->disputed == own && !dot3_lwip_lease_is_defended(link);
    }
    claim->disputed = IPADDR_ANY;

    const bool asks_again = claim->claimed_s > 0 && --claim->claimed_s % PROBE_INTERVAL_S == 0;
    if (own && (is_new || asks_again))
        dot3_lwip_send_arp(link, IPADDR_ANY, own);
    if (own && announces) {
        dot3_lwip_send_arp(link, own, own);
        claim->announced = own;
    }
}
