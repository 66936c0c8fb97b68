/* The parts of the Ethernet that dot3_esp32_start runs. */
#ifndef DOT3_ESP32_PARTS_H
#define DOT3_ESP32_PARTS_H

#include "board.h"
#include "lwip_link.h"
#include "mac.h"

/* start.c */

/* Every frame passes through it, on its way to lwIP or from it. */
extern dot3_lwip_link dot3_board_link;

/* power.c */

void dot3_board_power_down_phy(void);
void dot3_board_power_up_phy(void);

/* phy.c */

/* A PHY object for ESP-IDF's driver that touches no register. */
esp_eth_phy_t *dot3_board_phy(void);
/* These two work once the driver is installed. */
extern const dot3_mdio dot3_board_mdio;
esp_err_t dot3_board_report(esp_eth_state_t state, uintptr_t value);

/* link.c */

/* In lwIP's task: starts the MAC in a DOT3_MODE_..., or stops it for NONE. */
void dot3_board_set_link(esp_netif_t *netif, esp_eth_mac_t *mac, uint32_t mode);

/* doorbell.c */

/* From now on ESP-IDF leaves the receive list alone. False when memory is short. */
bool dot3_board_take_doorbell(void);
/* Returns once a frame has arrived since the last call, or the time is over. */
void dot3_board_await_frame(uint32_t milliseconds);

/* interface.c */

/* Installs ESP-IDF's driver and attaches it to `netif`. An all-zero `address` keeps the chip's. */
esp_err_t dot3_board_open_port(esp_netif_t *netif, const uint8_t *address, dot3_port **port);

#endif
