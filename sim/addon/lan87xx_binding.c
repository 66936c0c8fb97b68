/* The LAN87xx and ESP32 EMAC drivers on their models: see sim/ports/lan87xx.ts. */
#include "../../host/drivers/esp32_emac/esp32_emac.h"
#include "../../host/drivers/lan87xx/lan87xx.h"
#include "binding.h"

typedef struct {
    dot3_js js;
    dot3_esp32_emac emac;
    dot3_lan87xx phy;
} esp32_port;

static int32_t mdio_read(void *js, uint8_t reg) {
    return dot3_js_call(js, "mdioRead", "u", (uint32_t)reg);
}

static void mdio_write(void *js, uint8_t reg, uint16_t value) {
    dot3_js_call(js, "mdioWrite", "uu", (uint32_t)reg, (uint32_t)value);
}

static void delay_us(void *js, uint32_t microseconds) {
    dot3_js_call(js, "delay", "u", microseconds);
}

static uint32_t read_word(void *js, uint32_t address) {
    return (uint32_t)dot3_js_call(js, "read", "u", address);
}

static void write_word(void *js, uint32_t address, uint32_t value) {
    dot3_js_call(js, "write", "uu", address, value);
}

static void set_link(void *js, uint32_t mode) {
    dot3_js_call(js, "setLink", "u", mode);
}

static void restart(void *js) {
    dot3_js_call(js, "restart", "");
}

static bool transmit(void *js, const uint8_t *frame, size_t length) {
    return dot3_js_call(js, "transmit", "b", frame, length) > 0;
}

static void copy(void *js, uint32_t address, uint8_t *out, size_t length) {
    dot3_js_call(js, "copy", "um", address, out, length);
}

static napi_value create_lan87xx(napi_env env, napi_callback_info info) {
    napi_value arguments[2], handle;
    if (!dot3_node_arguments(env, info, 2, arguments))
        return NULL;
    const uint8_t *address = dot3_node_mac_address(env, arguments[1]);
    esp32_port *port =
        address ? dot3_node_allocate(env, sizeof *port, arguments[0], &handle) : NULL;
    if (!port)
        return NULL;

    const dot3_mdio mdio = {&port->js, mdio_read, mdio_write, delay_us};
    const dot3_esp32_driver driver = {
        .context = &port->js,
        .read = read_word,
        .write = write_word,
        .set_link = set_link,
        .restart = restart,
        .transmit = transmit,
        .delay_us = delay_us,
    };
    dot3_esp32_emac_init(&port->emac, &driver);
    dot3_esp32_emac_take_receive_list(&port->emac, copy);
    dot3_lan87xx_init(&port->phy, &mdio, &port->emac.mac, address);
    return dot3_node_wrap_port(env, handle, &port->phy.port);
}
DOT3_NODE_EXPORT(createLan87xx, create_lan87xx)
