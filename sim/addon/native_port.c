/* Shows any dot3_port to JavaScript. The other half is native-port.ts. */
#include "../../host/agent/port_control.h"
#include "binding.h"

#define MAX_NUMBERS 3

typedef struct {
    dot3_port *port;
    uint32_t numbers[MAX_NUMBERS];
} port_call;

/* Reads the arguments (handle, number, ...). */
static bool read_call(napi_env env, napi_callback_info info, size_t numbers, port_call *call) {
    napi_value values[1 + MAX_NUMBERS];
    if (!dot3_node_arguments(env, info, 1 + numbers, values))
        return false;
    for (size_t at = 0; at < numbers; at++) {
        if (!dot3_node_uint32(env, values[1 + at], &call->numbers[at]))
            return false;
    }
    call->port = dot3_node_port(env, values[0]);
    return call->port != NULL;
}

static void set_text(napi_env env, napi_value object, const char *key, const char *text) {
    napi_value value;
    if (text && napi_create_string_utf8(env, text, NAPI_AUTO_LENGTH, &value) == napi_ok)
        napi_set_named_property(env, object, key, value);
}

static napi_value port_info(napi_env env, napi_callback_info info) {
    port_call call;
    if (!read_call(env, info, 0, &call))
        return NULL;
    const dot3_port *port = call.port;
    napi_value result, measured;
    napi_create_object(env, &result);
    napi_create_bigint_uint64(env, port->measured, &measured);
    set_text(env, result, "name", port->name);
    set_text(env, result, "description", port->description ? port->description : "");
    napi_set_named_property(env, result, "measured", measured);
    napi_set_named_property(env, result, "capabilities", dot3_node_number(env, port->capabilities));
    napi_set_named_property(env, result, "abilities", dot3_node_number(env, port->abilities));
    napi_set_named_property(env, result, "chip", dot3_node_number(env, port->chip));
    napi_set_named_property(env, result, "maxFrame", dot3_node_number(env, port->max_frame));
    napi_set_named_property(env, result, "medium", dot3_node_number(env, port->medium));
    napi_set_named_property(env, result, "connector", dot3_node_number(env, port->connector));
    napi_set_named_property(env, result, "address",
                            dot3_node_buffer(env, port->address, sizeof port->address));
    return result;
}
DOT3_NODE_EXPORT(portInfo, port_info)

static napi_value port_counters(napi_env env, napi_callback_info info) {
    port_call call;
    if (!read_call(env, info, 0, &call))
        return NULL;
    return dot3_node_buffer(env, call.port->counters, sizeof call.port->counters);
}
DOT3_NODE_EXPORT(portCounters, port_counters)

static napi_value port_poll(napi_env env, napi_callback_info info) {
    port_call call;
    if (read_call(env, info, 1, &call)) {
        call.port->now_ms = call.numbers[0];
        call.port->ops->poll(call.port, call.numbers[0]);
    }
    return NULL;
}
DOT3_NODE_EXPORT(portPoll, port_poll)

static napi_value port_phy_read(napi_env env, napi_callback_info info) {
    port_call call;
    if (!read_call(env, info, 1, &call))
        return NULL;
    return dot3_node_number(env, call.port->ops->phy_read(call.port, (uint8_t)call.numbers[0]));
}
DOT3_NODE_EXPORT(portPhyRead, port_phy_read)

static napi_value port_phy_write(napi_env env, napi_callback_info info) {
    port_call call;
    if (read_call(env, info, 2, &call))
        call.port->ops->phy_write(call.port, (uint8_t)call.numbers[0], (uint16_t)call.numbers[1]);
    return NULL;
}
DOT3_NODE_EXPORT(portPhyWrite, port_phy_write)

static napi_value port_phy_mode(napi_env env, napi_callback_info info) {
    port_call call;
    if (!read_call(env, info, 0, &call))
        return NULL;
    return dot3_node_number(env, call.port->ops->phy_mode(call.port));
}
DOT3_NODE_EXPORT(portPhyMode, port_phy_mode)

static napi_value port_configure_mac(napi_env env, napi_callback_info info) {
    port_call call;
    if (read_call(env, info, 3, &call))
        dot3_port_configure_mac(call.port, call.numbers[0], call.numbers[1], call.numbers[2]);
    return NULL;
}
DOT3_NODE_EXPORT(portConfigureMac, port_configure_mac)

static napi_value port_test(napi_env env, napi_callback_info info) {
    port_call call;
    if (!read_call(env, info, 1, &call))
        return NULL;
    return dot3_node_number(env, dot3_port_test(call.port, call.numbers[0]));
}
DOT3_NODE_EXPORT(portTest, port_test)

static napi_value port_transmit(napi_env env, napi_callback_info info) {
    napi_value values[2];
    size_t length;
    if (!dot3_node_arguments(env, info, 2, values))
        return NULL;
    dot3_port *port = dot3_node_port(env, values[0]);
    const uint8_t *frame = port ? dot3_node_bytes(env, values[1], &length) : NULL;
    return frame ? dot3_node_number(env, dot3_port_transmit(port, frame, length)) : NULL;
}
DOT3_NODE_EXPORT(portTransmit, port_transmit)

static napi_value port_receive(napi_env env, napi_callback_info info) {
    port_call call;
    if (!read_call(env, info, 0, &call))
        return NULL;
    uint8_t frame[DOT3_FRAME_MAX_BYTES];
    size_t length = dot3_port_receive(call.port, frame);
    return length > 0 ? dot3_node_buffer(env, frame, length) : NULL;
}
DOT3_NODE_EXPORT(portReceive, port_receive)
