/* The objects that thermometer.json declares. Temperatures are in tenths of a degree Celsius. */
#include "dot3_objects.h"
#include "dot3_rp2040.h"
#include "hardware/adc.h"
#include "pico/stdlib.h"

#define SENSOR_INPUT 4
#define ADC_MICROVOLTS 3300000
#define ADC_STEPS 4096
/* The data sheets' typical sensor: 0.706 V at 27 degrees, falling by 1.721 mV a degree. */
#define REFERENCE_MICROVOLTS 706000
#define REFERENCE_TEMPERATURE 270
#define MICROVOLTS_PER_DEGREE 1721
/* The range that the MIB declares. */
#define LOWEST_TEMPERATURE (-400)
#define HIGHEST_TEMPERATURE 1250

#define SAMPLE_INTERVAL_MS 500
/* The chip must cool by this much before it can raise the alarm again. */
#define HYSTERESIS 20

static int32_t temperature;
static int32_t limit = 600;

static int32_t measure(void) {
    const int32_t microvolts = (int32_t)((int64_t)adc_read() * ADC_MICROVOLTS / ADC_STEPS);
    const int32_t rise = (REFERENCE_MICROVOLTS - microvolts) * 10 / MICROVOLTS_PER_DEGREE;
    return MAX(LOWEST_TEMPERATURE, MIN(REFERENCE_TEMPERATURE + rise, HIGHEST_TEMPERATURE));
}

bool dot3_get_chip_temperature(int32_t *value) {
    *value = temperature;
    return true;
}

bool dot3_get_temperature_limit(int32_t *value) {
    *value = limit;
    return true;
}

bool dot3_set_temperature_limit(int32_t value) {
    limit = value;
    return true;
}

bool dot3_get_led_on(bool *value) {
    *value = gpio_get_out_level(PICO_DEFAULT_LED_PIN);
    return true;
}

bool dot3_set_led_on(bool value) {
    gpio_put(PICO_DEFAULT_LED_PIN, value);
    return true;
}

void dot3_application_start(dot3_agent *agent) {
    (void)agent;
    gpio_init(PICO_DEFAULT_LED_PIN);
    gpio_set_dir(PICO_DEFAULT_LED_PIN, GPIO_OUT);
    adc_init();
    adc_set_temp_sensor_enabled(true);
    adc_select_input(SENSOR_INPUT);
}

void dot3_application_poll(dot3_agent *agent) {
    static absolute_time_t next_sample;
    static bool reported;
    if (!time_reached(next_sample))
        return;
    next_sample = make_timeout_time_ms(SAMPLE_INTERVAL_MS);

    temperature = measure();
    if (temperature > limit && !reported)
        reported = dot3_notify_over_temperature(agent);
    else if (temperature < limit - HYSTERESIS)
        reported = false;
}
