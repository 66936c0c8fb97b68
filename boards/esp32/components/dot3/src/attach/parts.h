/* The parts of dot3_esp32_attach. */
#ifndef DOT3_ESP32_ATTACH_PARTS_H
#define DOT3_ESP32_ATTACH_PARTS_H

#include "board.h"

/* sampler.c */

typedef struct {
    uint32_t mode;
    uint32_t link_losses;
    uint32_t symbol_errors;
    uint16_t control, advertised, partner, expansion; /* as in clause 22 */
} dot3_link_sample;

/* Fills in the port's chip, abilities, capabilities and counters before it returns. */
esp_err_t dot3_board_start_sampling(esp_eth_handle_t ethernet, esp_netif_t *netif, dot3_port *port);
void dot3_board_latest_sample(dot3_link_sample *sample);

/* lldp.c */

struct netif;

void dot3_board_add_lldp(esp_eth_handle_t ethernet, dot3_port *observed);
/* In lwIP's task, again and again: esp_netif sets the interface's input anew whenever it starts. */
void dot3_board_tend_lldp(struct netif *interface);

/* port.c */

/* A port that shows the user's own driver, and never changes it. Logs any failure. */
esp_err_t dot3_board_observe(esp_eth_handle_t ethernet, esp_netif_t *netif, dot3_port **port);

#endif
