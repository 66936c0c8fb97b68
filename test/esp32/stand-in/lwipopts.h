/* Like ESP-IDF's lwIP, this one has a task of its own, and both IP versions, which changes the type
 * of an address. */
#define LWIP_NETCONN 0
#define LWIP_SOCKET 0
#define LWIP_DHCP 1
#define LWIP_IPV6 1
#define MEMP_MEM_MALLOC 1
#define LWIP_RAND() ((u32_t)rand())
