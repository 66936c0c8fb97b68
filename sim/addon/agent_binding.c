/* Shows the C agent to JavaScript. The other half is native-agent.ts. */
#include <stdlib.h>
#include <string.h>

#include "services.h"

typedef struct {
    dot3_js js;
    dot3_agent *agent; /* NULL once stopped */
    bool entered;      /* a callback must not come back in */
    dot3_objects objects;
    dot3_port *ports[DOT3_LIMIT_PORTS];
} node_agent;

static void release_agent(dot3_js *js) {
    node_agent *state = (node_agent *)js;
    dot3_agent_stop(state->agent);
    state->agent = NULL;
}

static bool read_ports(napi_env env, napi_value list, node_agent *state, dot3_options *options) {
    uint32_t count = 0;
    napi_get_array_length(env, list, &count);
    options->ports = state->ports;
    options->port_count = count; /* too many are refused by the agent */
    for (uint32_t at = 0; at < count && at < DOT3_LIMIT_PORTS; at++) {
        napi_value handle;
        napi_get_element(env, list, at, &handle);
        state->ports[at] = dot3_node_port(env, handle);
        if (!state->ports[at])
            return false;
    }
    return true;
}

static bool read_milliseconds(napi_env env, napi_value value, uint64_t *milliseconds) {
    int64_t number;
    if (napi_get_value_int64(env, value, &number) != napi_ok || number < 0) {
        napi_throw_type_error(env, NULL, "expected a time in milliseconds");
        return false;
    }
    *milliseconds = (uint64_t)number;
    return true;
}

static void skip_earlier_counts(const dot3_options *options) {
    for (size_t at = 0; at < options->port_count && at < DOT3_LIMIT_PORTS; at++) {
        dot3_port *port = options->ports[at];
        if (port->ops->refresh_counters)
            port->ops->refresh_counters(port);
        memcpy(port->counters_taken, port->counters, sizeof port->counters);
    }
}

static bool read_flash(napi_env env, napi_value value, dot3_flash *flash) {
    flash->bytes = dot3_node_bytes(env, value, &flash->length);
    return flash->bytes != NULL;
}

enum {
    SERVICES,
    ENGINE,
    IMAGE,
    PORTS,
    TABLE,
    HAS_STORE,
    NOW,
    APP,
    USABLE_PINS,
    CONFIG_SECTOR,
    SLOTS,
    START_ARGUMENTS
};

/* Returns a handle with a `status`. The caller keeps the arguments alive as long as the handle. */
static napi_value agent_start(napi_env env, napi_callback_info info) {
    napi_value values[START_ARGUMENTS], handle;
    if (!dot3_node_arguments(env, info, START_ARGUMENTS, values))
        return NULL;
    node_agent *state = dot3_node_allocate(env, sizeof *state, values[SERVICES], &handle);
    if (!state)
        return NULL;
    dot3_js *js = &state->js;
    js->release = release_agent;

    dot3_options options = {
        .platform = dot3_js_platform(js),
        .crypto = dot3_js_crypto(js),
        .app = dot3_js_app(js),
        .config_sector = dot3_js_flash(js, DOT3_REGION_CONFIG_SECTOR),
        .push_slots = dot3_js_flash(js, DOT3_REGION_SLOTS),
    };
    const uint8_t *table;
    size_t table_length;
    uint32_t has_store, status;
    uint64_t now_ms;
    bool is_exact;
    if (!(options.engine = dot3_node_external(env, values[ENGINE])) ||
        !(options.config = dot3_node_bytes(env, values[IMAGE], &options.config_length)) ||
        !(options.app.image = dot3_node_bytes(env, values[APP], &options.app.image_length)) ||
        !read_flash(env, values[CONFIG_SECTOR], &options.config_sector) ||
        !read_flash(env, values[SLOTS], &options.push_slots) ||
        !(table = dot3_node_bytes(env, values[TABLE], &table_length)) ||
        !read_ports(env, values[PORTS], state, &options) ||
        !dot3_node_uint32(env, values[HAS_STORE], &has_store) ||
        !read_milliseconds(env, values[NOW], &now_ms))
        return NULL;
    napi_get_value_bigint_uint64(env, values[USABLE_PINS], &options.app.usable_pins, &is_exact);
    if (has_store)
        options.store = dot3_js_store(js);
    state->objects = dot3_js_objects(js, table, table_length);
    options.objects = table_length > 0 ? &state->objects : NULL;

    if (now_ms > 0)
        skip_earlier_counts(&options);
    state->agent = dot3_agent_start(&options, now_ms, &status);
    if (state->agent) {
        const dot3_transport transport = dot3_js_transport(js);
        dot3_agent_set_transport(state->agent, &transport);
    }
    napi_set_named_property(env, handle, "status", dot3_node_number(env, status));
    return handle;
}
DOT3_NODE_EXPORT(agentStart, agent_start)

/* Reads `count` arguments, the first of which is an agent that may be called now. */
static node_agent *read_call(napi_env env, napi_callback_info info, size_t count,
                             napi_value *values) {
    if (!dot3_node_arguments(env, info, count, values))
        return NULL;
    node_agent *state = (node_agent *)dot3_node_state(env, values[0]);
    if (!state || (state->js.release == release_agent && state->agent && !state->entered))
        return state;
    napi_throw_error(env, NULL, "the agent has stopped, or is called from its own callback");
    return NULL;
}

static napi_value agent_stop(napi_env env, napi_callback_info info) {
    napi_value handle;
    node_agent *state = read_call(env, info, 1, &handle);
    if (state)
        release_agent(&state->js);
    return NULL;
}
DOT3_NODE_EXPORT(agentStop, agent_stop)

static napi_value agent_restarts(napi_env env, napi_callback_info info) {
    napi_value handle;
    const node_agent *state = read_call(env, info, 1, &handle);
    return state ? dot3_node_number(env, dot3_agent_restarts(state->agent)) : NULL;
}
DOT3_NODE_EXPORT(agentRestarts, agent_restarts)

static napi_value agent_poll(napi_env env, napi_callback_info info) {
    napi_value values[2];
    uint64_t now_ms;
    node_agent *state = read_call(env, info, 2, values);
    if (!state || !read_milliseconds(env, values[1], &now_ms))
        return NULL;
    state->entered = true;
    dot3_agent_poll(state->agent, now_ms);
    state->entered = false;
    return NULL;
}
DOT3_NODE_EXPORT(agentPoll, agent_poll)

/* A number is an IPv4 address. */
static bool read_address(napi_env env, napi_value value, dot3_address *address) {
    size_t length;
    if (napi_get_value_uint32(env, value, &address->ipv4) == napi_ok)
        return true;
    const uint8_t *bytes = dot3_node_bytes(env, value, &length);
    address->is_ipv6 = bytes && length == sizeof address->ipv6;
    if (address->is_ipv6)
        memcpy(address->ipv6, bytes, length);
    else if (bytes)
        napi_throw_type_error(env, NULL, "expected an IPv6 address");
    return address->is_ipv6;
}

enum { AGENT, REQUEST, SOURCE, ARRIVAL_PORT, BROADCAST, REPLY, RECEIVE_ARGUMENTS };

/* Returns the reply's length. Writing into the caller's buffer is cheaper than making one here. */
static napi_value agent_receive(napi_env env, napi_callback_info info) {
    napi_value values[RECEIVE_ARGUMENTS];
    dot3_datagram request = {0};
    uint32_t arrival_port, broadcast;
    uint8_t *out;
    size_t capacity;
    node_agent *state = read_call(env, info, RECEIVE_ARGUMENTS, values);
    if (!state || !(request.data = dot3_node_bytes(env, values[REQUEST], &request.length)) ||
        !read_address(env, values[SOURCE], &request.source) ||
        !dot3_node_uint32(env, values[ARRIVAL_PORT], &arrival_port) ||
        !dot3_node_uint32(env, values[BROADCAST], &broadcast) ||
        !(out = dot3_node_bytes(env, values[REPLY], &capacity)))
        return NULL;
    request.arrival_port = (uint8_t)arrival_port;
    request.broadcast = broadcast != 0;

    const uint8_t *reply;
    state->entered = true;
    size_t length = dot3_agent_receive(state->agent, &request, &reply);
    state->entered = false;
    if (length == 0 || length > capacity)
        return dot3_node_number(env, 0);
    memcpy(out, reply, length);
    return dot3_node_number(env, (double)length);
}
DOT3_NODE_EXPORT(agentReceive, agent_receive)

static napi_value agent_notify(napi_env env, napi_callback_info info) {
    napi_value values[3];
    uint32_t notification, row;
    node_agent *state = read_call(env, info, 3, values);
    if (!state || !dot3_node_uint32(env, values[1], &notification) ||
        !dot3_node_uint32(env, values[2], &row))
        return NULL;
    state->entered = true;
    bool queued = dot3_agent_notify(state->agent, notification, row);
    state->entered = false;
    return dot3_node_number(env, queued);
}
DOT3_NODE_EXPORT(agentNotify, agent_notify)

static napi_value agent_take_frame(napi_env env, napi_callback_info info) {
    napi_value values[3];
    size_t length;
    node_agent *state = read_call(env, info, 3, values);
    const dot3_port *port = state ? dot3_node_port(env, values[1]) : NULL;
    const uint8_t *frame = port ? dot3_node_bytes(env, values[2], &length) : NULL;
    if (!frame)
        return NULL;
    state->entered = true;
    bool taken = dot3_agent_take_frame(state->agent, port, frame, length);
    state->entered = false;
    return dot3_node_number(env, taken);
}
DOT3_NODE_EXPORT(agentTakeFrame, agent_take_frame)
