/* The board's name and its service, on lwIP's responder. mdns.cmake compiles that for this file. */
#include "lwip_private.h"

#include <stdio.h>
#include <string.h>

#ifdef DOT3_MDNS

#include "lwip/apps/mdns.h"
#include "lwip/igmp.h"
#include "lwip/mld6.h"
#include "netif/ppp/ppp_opts.h" /* for the number of lwIP's own timers */

#define SERVICE "_snmp"
#define ONLY_SERVICE 0
#define TIME_TO_LIVE_SECONDS 120
#define SUFFIX_BYTES (sizeof "-000000" - 1)

/* The responder of lwIP 2.2, which has this option, takes no time to live and tells which service
 * met a conflict. */
#ifdef MDNS_PROBE_DELAY_MS
#define WITH_TIME_TO_LIVE(argument) argument
#define RESULT_PARAMETERS struct netif *netif, u8_t result, __attribute__((unused)) s8_t service
/* One to probe, five for each version of IP, and one for each question that is continued. */
#define TIMERS (1 + 5 * (LWIP_IPV4 + LWIP_IPV6) + MDNS_MAX_STORED_PKTS)
_Static_assert(MEMP_MEM_MALLOC || MEMP_NUM_SYS_TIMEOUT >= LWIP_NUM_SYS_TIMEOUT_INTERNAL + TIMERS,
               "mDNS needs a larger MEMP_NUM_SYS_TIMEOUT: lwIP panics when it has no timer left");
#else
#define WITH_TIME_TO_LIVE(argument) argument, TIME_TO_LIVE_SECONDS
#define RESULT_PARAMETERS struct netif *netif, u8_t result
#endif

static const dot3_options *options;
static bool over_ipv6;
static char name[MDNS_LABEL_MAXLEN + 1];
static bool has_suffix, owns_name;
static struct netif *named_netif;
static udp_recv_fn responder;

static void add_suffix(const struct netif *netif) {
    const u8_t *mac = netif->hwaddr;
    const size_t length = LWIP_MIN(strlen(name), MDNS_LABEL_MAXLEN - SUFFIX_BYTES);
    snprintf(name + length, sizeof name - length, "-%02x%02x%02x", mac[3], mac[4], mac[5]);
    has_suffix = true;
}

static void tell(const char *format) {
    char line[sizeof name + sizeof "another device has the name .local"];
    snprintf(line, sizeof line, format, name);
    dot3_lwip_log(options, line);
}

static void take_result(RESULT_PARAMETERS) {
    owns_name = result == MDNS_PROBING_SUCCESSFUL;
    tell(owns_name ? "name %s.local" : "another device has the name %s.local");
    if (owns_name || has_suffix)
        return;
    add_suffix(netif);
    mdns_resp_rename_netif(netif, name);
    mdns_resp_rename_service(netif, ONLY_SERVICE, name);
}

/* `dot3 discover` knows a board by these. */
static void describe(struct mdns_service *service, void *unused) {
    static const char agent[] = "agent=dot3";
    char id[sizeof "id=" + 2 * DOT3_LIMIT_BOARD_ID_BYTES] = "id=";
    (void)unused;
    for (size_t at = 0; at < DOT3_LIMIT_BOARD_ID_BYTES; at++)
        snprintf(id + strlen(id), sizeof "00", "%02X", options->board_id[at]);
    mdns_resp_add_service_txtitem(service, agent, sizeof agent - 1);
    mdns_resp_add_service_txtitem(service, id, sizeof id - 1);
}

bool dot3_lwip_announce(const dot3_lwip_agent *binding, struct netif *netif) {
    const uint8_t *wanted = binding->mdns->name;
    options = dot3_agent_options(binding->agent);
    named_netif = netif;
    over_ipv6 = DOT3_CONFIG_RECORD(options, IPV6, dot3_ipv6_record) != NULL;
    memcpy(name, wanted + 1, LWIP_MIN(wanted[0], MDNS_LABEL_MAXLEN));
    if (!name[0]) {
        strcpy(name, "dot3");
        add_suffix(netif);
    }
    if (!(netif->flags & NETIF_FLAG_IGMP)) {
        netif_set_flags(netif, NETIF_FLAG_IGMP);
        igmp_start(netif);
    }
    mdns_resp_register_name_result_cb(take_result);
    mdns_resp_init();
    return mdns_resp_add_netif(netif, WITH_TIME_TO_LIVE(name)) == ERR_OK &&
           mdns_resp_add_service(netif, name, SERVICE, DNSSD_PROTO_UDP,
                                 WITH_TIME_TO_LIVE(binding->pcb->local_port), describe,
                                 NULL) == ONLY_SERVICE;
}

void dot3_lwip_announce_again(struct netif *netif) {
    if (netif == named_netif)
        mdns_resp_announce(netif);
}

/* The responder calls the rest in place of lwIP's own. It assumes that IPv6 is on wherever it is
 * compiled in, it would answer a query from anywhere, which RFC 6762 forbids, and it never says
 * that a record does not exist. */

static void receive(void *argument, struct udp_pcb *pcb, struct pbuf *packet, const ip_addr_t *from,
                    u16_t port) {
    const bool is_asked = owns_name && ip_current_input_netif() == named_netif;
    if (is_asked && dot3_lwip_deny_records(pcb, packet, from, port, name))
        pbuf_free(packet);
    else
        responder(argument, pcb, packet, from, port);
}

void dot3_lwip_mdns_listen(struct udp_pcb *pcb, udp_recv_fn callback, void *argument) {
    responder = callback;
    udp_recv(pcb, receive, argument);
}

#if LWIP_IPV6
static bool is_on_link6(const struct netif *netif, const ip6_addr_t *to) {
    for (int at = 0; at < LWIP_IPV6_NUM_ADDRESSES; at++) {
        const u32_t *own = netif_ip6_addr(netif, at)->addr;
        if (ip6_addr_isvalid(netif_ip6_addr_state(netif, at)) && own[0] == to->addr[0] &&
            own[1] == to->addr[1])
            return true;
    }
    return false;
}

err_t dot3_lwip_mdns_join6(struct netif *netif, const ip6_addr_t *group) {
    return over_ipv6 ? mld6_joingroup_netif(netif, group) : ERR_OK;
}
#endif

static bool may_send(struct netif *netif, const ip_addr_t *to) {
#if LWIP_IPV6
    if (IP_IS_V6(to)) {
        const bool is_near = ip_addr_ismulticast(to) || is_on_link6(netif, ip_2_ip6(to));
        return over_ipv6 && is_near && ip6_select_source_address(netif, ip_2_ip6(to));
    }
#endif
    /* No router forwards to a link-local address, so whoever has asked one is near. */
    return ip_addr_ismulticast(to) || ip4_addr_islinklocal(netif_ip4_addr(netif)) ||
           dot3_lwip_next_hop(netif, ip_2_ip4(to)) == ip_2_ip4(to);
}

err_t dot3_lwip_mdns_send(struct udp_pcb *pcb, struct pbuf *packet, const ip_addr_t *to, u16_t port,
                          struct netif *netif) {
    return may_send(netif, to) ? udp_sendto_if(pcb, packet, to, port, netif) : ERR_OK;
}

#else

bool dot3_lwip_announce(const dot3_lwip_agent *binding, struct netif *netif) {
    (void)binding, (void)netif;
    return false;
}

void dot3_lwip_announce_again(struct netif *netif) {
    (void)netif;
}

#endif
