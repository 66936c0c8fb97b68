/* Tells the serial port what changes: the link, the addresses, and whether the chip answers. */
#include "board.h"

#include <ctype.h>
#include <stdio.h>

#include "drivers/clause22.h"
#include "lwip/netif.h"
#include "pico/time.h"

#define CHIP_CHECK_INTERVAL_MS 1000

static void log_link(const dot3_port *port) {
    static const char *const modes[] = {
        [DOT3_MODE_NONE] = "down",
        [DOT3_MODE_HALF10] = "up, 10 Mb/s half duplex",
        [DOT3_MODE_FULL10] = "up, 10 Mb/s full duplex",
        [DOT3_MODE_HALF100] = "up, 100 Mb/s half duplex",
        [DOT3_MODE_FULL100] = "up, 100 Mb/s full duplex",
    };
    static uint32_t logged = DOT3_MODE_NONE;
    if (port->mac.mode == logged)
        return;
    logged = port->mac.mode;
    printf("dot3: link %s\n", logged < count_of(modes) ? modes[logged] : "up");
}

#if LWIP_IPV6
/* In lower case, as RFC 5952 has it. */
static const char *text_of(const ip6_addr_t *address) {
    char *text = ip6addr_ntoa(address);
    for (char *letter = text; *letter; letter++)
        *letter = (char)tolower((unsigned char)*letter);
    return text;
}
#endif

static void log_addresses(const struct netif *netif) {
    static uint32_t logged = IPADDR_ANY;
    const ip4_addr_t *address = netif_ip4_addr(netif);
    if (address->addr != logged) {
        logged = address->addr;
        printf("dot3: address %s\n", address->addr ? ip4addr_ntoa(address) : "lost");
    }
#if LWIP_IPV6
    static u8_t logged_states[LWIP_IPV6_NUM_ADDRESSES];
    for (int at = 0; at < LWIP_IPV6_NUM_ADDRESSES; at++) {
        const u8_t state = netif_ip6_addr_state(netif, at) & (IP6_ADDR_VALID | IP6_ADDR_DUPLICATED);
        /* A duplicate is tried again and again. */
        const bool is_retried = !state && ip6_addr_isduplicated(logged_states[at]);
        if (state == logged_states[at] || is_retried)
            continue;
        logged_states[at] = state;
        const char *fate = ip6_addr_isduplicated(state) ? " is another device's" : " lost";
        printf("dot3: IPv6 address %s%s\n", text_of(netif_ip6_addr(netif, at)),
               ip6_addr_isvalid(state) ? "" : fate);
    }
#endif
}

/* A wiring mistake looks like an unplugged cable, unless the log tells them apart. */
static void log_chip(dot3_port *port) {
    static absolute_time_t next_check;
    static bool was_silent;
    if (!time_reached(next_check))
        return;
    next_check = make_timeout_time_ms(CHIP_CHECK_INTERVAL_MS);
    const bool silent = port->ops->phy_read(port, MII_BMCR) == DOT3_PHY_NO_ANSWER;
    if (silent && !was_silent)
        puts("dot3: the Ethernet chip does not answer; check its wiring and its supply");
    else if (was_silent && !silent)
        puts("dot3: the Ethernet chip answers again");
    was_silent = silent;
}

void dot3_board_log_changes(dot3_port *port, const struct netif *netif) {
    log_chip(port);
    log_link(port);
    log_addresses(netif);
}
