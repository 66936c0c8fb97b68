#include "services.h"

#include "../../host/agent/agent.h"

static void fill_random(void *js, uint8_t *out, size_t length) {
    dot3_js_call(js, "random", "m", out, length);
}

static void log_line(void *js, const char *line) {
    dot3_js_call(js, "log", "s", line);
}

dot3_platform dot3_js_platform(dot3_js *js) {
    return (dot3_platform){.context = js, .random = fill_random, .log = log_line};
}

static bool hmac(void *js, uint32_t algorithm, const uint8_t *key, const uint8_t *data,
                 size_t length, uint8_t *digest) {
    size_t size = dot3_hash_bytes(algorithm);
    return dot3_js_call(js, "hmac", "ubbm", algorithm, key, size, data, length, digest, size) == 1;
}

static bool aes_cfb(void *js, size_t key_bytes, bool encrypt, const uint8_t *key, const uint8_t *iv,
                    uint8_t *data, size_t length) {
    const size_t block = DOT3_AES_BLOCK_BYTES;
    return dot3_js_call(js, "cipher", "ubbm", (uint32_t)encrypt, key, key_bytes, iv, block, data,
                        length) == 1;
}

static bool aes128_cfb(void *js, bool encrypt, const uint8_t *key, const uint8_t *iv, uint8_t *data,
                       size_t length) {
    return aes_cfb(js, DOT3_KEY_BYTES_AES128, encrypt, key, iv, data, length);
}

static bool aes256_cfb(void *js, bool encrypt, const uint8_t *key, const uint8_t *iv, uint8_t *data,
                       size_t length) {
    return aes_cfb(js, DOT3_KEY_BYTES_AES256, encrypt, key, iv, data, length);
}

static bool hash(void *js, uint32_t algorithm, const uint8_t *data, size_t length,
                 uint8_t *digest) {
    size_t size = dot3_hash_bytes(algorithm);
    return dot3_js_call(js, "hash", "ubm", algorithm, data, length, digest, size) == 1;
}

dot3_more_crypto dot3_js_more_crypto(dot3_js *js) {
    return (dot3_more_crypto){.context = js, .hash = hash, .aes256_cfb = aes256_cfb};
}

dot3_crypto dot3_js_crypto(dot3_js *js) {
    return (dot3_crypto){.context = js, .hmac = hmac, .aes128_cfb = aes128_cfb};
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

static bool send_datagram(void *js, uint32_t address, uint16_t port, const uint8_t *data,
                          size_t length) {
    return dot3_js_call(js, "send", "buu", data, length, address, (uint32_t)port) == 1;
}

static uint32_t local_address(void *js) {
    return (uint32_t)dot3_js_call(js, "localAddress", "");
}

dot3_transport dot3_js_transport(dot3_js *js) {
    return (dot3_transport){.context = js, .send = send_datagram, .local_address = local_address};
}

static bool send_datagram6(void *js, const uint8_t *address, uint16_t port, const uint8_t *data,
                           size_t length) {
    const size_t size = DOT3_IP_LIMIT_IPV6_BYTES;
    return dot3_js_call(js, "send", "bbu", data, length, address, size, (uint32_t)port) == 1;
}

dot3_transport6 dot3_js_transport6(dot3_js *js) {
    return (dot3_transport6){.context = js, .send = send_datagram6};
}

static uint32_t serve_push(void *js, uint32_t command, uint32_t number, uint8_t *data,
                           size_t length) {
    return (uint32_t)dot3_js_call(js, "push", "uum", command, number, data, length);
}

dot3_push_service dot3_js_push(dot3_js *js) {
    return (dot3_push_service){.context = js, .serve = serve_push};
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
    return (dot3_objects){table, table_length, js, read_object, write_object};
}
