/* network.c, in lwIP's task */
#ifndef DOT3_ESP32_NETWORK_H
#define DOT3_ESP32_NETWORK_H

#include "board.h"
#include "dot3_lwip.h"

void dot3_board_plan_network(const dot3_board_plan *plan, dot3_lwip_agent *binding);
void dot3_board_tend_network(struct netif *interface);

#endif
