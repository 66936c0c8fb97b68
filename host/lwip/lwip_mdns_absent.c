/* Says which records the board's name lacks, so that a resolver need not wait for them. The answer
 * is an NSEC record that lists those it has (RFC 6762, section 6.1). */
#include "lwip_private.h"

#ifdef DOT3_MDNS

#include <string.h>

#include "lwip/apps/mdns.h"
#include "lwip/apps/mdns_priv.h"
#include "lwip/ip.h"
#include "lwip/prot/dns.h"
#include "lwip/prot/iana.h"
#include "lwip/sys.h"

/* Only lwIP 2.2 has this option, and that header. */
#ifdef MDNS_PROBE_DELAY_MS
#include "lwip/apps/mdns_domain.h"
#endif

#define TYPE_NSEC 47
#define NAME_ERROR 0xffff
#define NAME_POINTER 0xc000
/* In a question's class it asks for a unicast answer. In an answer's, it replaces what is cached.
 */
#define CLASS_FLAG 0x8000
#define TIME_TO_LIVE_SECONDS 120
/* For a resolver that does not speak mDNS, and asks from another port. */
#define PLAIN_TIME_TO_LIVE_SECONDS 10
#define MULTICAST_INTERVAL_MS 1000
#define SUFFIX "\5local"
#define MOST_NAME_BYTES (1 + MDNS_LABEL_MAXLEN + sizeof SUFFIX)
#define MOST_FIELD_BYTES 24
#define BIT_OF(type) (0x80000000u >> (type))

typedef struct {
    u16_t type, class;
} question;

typedef struct {
    u8_t bytes[SIZEOF_DNS_HDR + MOST_NAME_BYTES + MOST_FIELD_BYTES];
    u16_t length;
} message;

static void put(message *out, const void *bytes, size_t length) {
    memcpy(out->bytes + out->length, bytes, length);
    out->length += length;
}

static void put16(message *out, u16_t value) {
    put(out, &(u16_t){lwip_htons(value)}, sizeof value);
}

static u32_t types_of(const struct netif *netif) {
    u32_t types = ip4_addr_isany(netif_ip4_addr(netif)) ? 0 : BIT_OF(DNS_RRTYPE_A);
    /* An address that is still being checked will soon be there. */
    return dot3_lwip_has_ipv6(netif) ? types | BIT_OF(DNS_RRTYPE_AAAA) : types;
}

static bool is_absent(question asked, u32_t types) {
    const u16_t class = asked.class & ~CLASS_FLAG;
    const bool exists = asked.type < 8 * sizeof types && (types & BIT_OF(asked.type));
    return (class == DNS_RRCLASS_IN || class == DNS_RRCLASS_ANY) && asked.type != DNS_RRTYPE_ANY &&
           !exists;
}

static bool is_name(const struct mdns_domain *domain, const char *name) {
    const size_t length = strlen(name);
    const char *labels = (const char *)domain->name;
    return domain->length == 1 + length + sizeof SUFFIX && domain->name[0] == length &&
           lwip_strnicmp(labels + 1, name, length) == 0 &&
           lwip_stricmp(labels + 1 + length, SUFFIX) == 0;
}

/* `plain` is the question to repeat, for a resolver that does not speak mDNS. */
static void write_answer(message *out, u16_t id, const question *plain, const char *name,
                         u32_t types) {
    const struct dns_hdr header = {.id = plain ? id : 0,
                                   .flags1 = DNS_FLAG1_RESPONSE | DNS_FLAG1_AUTHORATIVE,
                                   .numquestions = lwip_htons(plain != NULL),
                                   .numanswers = PP_HTONS(1)};
    put(out, &header, SIZEOF_DNS_HDR);
    put(out, &(u8_t){(u8_t)strlen(name)}, 1);
    put(out, name, strlen(name));
    put(out, SUFFIX, sizeof SUFFIX);
    if (plain) {
        put16(out, plain->type);
        put16(out, plain->class);
        put16(out, NAME_POINTER | SIZEOF_DNS_HDR);
    }
    put16(out, TYPE_NSEC);
    put16(out, plain ? DNS_RRCLASS_IN : DNS_RRCLASS_IN | CLASS_FLAG);
    put16(out, 0);
    put16(out, plain ? PLAIN_TIME_TO_LIVE_SECONDS : TIME_TO_LIVE_SECONDS);

    const u32_t bitmap = lwip_htonl(types);
    const u8_t bitmap_bytes = types & BIT_OF(DNS_RRTYPE_AAAA) ? sizeof bitmap : 1;
    const u8_t first_window[] = {0, bitmap_bytes};
    put16(out, sizeof(u16_t) + sizeof first_window + bitmap_bytes);
    put16(out, NAME_POINTER | SIZEOF_DNS_HDR);
    put(out, first_window, sizeof first_window);
    put(out, &bitmap, bitmap_bytes);
}

/* Returns NULL if the group has just been told. */
static const ip_addr_t *receiver_of(question asked, const ip_addr_t *from, u16_t port) {
    static uint32_t last_ms[2]; /* for each version of IP */
    const ip_addr_t *group = ip_current_dest_addr();
    if (port != LWIP_IANA_PORT_MDNS || (asked.class & CLASS_FLAG) || !ip_addr_ismulticast(group))
        return from;
    if (sys_now() - last_ms[IP_IS_V6(group)] < MULTICAST_INTERVAL_MS)
        return NULL;
    last_ms[IP_IS_V6(group)] = sys_now();
    return group;
}

/* Returns how many questions ask for what is absent, and gives the last of them. */
static u16_t find_absent(struct pbuf *query, u16_t questions, const char *name, question *absent) {
    const u32_t types = types_of(ip_current_input_netif());
    u16_t count = 0;
    for (u16_t at = SIZEOF_DNS_HDR; questions > 0; questions--, at += sizeof(question)) {
        struct mdns_domain domain;
        question asked;
        at = mdns_readname(query, at, &domain);
        if (at == NAME_ERROR || pbuf_copy_partial(query, &asked, sizeof asked, at) != sizeof asked)
            return 0;
        asked = (question){lwip_ntohs(asked.type), lwip_ntohs(asked.class)};
        if (is_name(&domain, name) && is_absent(asked, types)) {
            *absent = asked;
            count++;
        }
    }
    return count;
}

bool dot3_lwip_deny_records(struct udp_pcb *pcb, struct pbuf *query, const ip_addr_t *from,
                            u16_t port, const char *name) {
    struct dns_hdr header;
    if (pbuf_copy_partial(query, &header, SIZEOF_DNS_HDR, 0) != SIZEOF_DNS_HDR ||
        (header.flags1 & DNS_FLAG1_RESPONSE) || DNS_HDR_GET_OPCODE(&header))
        return false;
    question asked = {0};
    const u16_t questions = lwip_ntohs(header.numquestions);
    const u16_t absent = find_absent(query, questions, name, &asked);
    const bool is_plain = port != LWIP_IANA_PORT_MDNS;
    /* Such a resolver takes only the first answer, so that must hold what there is. */
    if (absent == 0 || (is_plain && absent < questions))
        return false;

    struct netif *netif = ip_current_input_netif();
    const ip_addr_t *to = receiver_of(asked, from, port);
    message answer = {.length = 0};
    write_answer(&answer, header.id, is_plain ? &asked : NULL, name, types_of(netif));
    struct pbuf *packet = to ? pbuf_alloc(PBUF_TRANSPORT, answer.length, PBUF_RAM) : NULL;
    if (packet) {
        pbuf_take(packet, answer.bytes, answer.length);
        dot3_lwip_mdns_send(pcb, packet, to, port, netif);
        pbuf_free(packet);
    }
    return absent == questions;
}

#endif
