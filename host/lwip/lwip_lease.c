/* Keeps the time for lwIP's DHCP client.
 *
 * Left to itself, lwIP counts a lease in minutes, waits up to a minute between questions, and keeps
 * an expired address if it is still asking. It has no setting for most of that, and a program that
 * embeds dot3 brings its own settings. */
#include "lwip_link.h"

#include <string.h>

#include "lwip/dhcp.h"
#include "lwip/init.h"
#include "lwip/prot/dhcp.h"
#include "lwip/prot/iana.h"
#include "lwip/prot/udp.h"

/* A server that has not answered by now is taken to be missing. */
#define PATIENCE_S 10

bool dot3_lwip_is_stranded(const dot3_lwip_link *link) {
    const dot3_lwip_lease *lease = &link->lease;
    return lease->asking_s >= PATIENCE_S && !lease->is_home;
}

void dot3_lwip_lease_hear(dot3_lwip_link *link, u32_t sender, u32_t target) {
    dot3_lwip_lease *lease = &link->lease;
    const u32_t leased = lease->address.addr;
    if (leased && (target == leased || ((sender ^ leased) & lease->netmask.addr) == 0))
        lease->is_home = true;
}

void dot3_lwip_lease_doubt(dot3_lwip_link *link) {
    dot3_lwip_lease *lease = &link->lease;
    lease->is_confirmed = lease->is_home = false;
    lease->asking_s = lease->home_s = 0;
}

#if LWIP_DHCP

#define FOR_EVER UINT32_MAX
#define SHORTEST_LEASE_S 20
/* Spanning tree can block a port for 50 s, and nothing tells when it opens. */
#define EAGER_S 120
#define EAGER_RETRY_MS 2000
#define STEADY_RETRY_MS 4000
#define FIRST_RENEWAL_RETRY_S 2
#define LONGEST_RENEWAL_RETRY_S 60

/* ESP-IDF has a quick check of its own in that place. */
#if LWIP_VERSION_MINOR >= 2 && LWIP_DHCP_DOES_ACD_CHECK && !defined(ESP_PLATFORM)
#define DETECTS_CONFLICTS 1
#else
#define DETECTS_CONFLICTS 0
#endif
/* The pauses of RFC 5227 add up to 9 s. A host that has the address answers within this. */
#define PROBE_INTERVAL_MS 200

static struct dhcp *client_of(const dot3_lwip_link *link) {
    struct dhcp *client = netif_dhcp_data(link->netif);
    return client && client->state != DHCP_STATE_OFF ? client : NULL;
}

/* lwIP notes only the server that made the offer, though another may take the lease over. */
static void note_server(dot3_lwip_link *link, const uint8_t *message, size_t length) {
    const struct dhcp_msg *fixed = (const void *)message;
    const struct dhcp *client = client_of(link);
    if (!client || length < DHCP_OPTIONS_OFS || fixed->xid != lwip_htonl(client->xid))
        return;
    /* An offer that comes late is from a server that was not chosen. */
    if (client->state == DHCP_STATE_CHECKING || client->state == DHCP_STATE_BOUND)
        return;
    const uint8_t *end = message + length;
    for (const uint8_t *option = message + DHCP_OPTIONS_OFS; option < end;) {
        if (*option == DHCP_OPTION_PAD) {
            option++;
            continue;
        }
        const uint8_t *value = option + 2;
        if (*option == DHCP_OPTION_END || value > end || option[1] > end - value)
            return;
        if (*option == DHCP_OPTION_SERVER_ID && option[1] == sizeof(u32_t))
            memcpy(&link->lease.last_heard_server, value, sizeof(u32_t));
        option = value + option[1];
    }
}

void dot3_lwip_lease_hear_packet(dot3_lwip_link *link, const uint8_t *packet, size_t length) {
    const struct ip_hdr *header = (const void *)packet;
    dot3_lwip_lease_hear(link, header->src.addr, header->dest.addr);
    const size_t headers = IPH_HL_BYTES(header) + UDP_HLEN;
    if (IPH_PROTO(header) != IP_PROTO_UDP || length < headers)
        return;
    const struct udp_hdr *datagram = (const void *)(packet + IPH_HL_BYTES(header));
    if (datagram->dest == PP_HTONS(LWIP_IANA_PORT_DHCP_CLIENT))
        note_server(link, packet + headers, length - headers);
}

/* The server's time if it is a sensible one, or else so many eighths of the lease. */
static uint32_t time_in(uint32_t seconds, uint32_t offered, uint32_t eighths) {
    if (seconds == FOR_EVER)
        return FOR_EVER;
    return offered > 0 && offered < seconds ? offered : seconds / 8 * eighths;
}

static void take_over(dot3_lwip_link *link, struct dhcp *client) {
    const struct netif *netif = link->netif;
    const u32_t server = link->lease.last_heard_server;
    if (link->lease.asking_s >= PATIENCE_S)
        dot3_lwip_log_address(link, "a lease from the DHCP server %s", server);
    const uint32_t seconds = LWIP_MAX(client->offered_t0_lease, SHORTEST_LEASE_S);
    link->lease = (dot3_lwip_lease){
        .address = *netif_ip4_addr(netif),
        .netmask = *netif_ip4_netmask(netif),
        .gateway = *netif_ip4_gw(netif),
        .server = server,
        .last_heard_server = server,
        .seconds = seconds,
        .renew_at_s = time_in(seconds, client->offered_t1_renew, 4),
        .rebind_at_s = time_in(seconds, client->offered_t2_rebind, 7),
        .retry_s = FIRST_RENEWAL_RETRY_S,
        .is_confirmed = true,
        .is_home = true,
    };
    client->t0_timeout = client->t1_renew_time = client->t2_rebind_time = 0;
}

static void forget(dot3_lwip_lease *lease) {
    *lease = (dot3_lwip_lease){.last_heard_server = lease->last_heard_server,
                               .asking_s = lease->asking_s,
                               .is_asking = lease->is_asking};
}

static void hurry(const dot3_lwip_lease *lease, struct dhcp *client) {
    const uint32_t retry_ms = lease->asking_s < EAGER_S ? EAGER_RETRY_MS : STEADY_RETRY_MS;
    if (client->state == DHCP_STATE_SELECTING || client->state == DHCP_STATE_REQUESTING)
        client->request_timeout =
            LWIP_MIN(client->request_timeout, retry_ms / DHCP_FINE_TIMER_MSECS);
#if DETECTS_CONFLICTS
    if (client->state == DHCP_STATE_CHECKING)
        client->acd.ttw = LWIP_MIN(client->acd.ttw, PROBE_INTERVAL_MS / ACD_TMR_INTERVAL);
#endif
}

void dot3_lwip_lease_follow(dot3_lwip_link *link) {
    dot3_lwip_lease *lease = &link->lease;
    struct dhcp *client = client_of(link);
    if (!client) {
        *lease = (dot3_lwip_lease){0};
        return;
    }
    if (client->state == DHCP_STATE_BOUND) {
        if (lease->is_asking || client->t0_timeout != 0)
            take_over(link, client);
        return;
    }
    lease->is_asking = true;
    /* A server has refused it, or lwIP has left it to another host. */
    if (dot3_lwip_address_of(link) == IPADDR_ANY)
        forget(lease);
    if (lease->is_home && dot3_lwip_is_link_local(link))
        netif_set_addr(link->netif, &lease->address, &lease->netmask, &lease->gateway);
    if (dot3_lwip_is_linked(link->netif))
        hurry(lease, client);
}

/* Sent to all, the same message asks any server to take the lease over. */
static void renew(dot3_lwip_link *link, struct dhcp *client) {
    dot3_lwip_lease *lease = &link->lease;
    const bool asks_all = lease->age_s >= lease->rebind_at_s || !lease->server;
    ip_addr_set_ip4_u32_val(client->server_ip_addr, asks_all ? IPADDR_BROADCAST : lease->server);
    dhcp_renew(link->netif);
    ip_addr_set_ip4_u32_val(client->server_ip_addr, lease->server);
    lease->is_asking = true;
    const uint32_t half_of_the_rest = (lease->seconds - lease->age_s + 1) / 2;
    lease->renew_at_s = lease->age_s + LWIP_MIN(lease->retry_s, half_of_the_rest);
    lease->retry_s = LWIP_MIN(2 * lease->retry_s, LONGEST_RENEWAL_RETRY_S);
}

static void expire(dot3_lwip_link *link, const struct dhcp *client) {
    dot3_lwip_log_address(link, "the lease of %s has run out", link->lease.address.addr);
    forget(&link->lease);
    const bool starts_afresh = client->state == DHCP_STATE_SELECTING;
    if (!starts_afresh)
        dhcp_release_and_stop(link->netif);
    if (!dot3_lwip_is_link_local(link))
        netif_set_addr(link->netif, IP4_ADDR_ANY4, IP4_ADDR_ANY4, IP4_ADDR_ANY4);
    if (!starts_afresh)
        dhcp_start(link->netif);
    link->lease.is_asking = true;
}

void dot3_lwip_lease_check(dot3_lwip_link *link) {
    if (!dhcp_supplied_address(link->netif))
        return;
#if LWIP_VERSION_MINOR >= 2
    dhcp_network_changed_link_up(link->netif);
#else
    dhcp_network_changed(link->netif);
#endif
    link->lease.is_asking = true;
}

void dot3_lwip_lease_count_second(dot3_lwip_link *link) {
    dot3_lwip_lease *lease = &link->lease;
    struct dhcp *client = client_of(link);
    if (!client)
        return;
    const bool is_linked = dot3_lwip_is_linked(link->netif);
    /* After a conflict the log has told why there is no lease. */
    if (lease->is_asking && is_linked && ++lease->asking_s == PATIENCE_S && !link->claim.claimed_s)
        dot3_lwip_log(link->options, "no DHCP answer; the board keeps asking");
    if (lease->is_home)
        lease->home_s++;
    if (!lease->address.addr || lease->seconds == FOR_EVER)
        return;
    if (++lease->age_s >= lease->seconds)
        expire(link, client);
    else if (lease->age_s >= lease->renew_at_s && is_linked && dhcp_supplied_address(link->netif))
        renew(link, client);
}

uint32_t dot3_lwip_lease_state(const dot3_lwip_link *link) {
    const dot3_lwip_lease *lease = &link->lease;
    if (!client_of(link))
        return DOT3_DHCP_STATE_OFF;
    const bool is_in_use = lease->address.addr && !dot3_lwip_is_link_local(link);
    if (lease->asking_s < PATIENCE_S)
        return is_in_use ? DOT3_DHCP_STATE_LEASED : DOT3_DHCP_STATE_ASKING;
    return is_in_use ? DOT3_DHCP_STATE_OVERDUE : DOT3_DHCP_STATE_NO_LEASE;
}

/* A router that answers ARP for every address can make a strange network look like home, so a
 * server gets its time to object. */
bool dot3_lwip_is_settled(const dot3_lwip_link *link) {
    const struct dhcp *client = client_of(link);
    if (!client || link->lease.is_confirmed)
        return true;
    const bool is_answered =
        client->state == DHCP_STATE_REQUESTING || client->state == DHCP_STATE_CHECKING;
    return link->lease.home_s >= PATIENCE_S && !is_answered;
}

u32_t dot3_lwip_offered_address(const dot3_lwip_link *link) {
    const struct dhcp *client = client_of(link);
    const bool is_checking = client && client->state == DHCP_STATE_CHECKING;
    return is_checking ? client->offered_ip_addr.addr : IPADDR_ANY;
}

bool dot3_lwip_lease_is_defended(const dot3_lwip_link *link) {
    return DETECTS_CONFLICTS && link->lease.is_confirmed;
}

#else

void dot3_lwip_lease_hear_packet(dot3_lwip_link *link, const uint8_t *packet, size_t length) {
    (void)link, (void)packet, (void)length;
}

void dot3_lwip_lease_follow(dot3_lwip_link *link) {
    (void)link;
}

void dot3_lwip_lease_check(dot3_lwip_link *link) {
    (void)link;
}

void dot3_lwip_lease_count_second(dot3_lwip_link *link) {
    (void)link;
}

uint32_t dot3_lwip_lease_state(const dot3_lwip_link *link) {
    (void)link;
    return DOT3_DHCP_STATE_OFF;
}

bool dot3_lwip_is_settled(const dot3_lwip_link *link) {
    (void)link;
    return true;
}

u32_t dot3_lwip_offered_address(const dot3_lwip_link *link) {
    (void)link;
    return IPADDR_ANY;
}

bool dot3_lwip_lease_is_defended(const dot3_lwip_link *link) {
    (void)link;
    return false;
}

#endif
