/* dot3's own firmware: the agent, lwIP's timers, the watchdog and a status LED. */
#include <stdio.h>

#include "dot3_rp2040.h"
#include "hardware/watchdog.h"
#include "lwip/init.h"
#include "lwip/netif.h"
#include "lwip/sys.h"
#include "lwip/timeouts.h"
#include "pico/stdlib.h"

#ifdef DOT3_HAS_OBJECTS
#include "dot3_objects.h"
#define OBJECTS (&dot3_user_objects)
#else
#define OBJECTS NULL
#endif

/* Erasing a sector can take 400 ms, and so can each frame sent on a jammed half-duplex link. */
#define WATCHDOG_MS 8000
#define IDLE_MICROSECONDS 250
#define WAITING_BLINK_MS 500
#define FAILED_BLINK_MS 100
#define FAILED_REPEAT_BLINKS 50

u32_t sys_now(void) {
    return to_ms_since_boot(get_absolute_time());
}

bool dot3_rp2040_grants_slots(void) {
    return true;
}

__attribute__((weak)) void dot3_application_start(dot3_agent *agent) {
    (void)agent;
}

/* Any link gives a link-local one, such as the first of IPv6. */
static bool has_address(const struct netif *netif) {
    for (int at = 1; at < LWIP_IPV6_NUM_ADDRESSES; at++) {
        if (ip6_addr_isvalid(netif_ip6_addr_state(netif, at)))
            return true;
    }
    const ip4_addr_t *address = netif_ip4_addr(netif);
    return !ip4_addr_isany(address) && !ip4_addr_islinklocal(address);
}

/* The LED blinks until there is a link and an address. The user's code may take it over. */
__attribute__((weak)) void dot3_application_poll(dot3_agent *agent) {
    (void)agent;
    if (dot3_rp2040_app_has_pin(PICO_DEFAULT_LED_PIN))
        return;
    const struct netif *netif = dot3_rp2040_netif();
    const bool ready = netif_is_link_up(netif) && has_address(netif);
    gpio_put(PICO_DEFAULT_LED_PIN, ready || sys_now() / WAITING_BLINK_MS % 2);
}

/* A restart would not help. The message repeats for a terminal that is attached late. */
static _Noreturn void show_failure(void) {
    for (;;) {
        for (int blink = 0; blink < FAILED_REPEAT_BLINKS; blink++) {
            gpio_put(PICO_DEFAULT_LED_PIN, blink % 2);
            watchdog_update();
            sleep_ms(FAILED_BLINK_MS);
        }
        printf("dot3: %s\n", dot3_rp2040_problem());
    }
}

int main(void) {
    stdio_init_all();
    if (watchdog_enable_caused_reboot())
        puts("dot3: restarted by the watchdog");
    watchdog_enable(WATCHDOG_MS, true);
    gpio_init(PICO_DEFAULT_LED_PIN);
    gpio_set_dir(PICO_DEFAULT_LED_PIN, GPIO_OUT);

    lwip_init();
    dot3_agent *agent = dot3_rp2040_start(OBJECTS);
    if (!agent)
        show_failure();
    dot3_application_start(agent);

    /* Each pass takes one frame at most, so a flood delays the tick by one request. */
    for (;;) {
        watchdog_update();
        sys_check_timeouts();
        dot3_application_poll(agent);
        if (!dot3_rp2040_poll())
            sleep_us(IDLE_MICROSECONDS);
    }
}
