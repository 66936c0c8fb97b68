/* lwIP's SNMP agent as a whole firmware, with the driver and the main loop that dot3's has. */
#include "agent/port_control.h"
#include "board.h"
#include "dot3_lwip.h"
#include "drivers/clause22.h"

#include "lwip/apps/snmp.h"
#include "lwip/apps/snmp_mib2.h"
#include "lwip/init.h"
#include "lwip/snmp.h"
#include "lwip/timeouts.h"
#include "pico/stdlib.h"

#define LINK_BITS_PER_SECOND 100000000
#define DISPLAY_STRING_BYTES 255
#define IDLE_MICROSECONDS 250
#define MAC_FLAGS (DOT3_MAC_FLAG_RECEIVE | DOT3_MAC_FLAG_TRANSMIT)

u32_t sys_now(void) {
    return to_ms_since_boot(get_absolute_time());
}

/* The least that any firmware does for its port. */
static void follow_link(dot3_port *port) {
    port->now_ms = sys_now();
    port->ops->poll(port, port->now_ms);
    const int32_t status = port->ops->phy_read(port, MII_BMSR);
    const bool linked = status != DOT3_PHY_NO_ANSWER && (status & BMSR_LINK);
    const uint32_t mode = linked ? port->ops->phy_mode(port) : DOT3_MODE_NONE;
    if (mode != port->mac.mode)
        dot3_port_configure_mac(port, MAC_FLAGS, mode, 0);
}

int main(void) {
    static const uint8_t address[DOT3_MAC_ADDRESS_BYTES] = {0x02, 0, 0, 0, 0, 1};
    static dot3_lwip_port interface;
    static u8_t name[DISPLAY_STRING_BYTES];
    static u16_t name_length;
    dot3_spi spi;

    stdio_init_all();
    lwip_init();
    dot3_board_open_spi(&spi, &dot3_board.pins);
    dot3_port *port = dot3_board.open_port(&spi, address);
    dot3_lwip_port_add(&interface, port);
    MIB2_INIT_NETIF(&interface.netif, snmp_ifType_ethernet_csmacd, LINK_BITS_PER_SECOND);
    dot3_lwip_port_configure(&interface, NULL);
    snmp_mib2_set_sysname(name, &name_length, sizeof name);
    snmp_init();

    for (;;) {
        sys_check_timeouts();
        if (sys_now() - port->now_ms >= DOT3_TIMING_TICK_MILLISECONDS)
            follow_link(port);
        if (!dot3_lwip_port_poll(&interface))
            sleep_us(IDLE_MICROSECONDS);
    }
}
