/* lwIP for the agent alone: IPv4, IPv6, ping, DHCP, UDP and mDNS, with no threads and no malloc. */
#ifndef DOT3_LWIPOPTS_H
#define DOT3_LWIPOPTS_H

#define NO_SYS 1
#define SYS_LIGHTWEIGHT_PROT 0
#define LWIP_NETCONN 0
#define LWIP_SOCKET 0
#define LWIP_TCP 0
#define LWIP_DHCP 1
#define LWIP_CHKSUM_ALGORITHM 3

/* A DHCP server learns the board's name and its identifier from the first message on. */
#define LWIP_NETIF_HOSTNAME 1
#define LWIP_DHCP_DISCOVER_ADD_HOSTNAME 1
#define DHCP_OPTIONS_LEN 72
#define LWIP_HOOK_FILENAME "dot3_lwip.h"
#define LWIP_HOOK_DHCP_APPEND_OPTIONS(netif, dhcp, state, message, type, length)                   \
    dot3_lwip_add_client_id(netif, message, length)

/* These sleep until the configuration asks for them. */
#define LWIP_IPV6 1
#define LWIP_IPV6_NUM_ADDRESSES 4
#define LWIP_ND6_NUM_NEIGHBORS 8
#define LWIP_ND6_NUM_DESTINATIONS 8
#define LWIP_ND6_QUEUEING 0
#define MEMP_NUM_MLD6_GROUP (LWIP_IPV6_NUM_ADDRESSES + 1)
#define LWIP_IGMP 1
#define LWIP_NUM_NETIF_CLIENT_DATA 1
#define LWIP_NETIF_EXT_STATUS_CALLBACK 1
#define LWIP_MDNS_SEARCH 0
/* For the responder of lwIP 2.2. A question that it stores keeps its frame's buffers. */
#define MDNS_MAX_STORED_PKTS 1
#define MEMP_NUM_SYS_TIMEOUT (LWIP_NUM_SYS_TIMEOUT_INTERNAL + 12)

/* Only the counters that the IP groups serve. */
#define LWIP_STATS_LARGE 1
#define MIB2_STATS 1
#define LINK_STATS 0
#define ETHARP_STATS 0
#define IP_STATS 0
#define ICMP_STATS 0
#define IGMP_STATS 0
#define UDP_STATS 0
#define MEM_STATS 0
#define MEMP_STATS 0
#define IP6_FRAG_STATS 0
#define MLD6_STATS 0
#define ND6_STATS 0

#define MEM_ALIGNMENT 4
/* A request put together from fragments, a reply that waits for ARP, DHCP and mDNS. */
#define MEM_SIZE 5888
#define MEMP_NUM_PBUF 4
/* One frame is handled at a time, in up to three buffers. The other eight can hold fragments. */
#define PBUF_POOL_SIZE 11
#define PBUF_POOL_BUFSIZE 512
#define IP_REASS_MAX_PBUFS 8
#define MEMP_NUM_REASSDATA 2
#define MEMP_NUM_FRAG_PBUF 4

#endif
