/* lwIP's settings and counters, as IP-MIB and UDP-MIB name them. */
#include "lwip_private.h"

#include "lwip/ip4_frag.h"
#include "lwip/stats.h"

enum { FORWARDING = 1, NOT_FORWARDING = 2 };

/* Without this, all but the counters of MIB-II wrap at 65,536. */
#define HAS_WIDE_COUNTERS (LWIP_STATS && LWIP_STATS_LARGE)

#define IPV4_NUMBER(name) [DOT3_IP_NUMBER_##name]
static const u32_t *const ipv4_numbers[DOT3_IP_NUMBER_UDP_OUT_DATAGRAMS + 1] = {
    IPV4_NUMBER(IP_FORWARDING) = &(const u32_t){IP_FORWARD ? FORWARDING : NOT_FORWARDING},
    IPV4_NUMBER(IP_DEFAULT_TTL) = &(const u32_t){UDP_TTL},
    IPV4_NUMBER(IP_REASM_TIMEOUT) = &(const u32_t){IP_REASSEMBLY ? IP_REASS_MAXAGE : 0},
#if HAS_WIDE_COUNTERS && IPFRAG_STATS
    IPV4_NUMBER(IP_FRAG_CREATES) = &lwip_stats.ip_frag.xmit,
#endif
#if LWIP_STATS && MIB2_STATS
    IPV4_NUMBER(IP_IN_RECEIVES) = &lwip_stats.mib2.ipinreceives,
    IPV4_NUMBER(IP_IN_HDR_ERRORS) = &lwip_stats.mib2.ipinhdrerrors,
    IPV4_NUMBER(IP_IN_ADDR_ERRORS) = &lwip_stats.mib2.ipinaddrerrors,
    IPV4_NUMBER(IP_FORW_DATAGRAMS) = &lwip_stats.mib2.ipforwdatagrams,
    IPV4_NUMBER(IP_IN_UNKNOWN_PROTOS) = &lwip_stats.mib2.ipinunknownprotos,
    IPV4_NUMBER(IP_IN_DISCARDS) = &lwip_stats.mib2.ipindiscards,
    IPV4_NUMBER(IP_IN_DELIVERS) = &lwip_stats.mib2.ipindelivers,
    IPV4_NUMBER(IP_OUT_REQUESTS) = &lwip_stats.mib2.ipoutrequests,
    IPV4_NUMBER(IP_OUT_DISCARDS) = &lwip_stats.mib2.ipoutdiscards,
    IPV4_NUMBER(IP_OUT_NO_ROUTES) = &lwip_stats.mib2.ipoutnoroutes,
    IPV4_NUMBER(IP_REASM_REQDS) = &lwip_stats.mib2.ipreasmreqds,
    IPV4_NUMBER(IP_REASM_OKS) = &lwip_stats.mib2.ipreasmoks,
    IPV4_NUMBER(IP_REASM_FAILS) = &lwip_stats.mib2.ipreasmfails,
    IPV4_NUMBER(IP_FRAG_OKS) = &lwip_stats.mib2.ipfragoks,
    IPV4_NUMBER(IP_FRAG_FAILS) = &lwip_stats.mib2.ipfragfails,
    IPV4_NUMBER(ICMP_IN_MSGS) = &lwip_stats.mib2.icmpinmsgs,
    IPV4_NUMBER(ICMP_IN_ERRORS) = &lwip_stats.mib2.icmpinerrors,
    IPV4_NUMBER(ICMP_IN_DEST_UNREACHS) = &lwip_stats.mib2.icmpindestunreachs,
    IPV4_NUMBER(ICMP_IN_TIME_EXCDS) = &lwip_stats.mib2.icmpintimeexcds,
    IPV4_NUMBER(ICMP_IN_PARM_PROBS) = &lwip_stats.mib2.icmpinparmprobs,
    IPV4_NUMBER(ICMP_IN_SRC_QUENCHS) = &lwip_stats.mib2.icmpinsrcquenchs,
    IPV4_NUMBER(ICMP_IN_REDIRECTS) = &lwip_stats.mib2.icmpinredirects,
    IPV4_NUMBER(ICMP_IN_ECHOS) = &lwip_stats.mib2.icmpinechos,
    IPV4_NUMBER(ICMP_IN_ECHO_REPS) = &lwip_stats.mib2.icmpinechoreps,
    IPV4_NUMBER(ICMP_IN_TIMESTAMPS) = &lwip_stats.mib2.icmpintimestamps,
    IPV4_NUMBER(ICMP_IN_TIMESTAMP_REPS) = &lwip_stats.mib2.icmpintimestampreps,
    IPV4_NUMBER(ICMP_IN_ADDR_MASKS) = &lwip_stats.mib2.icmpinaddrmasks,
    IPV4_NUMBER(ICMP_IN_ADDR_MASK_REPS) = &lwip_stats.mib2.icmpinaddrmaskreps,
    IPV4_NUMBER(ICMP_OUT_MSGS) = &lwip_stats.mib2.icmpoutmsgs,
    IPV4_NUMBER(ICMP_OUT_ERRORS) = &lwip_stats.mib2.icmpouterrors,
    IPV4_NUMBER(ICMP_OUT_DEST_UNREACHS) = &lwip_stats.mib2.icmpoutdestunreachs,
    IPV4_NUMBER(ICMP_OUT_TIME_EXCDS) = &lwip_stats.mib2.icmpouttimeexcds,
    IPV4_NUMBER(ICMP_OUT_ECHOS) = &lwip_stats.mib2.icmpoutechos,
    IPV4_NUMBER(ICMP_OUT_ECHO_REPS) = &lwip_stats.mib2.icmpoutechoreps,
    IPV4_NUMBER(UDP_IN_DATAGRAMS) = &lwip_stats.mib2.udpindatagrams,
    IPV4_NUMBER(UDP_NO_PORTS) = &lwip_stats.mib2.udpnoports,
    IPV4_NUMBER(UDP_IN_ERRORS) = &lwip_stats.mib2.udpinerrors,
    IPV4_NUMBER(UDP_OUT_DATAGRAMS) = &lwip_stats.mib2.udpoutdatagrams,
#endif
};

/* lwIP's other counters of IPv6 do not mean what the MIB's do. */
static const u32_t *ipv6_number(uint32_t number) {
    switch (number) {
#if HAS_WIDE_COUNTERS && LWIP_IPV6 && IP6_STATS
    case DOT3_IP_NUMBER_IP_IN_RECEIVES:
        return &lwip_stats.ip6.recv;
    case DOT3_IP_NUMBER_IP_OUT_REQUESTS:
        return &lwip_stats.ip6.xmit;
#endif
#if HAS_WIDE_COUNTERS && LWIP_IPV6 && ICMP6_STATS
    case DOT3_IP_NUMBER_ICMP_IN_MSGS:
        return &lwip_stats.icmp6.recv;
#endif
    default:
        return NULL;
    }
}

bool dot3_lwip_number(void *context, uint32_t number, bool of_ipv6, uint32_t *value) {
    (void)context;
    if (number >= LWIP_ARRAYSIZE(ipv4_numbers))
        return dot3_lwip_way_out_number(number, value);
    const u32_t *kept = of_ipv6 ? ipv6_number(number) : ipv4_numbers[number];
    if (kept)
        *value = *kept;
    return kept != NULL;
}
