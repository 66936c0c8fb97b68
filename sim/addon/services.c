#include "services.h"

#include "../../host/app/app.h"

static void fill_random(void *js, uint8_t *out, size_t length) {
    dot3_js_call(js, "random", "m", out, length);
}

static void log_line(void *js, const char *line) {
    dot3_js_call(js, "log", "s", line);
}

static void restart(void *js) {
    dot3_js_call(js, "restart", "");
}

dot3_platform dot3_js_platform(dot3_js *js) {
    return (dot3_platform){
        .context = js, .random = fill_random, .log = log_line, .restart = restart};
}

static bool hmac(void *js, uint32_t algorithm, const uint8_t *key, const uint8_t *data,
                 size_t length, uint8_t *digest) {
    size_t size = dot3_hash_bytes(algorithm);
    return dot3_js_call(js, "hmac", "ubbm", algorithm, key, size, data, length, digest, size) == 1;
}

static bool aes_cfb(void *js, bool encrypt, const uint8_t *key, size_t key_bytes, const uint8_t *iv,
                    uint8_t *data, size_t length) {
    const size_t block = DOT3_AES_BLOCK_BYTES;
    return dot3_js_call(js, "cipher", "ubbm", (uint32_t)encrypt, key, key_bytes, iv, block, data,
                        length) == 1;
}

static bool hash(void *js, uint32_t algorithm, const uint8_t *data, size_t length,
                 uint8_t *digest) {
    size_t size = dot3_hash_bytes(algorithm);
    return dot3_js_call(js, "hash", "ubm", algorithm, data, length, digest, size) == 1;
}

dot3_crypto dot3_js_crypto(dot3_js *js) {
    return (dot3_crypto){.context = js, .hash = hash, .hmac = hmac, .aes_cfb = aes_cfb};
}

static int32_t read_state(void *js, uint8_t *record, size_t capacity) {
    return dot3_js_call(js, "readState", "m", record, capacity);
}

static bool write_state(void *js, const uint8_t *record, size_t length) {
    return dot3_js_call(js, "writeState", "b", record, length) == 1;
}

dot3_store dot3_js_store(dot3_js *js) {
    return (dot3_store){.context = js, .read = read_state, .write = write_state};
}

static bool send_datagram(void *js, const dot3_address *to, uint16_t port, const uint8_t *data,
                          size_t length) {
    if (!to->is_ipv6)
        return dot3_js_call(js, "send", "buu", data, length, to->ipv4, (uint32_t)port) == 1;
    return dot3_js_call(js, "send", "bbu", data, length, to->ipv6, sizeof to->ipv6,
                        (uint32_t)port) == 1;
}

static uint32_t local_address(void *js) {
    return (uint32_t)dot3_js_call(js, "localAddress", "");
}

dot3_transport dot3_js_transport(dot3_js *js) {
    return (dot3_transport){.context = js, .send = send_datagram, .local_address = local_address};
}

static bool program(void *js, uint32_t region, uint32_t offset, const uint8_t *page) {
    const size_t length = DOT3_FLASH_SIZE_PAGE_BYTES;
    return dot3_js_call(js, "program", "uub", region, offset, page, length) == 1;
}

static bool program_config(void *js, uint32_t offset, const uint8_t *page) {
    return program(js, DOT3_REGION_CONFIG_SECTOR, offset, page);
}

static bool program_slots(void *js, uint32_t offset, const uint8_t *page) {
    return program(js, DOT3_REGION_SLOTS, offset, page);
}

static bool erase_slots(void *js, uint32_t offset) {
    return dot3_js_call(js, "erase", "uu", (uint32_t)DOT3_REGION_SLOTS, offset) == 1;
}

dot3_flash dot3_js_flash(dot3_js *js, uint32_t region) {
    if (region == DOT3_REGION_SLOTS)
        return (dot3_flash){.context = js, .program = program_slots, .erase = erase_slots};
    return (dot3_flash){.context = js, .program = program_config};
}

static int32_t serve_peripheral(void *js, const dot3_peripheral_call *call) {
    const size_t argument_bytes = DOT3_LIMIT_IMPORT_ARGUMENTS * sizeof *call->arguments;
    return dot3_js_call(js, "peripheral", "ubbm", call->call, call->arguments, argument_bytes,
                        call->out, call->out_length, call->in, call->in_length);
}

/* Has the true engine built, which then takes this one's place. */
static const char *load_app_engine(dot3_app *app, const uint8_t *code) {
    const dot3_app_options *options = &dot3_agent_options(app->agent)->app;
    const dot3_js *js = options->context;
    napi_value peer, engine;
    if (dot3_js_call(js, "loadAppEngine", "b", options->image, options->image_length) ==
        DOT3_JS_THREW)
        return dot3_message_text(DOT3_MESSAGE_APP_NO_ENGINE);
    napi_get_reference_value(js->env, js->peer, &peer);
    napi_get_named_property(js->env, peer, "appEngine", &engine);
    app->engine = dot3_node_external(js->env, engine);
    return app->engine->create(app, code);
}

dot3_app_options dot3_js_app(dot3_js *js) {
    static const dot3_app_engine any_engine = {.create = load_app_engine};
    return (dot3_app_options){.engine = &any_engine, .context = js, .serve = serve_peripheral};
}

static int32_t read_object(void *js, uint32_t object, uint32_t row, uint8_t *value) {
    return dot3_js_call(js, "objectRead", "uum", object, row, value,
                        (size_t)DOT3_LIMIT_VALUE_BYTES);
}

static uint32_t write_object(void *js, uint32_t object, uint32_t row, uint32_t phase,
                             const uint8_t *value, size_t length) {
    int32_t result = dot3_js_call(js, "objectWrite", "uuub", object, row, phase, value, length);
    return result == DOT3_JS_THREW ? DOT3_WRITE_RESULT_COMMIT_FAILED : (uint32_t)result;
}

dot3_objects dot3_js_objects(dot3_js *js, const uint8_t *table, size_t table_length) {
    return (dot3_objects){.table = table,
                          .table_length = table_length,
                          .context = js,
                          .read = read_object,
                          .write = write_object};
}
