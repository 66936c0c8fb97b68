/* The core's imports, as host/abi/core.ts defines them. The core is not trusted: an address or a
 * port that is out of range makes it trap. */
#include <string.h>

#include "agent.h"
#include "port_control.h"

#define PHY_REGISTERS 32

void *dot3_core_fault(dot3_agent *agent, uint32_t message) {
    agent->import_fault = dot3_message_text(message);
    return NULL;
}

uint8_t *dot3_core_span(dot3_agent *agent, uint32_t address, uint32_t length) {
    if (dot3_is_within(agent->memory_bytes, address, length))
        return agent->memory + address;
    return dot3_core_fault(agent, DOT3_MESSAGE_CORE_OUT_OF_BOUNDS);
}

static dot3_port *port_at(dot3_agent *agent, uint32_t index) {
    if (index < agent->options.port_count)
        return agent->options.ports[index];
    return dot3_core_fault(agent, DOT3_MESSAGE_CORE_BAD_PORT);
}

static dot3_port *phy_at(dot3_agent *agent, uint32_t index, uint32_t reg) {
    if (reg < PHY_REGISTERS)
        return port_at(agent, index);
    return dot3_core_fault(agent, DOT3_MESSAGE_CORE_BAD_REGISTER);
}

int32_t dot3_import_schedule_restart(dot3_agent *agent, const uint32_t *arguments) {
    const uint32_t push_state = arguments[0], milliseconds = arguments[1];
    const bool is_wanted = milliseconds > 0 && agent->options.platform.restart;
    agent->options.plan.push_state = push_state;
    agent->board_restart_ms = is_wanted ? agent->now_ms + milliseconds : 0;
    return 0;
}

int32_t dot3_import_send(dot3_agent *agent, const uint32_t *arguments) {
    const uint32_t address = arguments[0], length = arguments[1];
    const uint32_t is_ipv6 = arguments[2], to = arguments[3], to_port = arguments[4];
    const dot3_transport *transport = &agent->transport;
    dot3_address receiver = {.is_ipv6 = is_ipv6, .ipv4 = to};
    const uint8_t *data = dot3_core_span(agent, address, length);
    if (is_ipv6) {
        const uint8_t *bytes = dot3_core_span(agent, to, sizeof receiver.ipv6);
        if (!bytes)
            return false;
        memcpy(receiver.ipv6, bytes, sizeof receiver.ipv6);
    }
    return data && transport->send &&
           transport->send(transport->context, &receiver, (uint16_t)to_port, data, length);
}

int32_t dot3_import_ip_entry(dot3_agent *agent, const uint32_t *arguments) {
    const uint32_t list = arguments[0], position = arguments[1], address = arguments[2];
    const dot3_ip_stack *stack = &agent->options.ip;
    dot3_ip_entry entry = {0};
    uint8_t *out = dot3_core_span(agent, address, sizeof entry);
    if (!out || !stack->entry || !stack->entry(stack->context, list, position, &entry))
        return false;
    memcpy(out, &entry, sizeof entry);
    return true;
}

int32_t dot3_import_ip_number(dot3_agent *agent, const uint32_t *arguments) {
    const uint32_t number = arguments[0], of_ipv6 = arguments[1], address = arguments[2];
    const dot3_ip_stack *stack = &agent->options.ip;
    uint32_t value;
    uint8_t *out = dot3_core_span(agent, address, sizeof value);
    if (!out || !stack->number || !stack->number(stack->context, number, of_ipv6 != 0, &value))
        return false;
    memcpy(out, &value, sizeof value);
    return true;
}

int32_t dot3_import_random(dot3_agent *agent, const uint32_t *arguments) {
    const uint32_t address = arguments[0], length = arguments[1];
    const dot3_platform *platform = &agent->options.platform;
    uint8_t *out = dot3_core_span(agent, address, length);
    if (out && platform->random)
        platform->random(platform->context, out, length);
    return 0;
}

size_t dot3_hash_bytes(uint32_t algorithm) {
    static const uint8_t hash_bytes[] = {
        [DOT3_AUTH_ALGORITHM_SHA1] = 20,   [DOT3_AUTH_ALGORITHM_SHA256] = 32,
        [DOT3_AUTH_ALGORITHM_SHA512] = 64, [DOT3_AUTH_ALGORITHM_SHA224] = 28,
        [DOT3_AUTH_ALGORITHM_SHA384] = 48,
    };
    return algorithm < sizeof hash_bytes ? hash_bytes[algorithm] : 0;
}

int32_t dot3_import_hmac(dot3_agent *agent, const uint32_t *arguments) {
    const uint32_t algorithm = arguments[0], key_address = arguments[1], address = arguments[2];
    const uint32_t length = arguments[3], digest_address = arguments[4];
    const dot3_crypto *crypto = &agent->options.crypto;
    const uint32_t hash_bytes = (uint32_t)dot3_hash_bytes(algorithm);
    if (hash_bytes == 0)
        return false;
    const uint8_t *key = dot3_core_span(agent, key_address, hash_bytes);
    const uint8_t *data = dot3_core_span(agent, address, length);
    uint8_t *digest = dot3_core_span(agent, digest_address, hash_bytes);
    return key && data && digest && crypto->hmac &&
           crypto->hmac(crypto->context, algorithm, key, data, length, digest);
}

int32_t dot3_import_hash(dot3_agent *agent, const uint32_t *arguments) {
    const uint32_t algorithm = arguments[0], address = arguments[1], length = arguments[2];
    const uint32_t digest_address = arguments[3];
    const dot3_crypto *crypto = &agent->options.crypto;
    const uint32_t hash_bytes = (uint32_t)dot3_hash_bytes(algorithm);
    if (hash_bytes == 0)
        return false;
    const uint8_t *data = dot3_core_span(agent, address, length);
    uint8_t *digest = dot3_core_span(agent, digest_address, hash_bytes);
    return data && digest && crypto->hash &&
           crypto->hash(crypto->context, algorithm, data, length, digest);
}

int32_t dot3_import_cipher(dot3_agent *agent, const uint32_t *arguments) {
    const uint32_t encrypt = arguments[0], key_address = arguments[1], key_bytes = arguments[2];
    const uint32_t iv_address = arguments[3], address = arguments[4], length = arguments[5];
    const dot3_crypto *crypto = &agent->options.crypto;
    if (key_bytes != DOT3_KEY_BYTES_AES128 && key_bytes != DOT3_KEY_BYTES_AES256)
        return false;
    const uint8_t *key = dot3_core_span(agent, key_address, key_bytes);
    const uint8_t *iv = dot3_core_span(agent, iv_address, DOT3_AES_BLOCK_BYTES);
    uint8_t *data = dot3_core_span(agent, address, length);
    return key && iv && data && crypto->aes_cfb &&
           crypto->aes_cfb(crypto->context, encrypt != 0, key, key_bytes, iv, data, length);
}

/* Writes a length byte, and as much of `text` as fits. */
static void put_text(uint8_t *field, size_t field_bytes, const char *text) {
    uint8_t length = 0;
    for (; text && text[length] && length + 1u < field_bytes; length++)
        field[1 + length] = (uint8_t)text[length];
    field[0] = length;
}

int32_t dot3_import_port_describe(dot3_agent *agent, const uint32_t *arguments) {
    const uint32_t index = arguments[0], address = arguments[1];
    const dot3_port *port = port_at(agent, index);
    uint8_t *out = dot3_core_span(agent, address, sizeof(dot3_port_description));
    if (!port || !out)
        return 0;
    dot3_port_description description = {
        .measured = port->measured,
        .capabilities = port->capabilities,
        .abilities = port->abilities,
        .chip = port->chip,
        .max_frame = port->max_frame,
        .medium = port->medium,
        .connector = port->connector,
    };
    memcpy(description.address, port->address, sizeof description.address);
    put_text(description.name, sizeof description.name, port->name);
    put_text(description.description, sizeof description.description, port->description);
    memcpy(out, &description, sizeof description);
    return 0;
}

int32_t dot3_import_port_take_counters(dot3_agent *agent, const uint32_t *arguments) {
    const uint32_t index = arguments[0], address = arguments[1];
    dot3_port *port = port_at(agent, index);
    uint8_t *out =
        dot3_core_span(agent, address, DOT3_PORT_LIMIT_COUNTERS * sizeof(dot3_counter_delta));
    if (!port || !out)
        return 0;
    if (port->ops->refresh_counters)
        port->ops->refresh_counters(port);
    int32_t moved = 0;
    for (uint32_t counter = 0; counter < DOT3_PORT_LIMIT_COUNTERS; counter++) {
        const uint32_t value = port->counters[counter];
        if (value == port->counters_taken[counter])
            continue;
        const dot3_counter_delta delta = {counter, value - port->counters_taken[counter]};
        port->counters_taken[counter] = value;
        memcpy(out + moved++ * sizeof delta, &delta, sizeof delta);
    }
    return moved;
}

int32_t dot3_import_phy_read(dot3_agent *agent, const uint32_t *arguments) {
    const uint32_t index = arguments[0], reg = arguments[1];
    dot3_port *port = phy_at(agent, index, reg);
    return port ? port->ops->phy_read(port, (uint8_t)reg) : DOT3_PHY_NO_ANSWER;
}

int32_t dot3_import_phy_write(dot3_agent *agent, const uint32_t *arguments) {
    const uint32_t index = arguments[0], reg = arguments[1], value = arguments[2];
    dot3_port *port = phy_at(agent, index, reg);
    if (port)
        port->ops->phy_write(port, (uint8_t)reg, (uint16_t)value);
    return 0;
}

int32_t dot3_import_phy_mode(dot3_agent *agent, const uint32_t *arguments) {
    dot3_port *port = port_at(agent, arguments[0]);
    return port ? (int32_t)port->ops->phy_mode(port) : DOT3_MODE_NONE;
}

int32_t dot3_import_mac_configure(dot3_agent *agent, const uint32_t *arguments) {
    const uint32_t flags = arguments[1], mode = arguments[2], slow_protocol_limit = arguments[3];
    dot3_port *port = port_at(agent, arguments[0]);
    if (port)
        dot3_port_configure_mac(port, flags, mode, slow_protocol_limit);
    return 0;
}

int32_t dot3_import_port_test(dot3_agent *agent, const uint32_t *arguments) {
    const uint32_t index = arguments[0], command = arguments[1];
    dot3_port *port = port_at(agent, index);
    return port ? (int32_t)dot3_port_test(port, command) : 0;
}

int32_t dot3_import_port_transmit(dot3_agent *agent, const uint32_t *arguments) {
    const uint32_t index = arguments[0], address = arguments[1], length = arguments[2];
    dot3_port *port = port_at(agent, index);
    const uint8_t *frame = dot3_core_span(agent, address, length);
    if (!port || !frame || !port->ops->transmit)
        return false;
    /* Of a port that another driver runs we see too few frames to count any. */
    if (port->capabilities & DOT3_CAPABILITY_OBSERVED)
        return port->ops->transmit(port, frame, length);
    return dot3_port_transmit(port, frame, length);
}

int32_t dot3_import_object_read(dot3_agent *agent, const uint32_t *arguments) {
    const uint32_t object = arguments[0], row = arguments[1], address = arguments[2];
    const dot3_objects *objects = agent->options.objects;
    uint8_t *value = dot3_core_span(agent, address, DOT3_LIMIT_VALUE_BYTES);
    if (!value || !objects || !objects->read)
        return DOT3_OBJECT_READ_FAILED;
    return objects->read(objects->context, object, row, value);
}

int32_t dot3_import_object_write(dot3_agent *agent, const uint32_t *arguments) {
    const uint32_t object = arguments[0], row = arguments[1], phase = arguments[2];
    const uint32_t address = arguments[3], length = arguments[4];
    const dot3_objects *objects = agent->options.objects;
    const uint8_t *value = dot3_core_span(agent, address, length);
    if (!value || length > DOT3_LIMIT_VALUE_BYTES || !objects || !objects->write)
        return DOT3_WRITE_RESULT_COMMIT_FAILED;
    return (int32_t)objects->write(objects->context, object, row, phase, value, length);
}
