#include "binding.h"

#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#define MAX_CALL_ARGUMENTS 6

static const napi_type_tag state_tag = {0x646f74335f6a735fULL, 0x8c1f5be2a7d04e63ULL};
static dot3_node_export *exports_list;

void dot3_node_register(dot3_node_export *entry) {
    entry->next = exports_list;
    exports_list = entry;
}

NAPI_MODULE_INIT() {
    for (const dot3_node_export *entry = exports_list; entry; entry = entry->next) {
        napi_value function;
        napi_create_function(env, entry->name, NAPI_AUTO_LENGTH, entry->function, NULL, &function);
        napi_set_named_property(env, exports, entry->name, function);
    }
    return exports;
}

static bool expect(napi_env env, bool holds, const char *message) {
    if (!holds)
        napi_throw_type_error(env, NULL, message);
    return holds;
}

bool dot3_node_arguments(napi_env env, napi_callback_info info, size_t count, napi_value *values) {
    size_t given = count;
    napi_status status = napi_get_cb_info(env, info, &given, values, NULL, NULL);
    return expect(env, status == napi_ok && given >= count, "too few arguments");
}

const void *dot3_node_external(napi_env env, napi_value value) {
    void *engine;
    if (napi_get_value_external(env, value, &engine) == napi_ok)
        return engine;
    napi_throw_type_error(env, NULL, "expected an engine");
    return NULL;
}

bool dot3_node_uint32(napi_env env, napi_value value, uint32_t *number) {
    return expect(env, napi_get_value_uint32(env, value, number) == napi_ok, "expected a number");
}

uint8_t *dot3_node_bytes(napi_env env, napi_value value, size_t *length) {
    static uint8_t empty[1]; /* an empty array may have no memory */
    napi_typedarray_type type;
    void *data;
    napi_status status = napi_get_typedarray_info(env, value, &type, length, &data, NULL, NULL);
    if (!expect(env, status == napi_ok && type == napi_uint8_array, "expected a Uint8Array"))
        return NULL;
    return data ? data : empty;
}

const uint8_t *dot3_node_mac_address(napi_env env, napi_value value) {
    size_t length;
    const uint8_t *address = dot3_node_bytes(env, value, &length);
    if (!address || !expect(env, length == DOT3_MAC_ADDRESS_BYTES, "a MAC address has 6 bytes"))
        return NULL;
    return address;
}

napi_value dot3_node_number(napi_env env, double number) {
    napi_value value = NULL;
    napi_create_double(env, number, &value);
    return value;
}

napi_value dot3_node_buffer(napi_env env, const void *data, size_t length) {
    napi_value value;
    void *contents;
    if (napi_create_buffer(env, length, &contents, &value) != napi_ok)
        return NULL;
    if (length > 0 && data)
        memcpy(contents, data, length);
    else if (length > 0)
        memset(contents, 0, length);
    return value;
}

static void finalize_state(napi_env env, void *state, void *hint) {
    (void)hint;
    dot3_js *js = state;
    if (js->release)
        js->release(js);
    napi_delete_reference(env, js->peer);
    free(js);
}

void *dot3_node_allocate(napi_env env, size_t size, napi_value peer, napi_value *handle) {
    dot3_js *js = calloc(1, size);
    if (!js) {
        napi_throw_error(env, NULL, "out of memory");
        return NULL;
    }
    js->env = env;
    /* The reference is weak and the handle holds the peer, so a peer may refer to its handle. */
    if (!expect(env, napi_create_reference(env, peer, 0, &js->peer) == napi_ok,
                "expected an object")) {
        free(js);
        return NULL;
    }
    napi_create_object(env, handle);
    napi_set_named_property(env, *handle, "peer", peer);
    napi_type_tag_object(env, *handle, &state_tag);
    napi_wrap(env, *handle, js, finalize_state, NULL, NULL);
    return js;
}

dot3_js *dot3_node_state(napi_env env, napi_value handle) {
    bool tagged = false;
    void *state = NULL;
    if (napi_check_object_type_tag(env, handle, &state_tag, &tagged) == napi_ok && tagged)
        napi_unwrap(env, handle, &state);
    return expect(env, state != NULL, "expected a handle of this addon") ? state : NULL;
}

napi_value dot3_node_wrap_port(napi_env env, napi_value handle, dot3_port *port) {
    dot3_js *js = dot3_node_state(env, handle);
    if (!js)
        return NULL;
    js->port = port;
    return handle;
}

dot3_port *dot3_node_port(napi_env env, napi_value handle) {
    const dot3_js *js = dot3_node_state(env, handle);
    return js && expect(env, js->port != NULL, "expected a port's handle") ? js->port : NULL;
}

typedef struct {
    size_t count;
    napi_value values[MAX_CALL_ARGUMENTS];
    uint8_t *copy_back[MAX_CALL_ARGUMENTS];
} call_arguments;

static void convert_arguments(napi_env env, const char *format, va_list list,
                              call_arguments *arguments) {
    for (; *format && arguments->count < MAX_CALL_ARGUMENTS; format++, arguments->count++) {
        napi_value *value = &arguments->values[arguments->count];
        if (*format == 'u') {
            napi_create_uint32(env, va_arg(list, uint32_t), value);
        } else if (*format == 's') {
            napi_create_string_utf8(env, va_arg(list, const char *), NAPI_AUTO_LENGTH, value);
        } else {
            uint8_t *data = va_arg(list, uint8_t *);
            *value = dot3_node_buffer(env, data, va_arg(list, size_t));
            arguments->copy_back[arguments->count] = *format == 'm' ? data : NULL;
        }
    }
}

static void copy_arguments_back(napi_env env, const call_arguments *arguments) {
    for (size_t at = 0; at < arguments->count; at++) {
        void *contents;
        size_t length = 0;
        if (arguments->copy_back[at])
            napi_get_buffer_info(env, arguments->values[at], &contents, &length);
        if (length > 0)
            memcpy(arguments->copy_back[at], contents, length);
    }
}

static int32_t call_method(const dot3_js *js, const char *method, const call_arguments *arguments) {
    napi_env env = js->env;
    napi_value peer, function, result;
    if (napi_get_reference_value(env, js->peer, &peer) != napi_ok ||
        napi_get_named_property(env, peer, method, &function) != napi_ok)
        return DOT3_JS_THREW;
    napi_status status =
        napi_call_function(env, peer, function, arguments->count, arguments->values, &result);
    if (status != napi_ok) {
        if (status != napi_pending_exception)
            napi_throw_type_error(env, method, "the peer lacks a method that the binding calls");
        return DOT3_JS_THREW;
    }
    copy_arguments_back(env, arguments);

    int32_t number;
    bool truth;
    if (napi_get_value_int32(env, result, &number) == napi_ok)
        return number;
    return napi_get_value_bool(env, result, &truth) == napi_ok && truth;
}

int32_t dot3_js_call(const dot3_js *js, const char *method, const char *format, ...) {
    bool pending;
    napi_handle_scope scope;
    if (napi_is_exception_pending(js->env, &pending) != napi_ok || pending ||
        napi_open_handle_scope(js->env, &scope) != napi_ok)
        return DOT3_JS_THREW;

    call_arguments arguments = {0};
    va_list list;
    va_start(list, format);
    convert_arguments(js->env, format, list, &arguments);
    va_end(list);

    int32_t result = call_method(js, method, &arguments);
    napi_close_handle_scope(js->env, scope);
    return result;
}
