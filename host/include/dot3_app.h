/* Runs the application that `dot3 provision` puts beside a configuration. Its sources are in
 * host/app. Call it from the agent's thread. */
#ifndef DOT3_APP_H
#define DOT3_APP_H

#include "dot3.h"

#ifdef __cplusplus
extern "C" {
#endif

/* What an application can reach of a board. Only usable pins are passed. Every wait is bounded. */
typedef struct {
    void *context;
    uint64_t usable_pins; /* a bit for each GPIO */
    /* Takes a DOT3_PIN_MODE_... False if the pin cannot do that. */
    bool (*pin_mode)(void *context, uint32_t pin, uint32_t mode);
    bool (*pin_read)(void *context, uint32_t pin);
    void (*pin_write)(void *context, uint32_t pin, bool level);
    /* Millivolts and millidegrees Celsius, or DOT3_APP_READING_NONE. */
    int32_t (*adc_read)(void *context, uint32_t pin);
    int32_t (*temperature)(void *context);
    /* There is one bus: this closes any other. False if these pins cannot be one. */
    bool (*i2c_open)(void *context, uint32_t sda, uint32_t scl, uint32_t hertz);
    /* One length may be 0. Returns a DOT3_I2C_RESULT_... */
    uint32_t (*i2c_transfer)(void *context, uint8_t device, const uint8_t *out, size_t out_length,
                             uint8_t *in, size_t in_length, uint32_t most_microseconds);
    void (*delay_us)(void *context, uint32_t microseconds);
} dot3_app_board;

typedef struct dot3_app_engine dot3_app_engine;
extern const dot3_app_engine dot3_app_engine_wasm3;
extern const dot3_app_engine dot3_app_engine_aot;

/* What it points to must outlive the application. */
typedef struct {
    const dot3_app_engine *engine;
    const dot3_app_record *record; /* from the configuration */
    const uint8_t *image;          /* aligned to 4 bytes; may be followed by other bytes */
    size_t image_length;
    dot3_app_board board;
} dot3_app_options;

typedef struct dot3_app dot3_app;

/* Makes every allocation. On failure returns NULL, and sets *problem. */
dot3_app *dot3_app_open(const dot3_app_options *options, const char **problem);

/* For the agent's options. */
const dot3_objects *dot3_app_objects(const dot3_app *app);

/* Once the agent has started. The application starts at the agent's next call. */
void dot3_app_attach(dot3_app *app, dot3_agent *agent);

/* After dot3_agent_stop. */
void dot3_app_close(dot3_app *app);

#ifdef __cplusplus
}
#endif

#endif
