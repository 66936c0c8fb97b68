/* The PHY's supply. On the WT32-ETH01 the same pin only gates the oscillator. */
#include "parts.h"

#include "driver/gpio.h"
#include "esp_rom_gpio.h"
#include "freertos/FreeRTOS.h"
#include "freertos/task.h"

#define POWER_OFF_MS 500
#define POWER_UP_MS 100

enum { RMII_TXD0_GPIO = 19, RMII_TX_EN_GPIO = 21, RMII_TXD1_GPIO = 22 };

static const gpio_num_t power_pin = (gpio_num_t)CONFIG_DOT3_POWER_GPIO;

static void drive_low(gpio_num_t pin) {
    if (pin == GPIO_NUM_NC)
        return;
    esp_rom_gpio_pad_select_gpio((uint32_t)pin);
    gpio_set_level(pin, 0);
    gpio_set_direction(pin, GPIO_MODE_OUTPUT);
}

/* A clock or a high level on one of its inputs feeds the PHY through the protection diodes. It then
 * misses its power-on reset, and the link may flap for good. So this comes before the MAC has any
 * pin, and holds them all low. */
void dot3_board_power_down_phy(void) {
    static const int inputs[] = {CONFIG_DOT3_CLOCK_OUT_GPIO,
                                 CONFIG_DOT3_MDC_GPIO,
                                 CONFIG_DOT3_MDIO_GPIO,
                                 RMII_TX_EN_GPIO,
                                 RMII_TXD0_GPIO,
                                 RMII_TXD1_GPIO};
    if (power_pin == GPIO_NUM_NC)
        return;
    drive_low(power_pin);
    for (size_t at = 0; at < sizeof inputs / sizeof inputs[0]; at++)
        drive_low((gpio_num_t)inputs[at]);
    vTaskDelay(pdMS_TO_TICKS(POWER_OFF_MS));
}

void dot3_board_power_up_phy(void) {
    if (power_pin == GPIO_NUM_NC)
        return;
    gpio_set_level(power_pin, 1);
    vTaskDelay(pdMS_TO_TICKS(POWER_UP_MS));
}
