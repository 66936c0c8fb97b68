/* lwIP's SNMP agent with one interface. The benchmark counts the cycles of `snmp_receive`. */
#include "bench.h"

#include "lwip/apps/snmp.h"
#include "lwip/apps/snmp_mib2.h"
#include "lwip/init.h"
#include "lwip/netif.h"
#include "lwip/snmp.h"
#include "pico/time.h"
#include "snmp_msg.h"

#define LINK_BITS_PER_SECOND 100000000
#define ETHERNET_MTU 1500
#define DISPLAY_STRING_BYTES 255

static struct netif interface;
static struct pbuf *reply;

u32_t sys_now(void) {
    return to_ms_since_boot(get_absolute_time());
}

/* The reply is kept, not copied: dot3 too only hands its own over. */
err_t snmp_sendto(void *handle, struct pbuf *packet, const ip_addr_t *to, u16_t port) {
    (void)handle, (void)to, (void)port;
    pbuf_ref(packet);
    reply = packet;
    return ERR_OK;
}

u8_t snmp_get_local_ip_for_dst(void *handle, const ip_addr_t *to, ip_addr_t *result) {
    (void)handle, (void)to, (void)result;
    return 0;
}

static err_t describe_interface(struct netif *netif) {
    netif->name[0] = 'e';
    netif->name[1] = 'n';
    netif->mtu = ETHERNET_MTU;
    netif->hwaddr_len = NETIF_MAX_HWADDR_LEN;
    netif->flags = NETIF_FLAG_UP | NETIF_FLAG_LINK_UP;
    MIB2_INIT_NETIF(netif, snmp_ifType_ethernet_csmacd, LINK_BITS_PER_SECOND);
    return ERR_OK;
}

bool bench_start(size_t port_count, const uint8_t *objects, size_t objects_length) {
    static u8_t name[DISPLAY_STRING_BYTES];
    static u16_t name_length;
    (void)objects;
    lwip_init();
    snmp_mib2_set_sysname(name, &name_length, sizeof name);
    return port_count == 1 && objects_length == 0 &&
           netif_add_noaddr(&interface, NULL, describe_interface, netif_input);
}

size_t bench_request(uint8_t *datagram, size_t length) {
    struct pbuf *request = pbuf_alloc(PBUF_TRANSPORT, (u16_t)length, PBUF_POOL);
    pbuf_take(request, datagram, (u16_t)length);
    reply = NULL;
    snmp_receive(NULL, request, IP4_ADDR_ANY, 0);
    pbuf_free(request);
    if (!reply)
        return 0;
    length = pbuf_copy_partial(reply, datagram, reply->tot_len, 0);
    pbuf_free(reply);
    return length;
}

int main(void) {
    for (;;)
        bench_idle();
}
