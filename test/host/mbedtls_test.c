/* Usage: mbedtls_test DATA CONFIG KEY_OFFSET...
 * Prints what the Mbed TLS binding makes of the data with each key, and how often it prepared one.
 */
#include <sanitizer/allocator_interface.h>
#include <string.h>

#include "check.h"
#include "crypto/mbedtls.h"

static void print_hex(const uint8_t *bytes, size_t length) {
    for (size_t at = 0; at < length; at++)
        printf("%02x", bytes[at]);
    printf("\n");
}

static void forbid_allocation(const volatile void *block, size_t size) {
    (void)block, (void)size;
    abort();
}

static void ignore_free(const volatile void *block) {
    (void)block;
}

/* Prints the HMACs and the ciphertext under the key that starts `at` bytes into the data. */
static void print_results(const dot3_crypto *crypto, const uint8_t *data, size_t length,
                          size_t at) {
    static const size_t hash_bytes[] = {0, 20, 32, 64, 28, 48};
    uint8_t digest[MBEDTLS_MD_MAX_SIZE], text[DOT3_LIMIT_DATAGRAM_BYTES];
    for (uint32_t algorithm = 1; algorithm < COUNT_OF(hash_bytes); algorithm++) {
        CHECK(crypto->hmac(crypto->context, algorithm, data + at, data, length, digest));
        print_hex(digest, hash_bytes[algorithm]);
    }
    memcpy(text, data, length);
    CHECK(crypto->aes_cfb(crypto->context, true, data + at, DOT3_KEY_BYTES_AES128, data, text,
                          length));
    print_hex(text, length);
    CHECK(crypto->aes_cfb(crypto->context, false, data + at, DOT3_KEY_BYTES_AES128, data, text,
                          length));
    CHECK(memcmp(text, data, length) == 0);
}

/* The linker's --wrap sends these here. */
static unsigned keys_prepared;
int __real_mbedtls_md_hmac_starts(mbedtls_md_context_t *state, const uint8_t *key, size_t bytes);
int __wrap_mbedtls_md_hmac_starts(mbedtls_md_context_t *state, const uint8_t *key, size_t bytes) {
    keys_prepared++;
    return __real_mbedtls_md_hmac_starts(state, key, bytes);
}
int __real_mbedtls_aes_setkey_enc(mbedtls_aes_context *state, const uint8_t *key, unsigned bits);
int __wrap_mbedtls_aes_setkey_enc(mbedtls_aes_context *state, const uint8_t *key, unsigned bits) {
    keys_prepared++;
    return __real_mbedtls_aes_setkey_enc(state, key, bits);
}

int main(int count, char **words) {
    static dot3_mbedtls library;
    static _Alignas(uint32_t) uint8_t image[DOT3_CONFIG_IMAGE_MAX_BYTES];
    uint8_t data[DOT3_LIMIT_DATAGRAM_BYTES], digest[MBEDTLS_MD_MAX_SIZE];
    CHECK(count > 3);
    const size_t length = read_file(words[1], data, sizeof data);
    const dot3_crypto crypto = dot3_mbedtls_crypto(&library);
    /* With no users it takes no memory, and has no room for a key. */
    CHECK(crypto.open(crypto.context, NULL, 0) && !library.aes_keys);
    CHECK(!crypto.hmac(crypto.context, DOT3_AUTH_ALGORITHM_SHA1, data, data, length, digest));
    CHECK(!crypto.aes_cfb(crypto.context, true, data, DOT3_KEY_BYTES_AES128, data, digest, 1));
    CHECK(crypto.open(crypto.context, image, read_file(words[2], image, sizeof image)));
    setbuf(stdout, NULL);
    __sanitizer_install_malloc_and_free_hooks(forbid_allocation, ignore_free);

    CHECK(!crypto.hmac(crypto.context, DOT3_AUTH_ALGORITHM_NONE, data, data, length, digest));
    CHECK(!crypto.hmac(crypto.context, DOT3_AUTH_ALGORITHM_SHA384 + 1, data, data, length, digest));
    for (int word = 3; word < count; word++)
        print_results(&crypto, data, length, (size_t)atoi(words[word]));
    printf("%u\n", keys_prepared);

    /* The key starts as one that AES-128 has just used. */
    CHECK(crypto.hash(crypto.context, DOT3_AUTH_ALGORITHM_SHA224, data, length, digest));
    print_hex(digest, 28);
    uint8_t text[sizeof data] = {0};
    CHECK(crypto.aes_cfb(crypto.context, true, data + atoi(words[count - 1]), DOT3_KEY_BYTES_AES256,
                         data, text, length));
    print_hex(text, length);
    dot3_mbedtls_free(&library);
    _Exit(EXIT_SUCCESS); /* the leak check at exit allocates */
}
