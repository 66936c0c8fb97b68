/* What the addon's binding files share. Each .c file in this folder is compiled in. */
#ifndef DOT3_NODE_BINDING_H
#define DOT3_NODE_BINDING_H

#include <node_api.h>

#include "dot3.h"

/* Exports */

typedef struct dot3_node_export {
    const char *name;
    napi_callback function;
    struct dot3_node_export *next;
} dot3_node_export;

void dot3_node_register(dot3_node_export *entry);

/* At file scope: makes `function` callable as addon.NAME(...). */
#define DOT3_NODE_EXPORT(name, function)                                                           \
    __attribute__((constructor)) static void register_##name(void) {                               \
        static dot3_node_export entry = {#name, function, NULL};                                   \
        dot3_node_register(&entry);                                                                \
    }

/* Arguments. Each returns false or NULL with a TypeError thrown; the caller then returns NULL. */

bool dot3_node_arguments(napi_env env, napi_callback_info info, size_t count, napi_value *values);
bool dot3_node_uint32(napi_env env, napi_value value, uint32_t *number);
/* What an engine's addon exports. */
const void *dot3_node_external(napi_env env, napi_value value);
/* The contents of a Uint8Array, valid until the binding returns. */
uint8_t *dot3_node_bytes(napi_env env, napi_value value, size_t *length);
/* The contents of a Uint8Array of DOT3_MAC_ADDRESS_BYTES. */
const uint8_t *dot3_node_mac_address(napi_env env, napi_value value);

napi_value dot3_node_number(napi_env env, double number);
napi_value dot3_node_buffer(napi_env env, const void *data, size_t length);

/* State that JavaScript owns */

/* The first member of a binding's state: its way to the JavaScript object that serves it. */
typedef struct dot3_js {
    napi_env env;
    napi_ref peer;
    dot3_port *port;                     /* set by dot3_node_wrap_port */
    void (*release)(struct dot3_js *js); /* optional: runs before the state is freed */
} dot3_js;

/* Returns `size` zeroed bytes that start with a dot3_js for `peer`. They, and `peer`, live as long
 * as the new object *handle. */
void *dot3_node_allocate(napi_env env, size_t size, napi_value peer, napi_value *handle);
dot3_js *dot3_node_state(napi_env env, napi_value handle);

/* Returns `handle`, now fit for `new NativePort(handle)`. `port` lies inside its state. */
napi_value dot3_node_wrap_port(napi_env env, napi_value handle, dot3_port *port);
dot3_port *dot3_node_port(napi_env env, napi_value handle);

#define DOT3_JS_THREW (-1)

/* Calls a method of the peer. Each letter of `format` is one of its arguments:
 *   u  uint32_t
 *   s  const char *
 *   b  const uint8_t *, size_t   a Buffer with a copy of the bytes (zeros for NULL)
 *   m  uint8_t *, size_t         the same, and copied back afterwards (unless NULL)
 * Returns the result as an integer: true is 1, undefined is 0. Once a method throws, this and all
 * later calls return DOT3_JS_THREW, and the exception surfaces when the binding returns. */
int32_t dot3_js_call(const dot3_js *js, const char *method, const char *format, ...);

#endif
