/* Shows a JavaScript `Port` to the C agent. The other half is native-agent.ts. */
#include "binding.h"

#include <string.h>

typedef struct {
    dot3_js js;
    dot3_port port;
    char name[DOT3_PORT_LIMIT_NAME_LENGTH + 1];
    char description[DOT3_PORT_LIMIT_DESCRIPTION_LENGTH + 1];
} js_port;

static const dot3_js *peer_of(dot3_port *port) {
    return (const void *)((char *)port - offsetof(js_port, port));
}

static void poll_port(dot3_port *port, uint32_t now_ms) {
    dot3_js_call(peer_of(port), "poll", "u", now_ms);
}

static int32_t phy_read(dot3_port *port, uint8_t reg) {
    return dot3_js_call(peer_of(port), "phyRead", "u", (uint32_t)reg);
}

static void phy_write(dot3_port *port, uint8_t reg, uint16_t value) {
    dot3_js_call(peer_of(port), "phyWrite", "uu", (uint32_t)reg, (uint32_t)value);
}

static uint32_t phy_mode(dot3_port *port) {
    int32_t mode = dot3_js_call(peer_of(port), "phyMode", "");
    return mode == DOT3_JS_THREW ? DOT3_MODE_NONE : (uint32_t)mode;
}

static void configure_mac(dot3_port *port) {
    dot3_js_call(peer_of(port), "configureMac", "uuu", port->mac.flags, port->mac.mode,
                 port->mac.slow_protocol_limit);
}

static uint32_t test(dot3_port *port, uint32_t command) {
    int32_t answer = dot3_js_call(peer_of(port), "test", "u", command);
    return answer == DOT3_JS_THREW ? DOT3_TEST_STATE_INIT_ERROR : (uint32_t)answer;
}

/* What dot3_port_transmit counts is overwritten by the peer's own counts. */
static bool transmit(dot3_port *port, const uint8_t *frame, size_t length) {
    return dot3_js_call(peer_of(port), "transmit", "b", frame, length) == 1;
}

static void refresh_counters(dot3_port *port) {
    dot3_js_call(peer_of(port), "copyCounters", "m", port->counters, sizeof port->counters);
}

static const dot3_port_ops js_port_ops = {
    .poll = poll_port,
    .phy_read = phy_read,
    .phy_write = phy_write,
    .phy_mode = phy_mode,
    .configure_mac = configure_mac,
    .test = test,
    .transmit = transmit,
    .refresh_counters = refresh_counters,
};

/* `field` is a length byte and then text; `out` is as large and zeroed. */
static const char *take_text(char *out, const uint8_t *field, size_t size) {
    memcpy(out, field + 1, field[0] < size ? field[0] : size - 1);
    return out;
}

/* createJsPort(peer, description): `description` is a PortDescription record. */
static napi_value create_js_port(napi_env env, napi_callback_info info) {
    napi_value values[2], handle;
    size_t length;
    if (!dot3_node_arguments(env, info, 2, values))
        return NULL;
    const uint8_t *record = dot3_node_bytes(env, values[1], &length);
    js_port *state = record ? dot3_node_allocate(env, sizeof *state, values[0], &handle) : NULL;
    if (!state)
        return NULL;

    dot3_port_description given = {0};
    memcpy(&given, record, length < sizeof given ? length : sizeof given);
    state->port = (dot3_port){
        .ops = &js_port_ops,
        .name = take_text(state->name, given.name, sizeof given.name),
        .description = take_text(state->description, given.description, sizeof given.description),
        .measured = given.measured,
        .capabilities = given.capabilities,
        .abilities = given.abilities,
        .chip = given.chip,
        .max_frame = given.max_frame,
        .medium = given.medium,
        .connector = given.connector,
    };
    memcpy(state->port.address, given.address, sizeof given.address);
    refresh_counters(&state->port);
    return dot3_node_wrap_port(env, handle, &state->port);
}
DOT3_NODE_EXPORT(createJsPort, create_js_port)
