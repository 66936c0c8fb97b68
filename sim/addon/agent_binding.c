/* Shows the C agent to JavaScript. The other half is native-agent.ts. */
#include <stdlib.h>
#include <string.h>

#include "../../host/agent/agent.h"
#include "app_binding.h"
#include "js_port.h"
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
        dot3_js_port_refresh(port);
        memcpy(port->counters_taken, port->counters, sizeof port->counters);
    }
}

enum { SERVICES, ENGINE, IMAGE, PORTS, TABLE, HAS_STORE, NOW, APP, START_ARGUMENTS };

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

    dot3_options options = {.platform = dot3_js_platform(js), .crypto = dot3_js_crypto(js)};
    const uint8_t *table;
    size_t table_length;
    uint32_t has_store, status;
    uint64_t now_ms;
    if (!(options.engine = dot3_node_external(env, values[ENGINE])) ||
        !(options.config = dot3_node_bytes(env, values[IMAGE], &options.config_length)) ||
        !(table = dot3_node_bytes(env, values[TABLE], &table_length)) ||
        !read_ports(env, values[PORTS], state, &options) ||
        !dot3_node_uint32(env, values[HAS_STORE], &has_store) ||
        !read_milliseconds(env, values[NOW], &now_ms))
        return NULL;
    if (has_store)
        options.store = dot3_js_store(js);
    state->objects = dot3_js_objects(js, table, table_length);
    options.objects = table_length > 0 ? &state->objects : NULL;
    napi_valuetype app_type;
    napi_typeof(env, values[APP], &app_type);
    dot3_app *app = NULL;
    if (app_type != napi_undefined && !(app = dot3_node_app(env, values[APP])))
        return NULL;
    if (app)
        options.objects = dot3_app_objects(app);

    const dot3_extensions extensions = {.crypto = dot3_js_more_crypto(js),
                                        .push = dot3_js_push(js)};
    if (now_ms > 0)
        skip_earlier_counts(&options);
    state->agent = dot3_agent_start_extended(&options, &extensions, now_ms, &status);
    if (state->agent) {
        const dot3_transport transport = dot3_js_transport(js);
        const dot3_transport6 transport6 = dot3_js_transport6(js);
        dot3_agent_set_transport(state->agent, &transport);
        dot3_agent_set_transport6(state->agent, &transport6);
        if (app)
            dot3_app_attach(app, state->agent);
        state->agent->refresh_counters = dot3_js_port_refresh;
        state->agent->state_unreported = false; /* the simulator judges its state itself */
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
    return state ? dot3_node_number(env, state->agent->restarts) : NULL;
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

/* A number is an IPv4 address, and leaves *ipv6 NULL. */
static bool read_source(napi_env env, napi_value value, uint32_t *ipv4, const uint8_t **ipv6) {
    size_t length;
    *ipv6 = NULL;
    if (napi_get_value_uint32(env, value, ipv4) == napi_ok)
        return true;
    *ipv6 = dot3_node_bytes(env, value, &length);
    if (*ipv6 && length != DOT3_IP_LIMIT_IPV6_BYTES)
        napi_throw_type_error(env, NULL, "expected an IPv6 address");
    return *ipv6 && length == DOT3_IP_LIMIT_IPV6_BYTES;
}

enum { AGENT, REQUEST, SOURCE, ARRIVAL_PORT, BROADCAST, REPLY, RECEIVE_ARGUMENTS };

/* Returns the reply's length. Writing into the caller's buffer is cheaper than making one here. */
static napi_value agent_receive(napi_env env, napi_callback_info info) {
    napi_value values[RECEIVE_ARGUMENTS];
    dot3_datagram request = {0};
    const uint8_t *source6;
    uint32_t arrival_port, broadcast;
    uint8_t *out;
    size_t capacity;
    node_agent *state = read_call(env, info, RECEIVE_ARGUMENTS, values);
    if (!state || !(request.data = dot3_node_bytes(env, values[REQUEST], &request.length)) ||
        !read_source(env, values[SOURCE], &request.source_address, &source6) ||
        !dot3_node_uint32(env, values[ARRIVAL_PORT], &arrival_port) ||
        !dot3_node_uint32(env, values[BROADCAST], &broadcast) ||
        !(out = dot3_node_bytes(env, values[REPLY], &capacity)))
        return NULL;
    request.arrival_port = (uint8_t)arrival_port;
    request.broadcast = broadcast != 0;

    const uint8_t *reply;
    state->entered = true;
    size_t length = source6 ? dot3_agent_receive6(state->agent, &request, source6, &reply)
                            : dot3_agent_receive(state->agent, &request, &reply);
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
