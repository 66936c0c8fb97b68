/* Firmware with a main loop of its own, which has the agent as one of its jobs. */
#include "dot3_objects.h"
#include "dot3_rp2040.h"
#include "hardware/watchdog.h"
#include "lwip/init.h"
#include "lwip/timeouts.h"
#include "pico/stdlib.h"

#define WATCHDOG_MS 8000

int main(void) {
    stdio_init_all();
    watchdog_enable(WATCHDOG_MS, true);
    lwip_init();

    dot3_agent *agent = dot3_rp2040_start(&dot3_user_objects);
    if (!agent)
        panic("%s", dot3_rp2040_problem());
    dot3_application_start(agent);

    for (;;) {
        watchdog_update();
        sys_check_timeouts();
        dot3_application_poll(agent);
        if (!dot3_rp2040_poll())
            sleep_ms(1);
    }
}
