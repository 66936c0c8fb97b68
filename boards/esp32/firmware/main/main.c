/* dot3's own firmware for ESP32 boards. */
#include "dot3_esp32.h"

#ifdef DOT3_HAS_OBJECTS
#include "dot3_objects.h"
#define OBJECTS (&dot3_user_objects)
#else
#define OBJECTS NULL
#endif

__attribute__((weak)) void dot3_application_start(void) {}

/* A failure has been logged, and a restart would not mend it. */
void app_main(void) {
    if (dot3_esp32_start(OBJECTS) == ESP_OK)
        dot3_application_start();
}
