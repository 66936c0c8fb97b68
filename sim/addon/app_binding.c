/* Opens an application on a board that JavaScript models (AppBoard, in host/abi/app-image.ts). */
#include "app_binding.h"

#include <string.h>

typedef struct {
    dot3_js js;
    dot3_app_record record;
    dot3_app *app;
} node_app;

static bool pin_mode(void *js, uint32_t pin, uint32_t mode) {
    return dot3_js_call(js, "pinMode", "uu", pin, mode) == 1;
}

static bool pin_read(void *js, uint32_t pin) {
    return dot3_js_call(js, "pinRead", "u", pin) == 1;
}

static void pin_write(void *js, uint32_t pin, bool level) {
    dot3_js_call(js, "pinWrite", "uu", pin, (uint32_t)level);
}

static int32_t adc_read(void *js, uint32_t pin) {
    return dot3_js_call(js, "adcRead", "u", pin);
}

static int32_t temperature(void *js) {
    return dot3_js_call(js, "temperature", "");
}

static bool i2c_open(void *js, uint32_t sda, uint32_t scl, uint32_t hertz) {
    (void)hertz;
    return dot3_js_call(js, "i2cOpen", "uu", sda, scl) == 1;
}

static uint32_t i2c_transfer(void *js, uint8_t device, const uint8_t *out, size_t out_length,
                             uint8_t *in, size_t in_length, uint32_t most_microseconds) {
    (void)most_microseconds;
    return (uint32_t)dot3_js_call(js, "i2cTransfer", "ubm", (uint32_t)device, out, out_length, in,
                                  in_length);
}

/* The simulator's clock stands still during a call. */
static void delay_us(void *js, uint32_t microseconds) {
    (void)js, (void)microseconds;
}

static void release_app(dot3_js *js) {
    dot3_app_close(((node_app *)js)->app);
}

enum { BOARD, ENGINE, IMAGE, USABLE_PINS, OPEN_ARGUMENTS };

/* Throws the problem, if there is one. The caller keeps the arguments alive as long as the handle.
 */
static napi_value app_open(napi_env env, napi_callback_info info) {
    napi_value values[OPEN_ARGUMENTS], handle;
    if (!dot3_node_arguments(env, info, OPEN_ARGUMENTS, values))
        return NULL;
    node_app *state = dot3_node_allocate(env, sizeof *state, values[BOARD], &handle);
    if (!state)
        return NULL;
    state->js.release = release_app;
    dot3_app_options options = {
        .record = &state->record,
        .board = {&state->js, 0, pin_mode, pin_read, pin_write, adc_read, temperature, i2c_open,
                  i2c_transfer, delay_us},
    };
    bool is_exact;
    napi_get_value_bigint_uint64(env, values[USABLE_PINS], &options.board.usable_pins, &is_exact);
    if (!(options.engine = dot3_node_external(env, values[ENGINE])) ||
        !(options.image = dot3_node_bytes(env, values[IMAGE], &options.image_length)))
        return NULL;
    dot3_image_header header = {0};
    if (options.image_length >= sizeof header)
        memcpy(&header, options.image, sizeof header);
    state->record =
        (dot3_app_record){.image_length = header.length, .image_checksum = header.checksum};

    const char *problem;
    if ((state->app = dot3_app_open(&options, &problem)))
        return handle;
    napi_throw_error(env, NULL, problem);
    return NULL;
}
DOT3_NODE_EXPORT(appOpen, app_open)

dot3_app *dot3_node_app(napi_env env, napi_value handle) {
    const dot3_js *js = dot3_node_state(env, handle);
    if (js && js->release == release_app)
        return ((const node_app *)js)->app;
    napi_throw_type_error(env, NULL, "expected an application");
    return NULL;
}
