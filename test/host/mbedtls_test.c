/* Prints what the Mbed TLS binding makes of a file, whose start also serves as key and IV. */
#include <sanitizer/allocator_interface.h>

#include "check.h"
#include "crypto/mbedtls.h"

#define AES_BYTES 16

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

int main(int count, char **words) {
    static const size_t hash_bytes[] = {0, 20, 32, 64};
    static dot3_mbedtls library;
    uint8_t data[DOT3_LIMIT_DATAGRAM_BYTES], digest[MBEDTLS_MD_MAX_SIZE];
    CHECK(count == 2 && dot3_mbedtls_init(&library));
    const size_t length = read_file(words[1], data, sizeof data);
    const dot3_crypto crypto = library.crypto;
    setbuf(stdout, NULL);
    __sanitizer_install_malloc_and_free_hooks(forbid_allocation, ignore_free);

    CHECK(!crypto.hmac(crypto.context, DOT3_AUTH_ALGORITHM_NONE, data, data, length, digest));
    CHECK(!crypto.hmac(crypto.context, COUNT_OF(hash_bytes), data, data, length, digest));
    for (uint32_t algorithm = 1; algorithm < COUNT_OF(hash_bytes); algorithm++) {
        /* The first use must leave nothing behind for the second. */
        CHECK(crypto.hmac(crypto.context, algorithm, data + 1, data, 1, digest));
        CHECK(crypto.hmac(crypto.context, algorithm, data, data, length, digest));
        print_hex(digest, hash_bytes[algorithm]);
    }
    uint8_t *text = data + 2 * AES_BYTES;
    const size_t text_length = length - 2 * AES_BYTES;
    for (int encrypt = 1; encrypt >= 0; encrypt--) {
        CHECK(
            crypto.aes128_cfb(crypto.context, encrypt, data, data + AES_BYTES, text, text_length));
        print_hex(text, text_length);
    }
    dot3_mbedtls_free(&library);
    _Exit(EXIT_SUCCESS); /* the leak check at exit allocates */
}
