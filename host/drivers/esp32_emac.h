/* The path under which this header was released. */
#include "esp32_emac/esp32_emac.h"
