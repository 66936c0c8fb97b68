/* What a board tells a DHCP server of itself. */
#include "dot3_lwip.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>

#include "lwip/prot/dhcp.h"
#include "lwip/prot/iana.h"

/* lwIP stops the board if the name does not fit beside the other options of a request. */
#define OTHER_OPTIONS_BYTES 40
/* ESP-IDF takes no longer one. */
#define MOST_LETTERS LWIP_MIN(32, DHCP_OPTIONS_LEN - OTHER_OPTIONS_BYTES)

/* The first label of a text that starts with its length, in letters, digits and hyphens. */
static void write_label(char *name, const uint8_t *text) {
    size_t length = 0;
    bool has_gap = false;
    for (size_t at = 1; at <= text[0] && text[at] != '.'; at++) {
        if (text[at] > INT8_MAX || !isalnum(text[at])) {
            has_gap = length > 0;
            continue;
        }
        if (length + has_gap >= MOST_LETTERS)
            break;
        if (has_gap)
            name[length++] = '-';
        has_gap = false;
        name[length++] = (char)text[at];
    }
    name[length] = '\0';
}

const char *dot3_lwip_host_name(const dot3_options *options, const uint8_t *mac) {
    static char name[MOST_LETTERS + 1];
    const dot3_mdns_record *mdns = DOT3_CONFIG_RECORD(options, MDNS, dot3_mdns_record);
    const dot3_record_head *system = DOT3_CONFIG_RECORD(options, SYSTEM_NAME, dot3_record_head);
    name[0] = '\0';
    if (mdns)
        write_label(name, mdns->name);
    else if (system)
        write_label(name, (const uint8_t *)(system + 1));
    if (!name[0])
        snprintf(name, sizeof name, "dot3-%02x%02x%02x", mac[3], mac[4], mac[5]);
    return name;
}

/* A server takes the type and the MAC address for the same client as no identifier, so a board
 * keeps the lease that it got without one. */
void dot3_lwip_add_client_id(struct netif *netif, struct dhcp_msg *message, u16_t *options_length) {
    const uint8_t head[] = {DHCP_OPTION_CLIENT_ID, 1 + ETH_HWADDR_LEN, LWIP_IANA_HWTYPE_ETHERNET};
    const size_t end = *options_length + sizeof head + ETH_HWADDR_LEN;
    if (end >= DHCP_OPTIONS_LEN)
        return;
    memcpy(message->options + *options_length, head, sizeof head);
    memcpy(message->options + *options_length + sizeof head, netif->hwaddr, ETH_HWADDR_LEN);
    *options_length = (u16_t)end;
}
