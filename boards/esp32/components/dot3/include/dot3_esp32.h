/* dot3 on an ESP32 with a LAN87xx PHY. The board and the engine are chosen in menuconfig.
 *
 * The agent runs in lwIP's TCP/IP task. So do the callbacks of your own objects: they must be
 * quick, and call neither sockets nor the functions below. */
#ifndef DOT3_ESP32_H
#define DOT3_ESP32_H

#include "dot3.h"
#include "esp_netif.h"

#ifdef __cplusplus
extern "C" {
#endif

/* Call once. Starts Ethernet, its esp_netif and the agent, as the partition dot3_config says.
 * `objects` may be NULL. On failure logs why. */
esp_err_t dot3_esp32_start(const dot3_objects *objects);

/* dot3_agent_notify, from any task. */
bool dot3_esp32_notify(uint32_t notification, uint32_t row);

/* The Ethernet interface. Send only through it: dot3 must see every frame that the MAC sends. */
esp_netif_t *dot3_esp32_netif(void);

/* dot3's own firmware calls this once the agent runs, if a file given to `dot3 build --source`
 * defines it. It need not return. */
void dot3_application_start(void);

#ifdef __cplusplus
}
#endif

#endif
