/* What the component's files share. */
#ifndef DOT3_ESP32_BOARD_H
#define DOT3_ESP32_BOARD_H

#include "dot3_esp32.h"
#include "esp_eth.h"
#include "mac.h"
#include "sdkconfig.h"

#define DOT3_TAG "dot3"

/* phy.c */

/* A PHY object for ESP-IDF's driver that touches no register. */
esp_eth_phy_t *dot3_board_phy(void);
/* These two work once the driver is installed. */
extern const dot3_mdio dot3_board_mdio;
void dot3_board_report_link(uint32_t mode);

/* interface.c */

/* Installs ESP-IDF's driver and attaches it to `netif`. An all-zero `address` keeps the chip's. */
esp_err_t dot3_board_open_port(esp_netif_t *netif, const uint8_t *address, dot3_port **port);
/* Returns once a frame is waiting, or the time is over. */
void dot3_board_await_frame(uint32_t milliseconds);

/* services.c */

/* Fills in all but the ports and the objects, and finds the network record. Logs any failure. */
esp_err_t dot3_board_options(dot3_options *options, const dot3_network_record **network);

#endif
