/* dot3 under ESP-IDF. The board and the engine are chosen in menuconfig.
 *
 * The agent runs in lwIP's TCP/IP task. So do the callbacks of your own objects: they must be
 * quick, and call neither sockets nor the functions below. */
#ifndef DOT3_ESP32_H
#define DOT3_ESP32_H

#include "dot3.h"
#include "esp_eth.h"
#include "esp_netif.h"

#ifdef __cplusplus
extern "C" {
#endif

/* Call one of these two, once. Each reads the configuration from the partition dot3_config, and on
 * failure logs why. `objects` may be NULL. */

/* Starts an ESP32's Ethernet with a LAN87xx PHY, its esp_netif and the agent. */
esp_err_t dot3_esp32_start(const dot3_objects *objects);

/* Adds the agent to Ethernet that you run yourself, with any MAC and PHY. The agent only watches
 * it. Call this after esp_netif_attach, and before or after esp_eth_start but not during it. */
esp_err_t dot3_esp32_attach(esp_eth_handle_t ethernet, const dot3_objects *objects);

/* The agent, or NULL before it runs. Give it only to dot3_agent_notify and to the generated
 * dot3_notify_... functions, which work from any task. */
dot3_agent *dot3_esp32_agent(void);

/* The same for a generated DOT3_NOTIFICATION_... number. */
bool dot3_esp32_notify(uint32_t notification, uint32_t row);

/* The Ethernet interface. After dot3_esp32_start, send only through it: dot3 must see every frame
 * that the MAC sends. */
esp_netif_t *dot3_esp32_netif(void);

/* dot3's own firmware calls this once the agent runs, if a file given to `dot3 build --source`
 * defines it. It need not return. */
void dot3_application_start(void);

#ifdef __cplusplus
}
#endif

#endif
