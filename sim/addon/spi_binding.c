/* The ENC28J60 and W5500 drivers on a bus in JavaScript: sim/ports/spi-port.ts. */
#include <string.h>

#include "../../host/drivers/enc28j60/enc28j60.h"
#include "../../host/drivers/w5500/w5500.h"
#include "binding.h"

/* A call into JavaScript costs more than the model's work. So waits and changes of the select line
 * travel with the next transfer, and bytes through a window that both sides can see. */
typedef struct {
    dot3_js js;
    uint8_t *window; /* owned by the peer */
    size_t window_bytes;
    uint32_t waited_us;
    bool released;
    bool selected;
    union {
        dot3_enc28j60 enc28j60;
        dot3_w5500 w5500;
    } chip;
} spi_state;

static void bus_select(void *context, bool selected) {
    spi_state *state = context;
    state->selected = selected;
    state->released |= !selected;
}

static void bus_delay_us(void *context, uint32_t microseconds) {
    spi_state *state = context;
    state->waited_us += microseconds;
}

static void bus_transfer(void *context, const uint8_t *out, uint8_t *in, size_t length) {
    spi_state *state = context;
    for (size_t done = 0; done < length; done += state->window_bytes) {
        size_t part = length - done < state->window_bytes ? length - done : state->window_bytes;
        if (out)
            memcpy(state->window, out + done, part);
        else
            memset(state->window, 0, part);
        int32_t result =
            dot3_js_call(&state->js, "transfer", "uuuu", state->waited_us,
                         (uint32_t)state->released, (uint32_t)state->selected, (uint32_t)part);
        state->waited_us = 0;
        state->released = false;
        /* Once the model has thrown, the driver sees an absent chip and soon returns. */
        if (result == DOT3_JS_THREW)
            memset(state->window, 0, part);
        if (in)
            memcpy(in + done, state->window, part);
    }
}

typedef dot3_port *driver_init(spi_state *state, const dot3_spi *spi, const uint8_t *address);

/* Takes the arguments (bus, window, address). */
static napi_value create(napi_env env, napi_callback_info info, driver_init *init) {
    napi_value arguments[3], handle;
    size_t window_bytes;
    if (!dot3_node_arguments(env, info, 3, arguments))
        return NULL;
    uint8_t *window = dot3_node_bytes(env, arguments[1], &window_bytes);
    const uint8_t *address = window ? dot3_node_mac_address(env, arguments[2]) : NULL;
    if (!address)
        return NULL;
    if (window_bytes == 0) {
        napi_throw_range_error(env, NULL, "the window is empty");
        return NULL;
    }
    spi_state *state = dot3_node_allocate(env, sizeof *state, arguments[0], &handle);
    if (!state)
        return NULL;
    state->window = window;
    state->window_bytes = window_bytes;
    const dot3_spi spi = {state, bus_select, bus_transfer, bus_delay_us};
    return dot3_node_wrap_port(env, handle, init(state, &spi, address));
}

static dot3_port *init_enc28j60(spi_state *state, const dot3_spi *spi, const uint8_t *address) {
    dot3_enc28j60_init(&state->chip.enc28j60, spi, address);
    return &state->chip.enc28j60.port;
}

static napi_value create_enc28j60(napi_env env, napi_callback_info info) {
    return create(env, info, init_enc28j60);
}
DOT3_NODE_EXPORT(createEnc28j60, create_enc28j60)

static dot3_port *init_w5500(spi_state *state, const dot3_spi *spi, const uint8_t *address) {
    dot3_w5500_init(&state->chip.w5500, spi, address);
    return &state->chip.w5500.port;
}

static napi_value create_w5500(napi_env env, napi_callback_info info) {
    return create(env, info, init_w5500);
}
DOT3_NODE_EXPORT(createW5500, create_w5500)
