/* lwIP for the agent alone: IPv4, ARP, ping, DHCP and UDP, with no threads and no malloc. */
#ifndef DOT3_LWIPOPTS_H
#define DOT3_LWIPOPTS_H

#define NO_SYS 1
#define SYS_LIGHTWEIGHT_PROT 0
#define LWIP_NETCONN 0
#define LWIP_SOCKET 0
#define LWIP_TCP 0
#define LWIP_STATS 0
#define LWIP_DHCP 1
#define LWIP_NETIF_HOSTNAME 1
#define LWIP_CHKSUM_ALGORITHM 3

#define MEM_ALIGNMENT 4
/* A request put together from fragments, a reply that waits for ARP, and DHCP. */
#define MEM_SIZE 4608
#define MEMP_NUM_PBUF 4
/* One frame is handled at a time, in up to three buffers. The other four can hold fragments. */
#define PBUF_POOL_SIZE 7
#define PBUF_POOL_BUFSIZE 512
#define IP_REASS_MAX_PBUFS 4
#define MEMP_NUM_REASSDATA 2
#define MEMP_NUM_FRAG_PBUF 4

#endif
