#ifndef DOT3_ESP32_APP_BOARD_H
#define DOT3_ESP32_APP_BOARD_H

#include "board.h"

dot3_app_board dot3_board_for_app(void);

#endif
